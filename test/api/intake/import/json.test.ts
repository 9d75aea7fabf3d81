import { expect } from "chai";
import { readJson } from "../../../../api/intake/import/json.ts";

describe("JSON in an import", () => {
  const rows = [
    { kind: "positive", details: 'a "}," and a \\' },
    { kind: "neutral", more: { nested: ["]"] } },
  ];
  const read = (chunks) => Array.fromAsync(readJson(chunks));
  const lines = rows.map((row) => JSON.stringify(row));

  it("gives the same rows in every layout, wherever the chunks end", async () => {
    const pretty = (value) => JSON.stringify(value, null, 2).replaceAll("\n", "\r\n");
    for (const text of [lines.join("\n"), JSON.stringify(rows), pretty(rows), rows.map(pretty).join("\n")]) {
      const whole = await read([text]);
      expect(whole.map(({ fields }) => fields)).to.deep.equal([rows[0], { kind: "neutral" }]);
      expect(await read([...text])).to.deep.equal(whole);
    }
    expect((await read([pretty(rows)])).map(({ line }) => line)).to.deep.equal([2, 6]);
    expect(await read([" [ ] "])).to.deep.equal([]);
  });

  it("gives a row of an array before the rest has come", async () => {
    function* chunks() {
      yield `[${lines[0]},`;
      throw new Error("Read too far");
    }
    expect((await readJson(chunks()).next()).value.fields).to.deep.equal(rows[0]);
  });

  it("is refused with the line and the row", async () => {
    const faults = [
      [`[${lines[0]},\n${lines[1]}`, "Line 2: The array is not closed"],
      [`[${lines[0]} ${lines[1]}]`, "Line 1, row 2: Expected a comma"],
      [`[${lines[0]},7]`, "Line 1, row 2: Expected one JSON object"],
      [`[${lines[0]},{kind: 1}]`, "Line 1, row 2: It is not valid JSON"],
      [`${lines[0]}\n{"kind": 1\n${lines[1]}`, "Line 2: It is not valid JSON"],
      [JSON.stringify({ data: rows }), 'under "data"'],
      [`[{"details": "${"x".repeat(300_000)}`, "not closed within"],
    ];
    for (const [text, fault] of faults) expect((await read([text]).catch((error) => error)).message).to.include(fault);
  });
});
