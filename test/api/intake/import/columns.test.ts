import { expect } from "chai";
import { answered, newAgentId, refused } from "../../../support/http.ts";
import { newSourceId, upload } from "../../../support/sources.ts";
import { useStack } from "../../../support/stack.ts";

describe("an import's rows and columns", () => {
  useStack();
  let pair, row;
  beforeEach(() => {
    row = { source: newSourceId(), agentId: newAgentId(), kind: "negative" };
    pair = `${row.source},${row.agentId}`;
  });
  const asJson = (...rows) => upload(rows.map((one) => JSON.stringify(one)).join("\n"), "application/x-ndjson");

  it("are not made one by a stray quote, wherever it finds another", async () => {
    for (const closing of ['5" disk', 'a disk of 5"', '"fine"'])
      for (const between of [[], ["Fine"]]) {
        const cells = ['"late', ...between, closing];
        for (const file of [
          ["source,agentId,kind,details", ...cells.map((cell) => `${pair},positive,${cell}`)].join("\n"),
          ["details,source,agentId,kind", ...cells.map((cell) => `${cell},${pair},Positive`)]
            .join("\r\n")
            .replaceAll(",", ";"),
        ])
          await refused(upload(file), 400, "invalid_import", /^Line 2: A quote/);
      }
    const file = `source,agentId,kind,details\n${pair},positive,"Good, quick,\npositive overall, and ""cheap"", too"\n${pair},negative,5" disk`;
    expect(await answered(upload(file))).to.include({ imported: 2 });
  });

  it("name each column that was ignored, with the nearest known name", async () => {
    const file = `source,agentId,kind,occurredAt,type,Event,detials,,\n${pair},negative,2026-01-13,api_key_leak,,,x,`;
    const hint = (name, nearest) =>
      `"${name}" is not a field of the import, and was ignored. The nearest known name is ${nearest}.`;
    expect((await answered(upload(file))).warnings).to.deep.equal([
      ...[hint("type", "eventType"), hint("Event", "eventType"), hint("detials", "details")],
      "Column 8 has no name, and was ignored.",
    ]);
    const dated = { ...row, occurredAt: "2026-01-14" };
    expect((await answered(asJson(dated, { ...dated, event: "a" }))).warnings).to.deep.equal([
      hint("event", "eventType"),
    ]);
    expect(await answered(asJson(dated))).to.not.have.property("warnings");
  });

  it("all have a date or none, whichever comes first", async () => {
    const dated = { ...row, occurredAt: "2026-01-14" };
    await refused(asJson(dated, row, dated), 400, "invalid_import", "Line 2: occurredAt: It is missing");
    await refused(asJson(row, dated), 400, "invalid_import", "Line 1: occurredAt: It is missing");
    expect(await answered(asJson(row, row))).to.include({ imported: 2 });
  });
});
