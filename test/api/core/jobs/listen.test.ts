import { expect } from "chai";
import { Jobs } from "../../../../api/core/jobs/jobs.ts";
import { createLogger } from "../../../../api/core/log.ts";
import { cleanUp, onCleanUp } from "../../../e2e/support/clean-up.ts";
import { query, startDatabase } from "../../../e2e/support/database.ts";
import { startPooler, withPooler } from "../../../e2e/support/pooler.ts";
import { eventually } from "../../../support/eventually.ts";

const LISTENERS = "from pg_stat_activity where application_name = 'pgboss listener'";

withPooler("a worker's listener behind PgBouncer", () => {
  after(cleanUp);

  it("hears of jobs, also after PostgreSQL has ended its session", async () => {
    const { url } = await startDatabase();
    const jobs = new Jobs(await startPooler(url), true, createLogger("silent"));
    await jobs.start([{ name: "work", notify: true }]);
    onCleanUp(() => jobs.stop());
    let done = 0;
    // No poll comes while the test runs.
    await jobs.boss.work("work", { notifyPollingIntervalSeconds: 3600 }, async () => void done++);

    let ended = 0;
    for (const round of [1, 2, 3]) {
      const { pid } = await eventually(async () => {
        const rows = await query(url, `select pid ${LISTENERS} and query ~ '^(listen|select$)' and pid <> ${ended}`);
        expect(rows).to.have.length(1);
        return rows[0];
      });
      await jobs.boss.send("work");
      await eventually(() => done === round);
      await query(url, `select pg_terminate_backend(${(ended = pid)})`);
    }
  });
});
