import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect } from "chai";
import pg from "pg";
import { Database } from "../../../api/core/database/database.ts";
import { createLogger } from "../../../api/core/log.ts";
import { checkDatabase } from "../../../scripts/database/check.ts";
import { databaseStep } from "../../../scripts/database/waiting.ts";
import { inTime } from "../../../scripts/process/step.ts";
import { indexStep } from "../../../scripts/stack/index-step.ts";
import { cleanUp, onCleanUp, temporaryFolder } from "../../e2e/support/clean-up.ts";
import { query, startDatabase } from "../../e2e/support/database.ts";
import { slowIt } from "../../support/slow.ts";

describe("a step of the start", () => {
  let url;
  before(async () => ({ url } = await startDatabase()));
  after(cleanUp);

  async function outcomeOf(step, work) {
    const told = [];
    const onlooker = { tell: (line) => told.push(line), signal: new AbortController().signal };
    return { end: await inTime(step, onlooker, work).catch((error) => error.message), told };
  }

  it("says who holds the lock that it waits for, and then gives up", async () => {
    const holder = new pg.Client({ connectionString: url, application_name: "forgotten" });
    await holder.connect();
    await holder.query("select pg_advisory_lock(hashtextextended('migrations', 0))");
    const database = new Database(url, createLogger("silent"));
    const migrating = database.migrate().finally(() => database.close());
    const { end, told } = await outcomeOf({ ...databaseStep(url), limitMs: 2000 }, migrating);
    await holder.end();
    await migrating;
    expect(told[0]).to.match(/^Still waiting for the database/);
    expect(end)
      .to.match(/^Gave up waiting for the database/)
      .and.include(`${holder.processID}, postgres, forgotten, idle`);
  });

  slowIt("has no limit while the database is at work", async () => {
    const work = "do $$ begin while clock_timestamp() < now() + interval '6 seconds' loop end loop; end $$";
    const { end, told } = await outcomeOf({ ...databaseStep(url), limitMs: 3000 }, query(url, work));
    expect(end).to.deep.equal([]);
    expect(told.at(-1)).to.include("The database is at work");
  });

  it("tells an index that moves from one that keeps failing", async () => {
    const logFile = join(temporaryFolder(), "indexer.log");
    const failure = { level: 40, msg: "Received JSON-RPC error", error: { message: "Too many logs", stack: "..." } };
    writeFileSync(logFile, `${JSON.stringify(failure)}\n{"level":30,"msg":"Updated progress"}\n`);
    await query(
      url,
      "create schema ponder_sync; create table ponder_sync.intervals as select '{[0,5]}'::nummultirange as blocks",
    );
    const step = indexStep(url, logFile);
    await step.look();
    await query(url, "update ponder_sync.intervals set blocks = '{[0,9]}'");
    expect(await step.look()).to.include({ isMoving: true });
    const { end } = await outcomeOf({ ...step, limitMs: 200 }, new Promise(() => {}));
    expect(end).to.match(/^Gave up waiting for the index.*says: Received JSON-RPC error: Too many logs\.$/);
  });

  slowIt("does not hang on a database that takes a connection and says nothing", async () => {
    const mute = createServer((socket) => socket.resume());
    await once(mute.listen(0, "127.0.0.1"), "listening");
    onCleanUp(() => mute.close());
    const host = `127.0.0.1:${mute.address().port}`;
    const refusal = await checkDatabase(`postgres://user@${host}/db`).catch((error) => error.message);
    expect(refusal).to.equal(`DATABASE_URL: Cannot connect to PostgreSQL at ${host} (timeout expired).`);
  });
});
