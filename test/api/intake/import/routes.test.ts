import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect } from "chai";
import { keyOf } from "../../../../api/core/database/ids.ts";
import { FileText } from "../../../../api/intake/import/decode.ts";
import { readCsv } from "../../../../api/intake/import/csv.ts";
import { daysAgo, report, scoreOf } from "../../../support/events.ts";
import { eventually } from "../../../support/eventually.ts";
import { admin, answered, newAccount, newAgentId, refused } from "../../../support/http.ts";
import { slowIt } from "../../../support/slow.ts";
import { importRatings, newAnchor, newSourceId, setAnchor, upload } from "../../../support/sources.ts";
import { ADMIN_KEY, stack, useStack } from "../../../support/stack.ts";

const HEADER = "source,agentId,kind,eventType,occurredAt,details";
const utf16be = (text) => Buffer.from(text, "utf16le").swap16();

describe("the import", () => {
  useStack();
  let anchor, agentId, plain;
  const when = "2026-03-01T10:30:00Z";
  beforeEach(async () => {
    [anchor, agentId] = [await newAnchor(), newAgentId()];
    plain = `${HEADER}\n${anchor},${agentId},positive,payment_success,${when},"Café ""Zoë""\nline two"\n${anchor},${agentId},negative,late,${when},\n`;
  });
  const asObjects = () => [
    {
      source: anchor,
      agentId,
      kind: "positive",
      eventType: "payment_success",
      occurredAt: when,
      details: 'Café "Zoë"\nline two',
    },
    { source: anchor, agentId, kind: "negative", eventType: "late", occurredAt: when },
  ];
  const dated = (...dates) => [HEADER, ...dates.map((date) => `${anchor},${agentId},neutral,ping,${date},`)].join("\n");
  const lifetime = async () => (await scoreOf(admin, agentId)).breakdown.lifetimeEvents;

  it("scores history as if it had been posted, beside what is there, and changes nothing when repeated", async () => {
    await report(await newAccount(), agentId, "good");
    const line = (type, days) => `${anchor},${agentId},positive,${type},${daysAgo(days)},`;
    const twice = line("payment_success", 31);
    const file = [HEADER, twice, twice, line("completed_task_on_time", 0)].join("\n");
    expect(await answered(upload(file))).to.include({
      rows: 3,
      imported: 3,
      alreadyPresent: 0,
      agents: 1,
      sources: 1,
    });
    const score = await scoreOf(admin, agentId);
    expect([score.score, score.breakdown.positive30d, score.breakdown.lifetimeEvents]).to.deep.equal([73, 2, 4]);

    const again = await Promise.all([answered(upload(file)), answered(upload(`${file}\n${twice}`))]);
    expect([again.map(({ imported }) => imported), await lifetime()]).to.deep.equal([[0, 1], 5]);
  });

  it("holds up no write while it is stored, also about its own agents or from its own sources", async () => {
    const [account, other, stuck] = [await newAccount(), newAgentId(), newSourceId()];
    await report(admin, agentId);
    // The import adds its sources last, and will wait at this one with all its rows stored.
    const holder = await stack.sql.connect();
    await holder.query("begin");
    await holder.query("insert into app.source (key, id) values ($1, $2)", [keyOf(stuck), stuck]);
    const rows = [
      [anchor, agentId],
      [stuck, other],
      [account.id, other],
    ];
    const importing = importRatings(rows);
    try {
      const isWaiting = "select from pg_stat_activity where wait_event_type = 'Lock' and query like '%import_fresh%'";
      await eventually(async () => (await stack.sql.query(isWaiting)).rowCount > 0);
      for (const writer of [admin, account]) for (const id of [agentId, other, newAgentId()]) await report(writer, id);
      await setAnchor(anchor, 0.5);
    } finally {
      await holder.query("rollback").finally(() => holder.release());
    }
    expect(await importing).to.include({ imported: 3, agents: 2 });
    expect([await lifetime(), (await scoreOf(admin, other)).breakdown.lifetimeEvents]).to.deep.equal([4, 4]);
  });

  it("knows a repeat whose accents and spaces were saved as other code points", async () => {
    await answered(upload(plain));
    const resaved = plain.normalize("NFD").replace("line two", "line\u00a0two");
    expect(await answered(upload(resaved))).to.include({ imported: 0, alreadyPresent: 2 });
  });

  it("reads the same rows however the file was saved", async () => {
    await answered(upload(plain));
    expect((await scoreOf(admin, agentId)).history.map(({ details }) => details)).to.have.members([
      'Café "Zoë"\nline two',
      null,
    ]);
    const saved = {
      "a byte-order mark": [`\uFEFF${plain}`],
      "UTF-16": [Buffer.from(`\uFEFF${plain}`, "utf16le")],
      "UTF-16 big-endian, with no mark": [utf16be(plain)],
      "a named code page": [Buffer.from(plain, "latin1"), "text/csv; charset=windows-1252"],
      CRLF: [plain.replaceAll("\n", "\r\n")],
      CR: [plain.replaceAll("\n", "\r")],
      semicolons: [`sep=;\n${plain.replaceAll(",", ";")}`],
      tabs: [plain.replaceAll(",", "\t")],
      "spaces after the commas": [plain.replaceAll(",", ", ")],
      "another header": [plain.replace(HEADER, "SOURCE,Agent ID,Kind,event_type,Occurred At,Details,Notes")],
      "a title and blank rows": [`"Ratings, 2026",,\n\n${plain},,,,,\n\n${HEADER}\n`],
      "Unix seconds": [plain.replaceAll(when, `${Date.parse(when) / 1000}`)],
      "a month's name": [plain.replaceAll(when, "1 Mar 2026 10:30")],
      "a named order": [plain.replaceAll(when, "3/1/2026 10:30 AM"), "text/csv", "?dateOrder=MDY"],
      "a JSON array": [JSON.stringify(asObjects(), null, 2), "application/json"],
      "a JSON array, called NDJSON": [JSON.stringify(asObjects()), "application/x-ndjson"],
      NDJSON: [
        `\uFEFF${JSON.stringify({ source: anchor, agentId, kind: "Positive", eventType: "payment_success", occurredAt: Date.parse(when) / 1000, details: 'Café "Zoë"\nline two' })}\r\n\r\n${JSON.stringify({ source: anchor, agent_id: agentId, kind: "negative", eventType: "late", occurredAt: when, details: null })}`,
        "application/x-ndjson",
      ],
    };
    for (const [how, args] of Object.entries(saved))
      expect(await answered(upload(...args)), how).to.include({ rows: 2, imported: 0 });
  });

  it("takes the order of day and month from any row of the file, the last one too", async () => {
    await answered(upload(dated("2025-02-01", "2025-03-03", "2025-11-24T09:00Z")));
    for (const dates of [
      ["01/02/2025", "03/03/2025", "24/11/2025 09:00"],
      ["2/1/2025", "3/3/2025", "11/24/2025 9:00 AM"],
      ["24.11.2025 09:00:00", "1.2.2025", "3.3.2025"],
      ["2/1/25", "3/3/25", "11/24/25 9:00"],
      ["03/03/2025", "1 Feb 2025", "24-Nov-25 09:00"],
    ])
      expect(await answered(upload(dated(...dates))), dates.join()).to.include({ rows: 3, imported: 0 });
  });

  it("refuses dates whose order is open or mixed, and names the option", async () => {
    const refuses = (file, detail, query?) => refused(upload(file, "text/csv", query), 400, "invalid_import", detail);
    await refuses(dated("03/03/2025", "01/02/2025"), /^Line 3: .*ambiguous.*dateOrder.*--date-order.*dmy or mdy\./);
    await refuses(dated("24/11/25"), /ambiguous.*dmy or ymd\./);
    await refuses(dated("24/11/2025", "11/25/2025"), /^Line 3: .*month first.*"24\/11\/2025" on line 2/);
    await refuses(dated("24/11/2025"), "does not fit the date order mdy", "?dateOrder=mdy");
    await refuses(dated("01/02/2999", "24/11/2025"), /^Line 2: .*in the future/);
    await refused(upload(plain, "text/csv", "?dateOrder=uk"), 400, "invalid_request", "dateOrder");
    expect(await lifetime()).to.equal(0);
  });

  it("reads the same rows wherever the chunks end", async () => {
    const bytes = Buffer.from(`\uFEFFA title\r\n${plain.replaceAll("\n", "\r\n")}`, "utf16le");
    const read = (chunks) => Array.fromAsync(readCsv(new FileText(chunks, undefined)));
    const whole = await read([bytes]);
    expect(whole.map(({ line }) => line)).to.deep.equal([3, 5]);
    expect(await read([...bytes].map((byte) => Uint8Array.of(byte)))).to.deep.equal(whole);
  });

  it("names the bad line, and stores nothing", async () => {
    const row = (changes) =>
      Object.values({
        source: anchor,
        agentId,
        kind: "positive",
        eventType: "x",
        occurredAt: when,
        details: "",
        ...changes,
      }).join();
    const faults = [
      [row({ kind: "good" }), "kind: Expected positive, neutral, negative"],
      [row({ eventType: "abuse_report" }), "kind: abuse_report is a negative event"],
      [row({ occurredAt: "01/02/2026" }), 'occurredAt: "01/02/2026" is ambiguous'],
      [row({ occurredAt: "" }), 'occurredAt: "" is empty'],
      [row({ occurredAt: daysAgo(-1) }), "occurredAt:"],
      [row({ source: "" }), "source: An agent id cannot be empty"],
      [row({ agentId: "1.23457E+15" }), "agentId:"],
      [row({ details: "a\0b" }), "details: Text cannot contain NUL"],
      [row({ details: "a,b" }), "It has more cells"],
      [row({ details: '"open' }), "A quote is not closed"],
    ];
    for (const [line, fault] of faults) {
      expect((await refused(upload(`${plain}\n${line}\n`), 400, "invalid_import", `Line 6: ${fault}`)).line).to.equal(
        6,
      );
    }
    await refused(
      upload(Buffer.from(plain, "latin1")),
      400,
      "invalid_import",
      /Line 2: details: It is not valid utf-8.*windows-1252/,
    );
    await refused(
      upload(plain.replace("occurredAt", "date")),
      400,
      "invalid_import",
      'It is missing, and "date" is not a field',
    );
    await refused(
      upload(plain.replace("kind", "sign")),
      400,
      "invalid_import",
      "Line 1: The header has no column for kind",
    );
    await refused(upload("6,2,4,1289241911\n"), 400, "invalid_import", "Expected a header");
    await refused(upload(""), 400, "invalid_import", "The file is empty");
    await refused(upload("PK\x03\x04"), 400, "invalid_import", "Save it as CSV");
    await refused(
      upload(`{"source":"a","agentId":"${agentId}","kind":"neutral"}\n{"source":`, "application/x-ndjson"),
      400,
      "invalid_import",
      "Line 2",
    );
    await refused(upload(plain, "application/xml"), 415, "unsupported_type");
    await refused(upload(plain, "text/csv", "?encoding=klingon"), 400, "invalid_request", "encoding");
    expect(await lifetime()).to.equal(0);
  });

  slowIt("takes more than 1 MB, and stores none of it if the first or the last line is bad", async () => {
    const rows = Array.from(
      { length: 15_000 },
      (_, index) => `${anchor},${agentId},neutral,ping,${when},number ${index}`,
    ).join("\n");
    await refused(upload(`${HEADER}\n${rows}\nbroken`), 400, "invalid_import", "Line 15002");
    await refused(upload(`${HEADER}\nbroken\n${rows}`), 400, "invalid_import", "Line 2");
    expect(await lifetime()).to.equal(0);
    await answered(upload(`${HEADER}\n${rows}`));
    expect(await lifetime()).to.equal(15_000);
  });

  slowIt("is on the command line too, with a progress bar, and recomputes the weights", async () => {
    const [folder, rater] = [mkdtempSync(join(tmpdir(), "agent-trust-import-")), newSourceId()];
    const run = (content, ...more) => {
      writeFileSync(join(folder, "history.csv"), content);
      const args = [
        "--import",
        "tsx",
        "scripts/cli.ts",
        "import",
        join(folder, "history.csv"),
        "--url",
        stack.url,
        ...more,
      ];
      return promisify(execFile)(process.execPath, args, { env: { ...process.env, ADMIN_API_KEY: ADMIN_KEY } }).catch(
        (error) => error,
      );
    };
    const done = await run(`source,agentId,kind\n${anchor},${rater},positive\n${rater},${agentId},negative\n`);
    expect([done.stdout, done.stderr.includes("100% done")]).to.deep.equal([
      "Imported 2 of 2 rows, about 2 agents from 2 sources. 0 were there already.\n",
      true,
    ]);
    expect((await scoreOf(admin, agentId)).score).to.equal(46);

    const objects = JSON.stringify([{ source: anchor, agentId, kind: "neutral", occurredAt: "01/02/2025" }]);
    expect((await run(objects, "--format", "json", "--date-order", "dmy")).stdout).to.include("Imported 1 of 1");

    const failed = await run("source,agentId,kind\na,b,c\n");
    expect([failed.code, failed.stderr.trim().split("\n").at(-1).slice(0, 13)]).to.deep.equal([1, "Line 2: kind:"]);
    rmSync(folder, { recursive: true });
  });
});
