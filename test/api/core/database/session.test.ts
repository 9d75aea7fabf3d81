import { expect } from "chai";
import { sql } from "drizzle-orm";
import { Database, prepared } from "../../../../api/core/database/database.ts";
import { Jobs } from "../../../../api/core/jobs/jobs.ts";
import { createLogger } from "../../../../api/core/log.ts";
import { cleanUp, onCleanUp } from "../../../e2e/support/clean-up.ts";
import { query, startDatabase } from "../../../e2e/support/database.ts";
import { ODD_DEFAULTS, oddDatabase } from "../../../e2e/support/odd-defaults.ts";

const log = createLogger("silent");
// Every search names its configuration.
const NAMES = Object.keys(ODD_DEFAULTS).filter((name) => name !== "default_text_search_config");
const SHOW = `select ${NAMES.map((name) => `current_setting('${name}') as "${name}"`).join(", ")}`;

describe("a session", () => {
  let url;
  before(async () => ({ url } = await startDatabase()));
  after(cleanUp);

  function open(databaseUrl) {
    const database = new Database(databaseUrl, log);
    onCleanUp(() => database.close());
    return database.db;
  }

  it("has PostgreSQL's own defaults in every pool, whatever the database's are", async () => {
    const expected = { ...(await query(url, SHOW))[0], TimeZone: "GMT", jit: "off" };
    const odd = await oddDatabase(url);
    const [db, jobs] = [open(odd), new Jobs(odd, false, log)];
    await jobs.start([]);
    onCleanUp(() => jobs.stop());
    const lookups = prepared((pool) => pool)(db);
    expect(lookups).not.to.equal(db);
    for (const pool of [db, lookups]) expect((await pool.execute(sql.raw(SHOW))).rows).to.deep.equal([expected]);
    expect((await jobs.boss.getDb().executeSql(SHOW)).rows).to.deep.equal([expected]);
  });

  it("keeps a way of committing that waits for a standby", async () => {
    const db = open(await oddDatabase(url, "careful", { synchronous_commit: "remote_apply" }));
    expect((await db.execute(sql`show synchronous_commit`)).rows[0].synchronous_commit).to.equal("remote_apply");
  });
});
