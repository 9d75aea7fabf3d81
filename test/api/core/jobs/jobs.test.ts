import { expect } from "chai";
import { Jobs } from "../../../../api/core/jobs/jobs.ts";
import { createLogger } from "../../../../api/core/log.ts";
import { query } from "../../../e2e/support/database.ts";
import { eventually } from "../../../support/eventually.ts";
import { slowIt } from "../../../support/slow.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("jobs", () => {
  useStack();
  let url;
  // Its own database, where no other worker keeps the schedules.
  before(async () => {
    await stack.sql.query("create database jobs");
    url = new URL("jobs", stack.env.DATABASE_URL).href;
  });
  async function running(work, queues = []) {
    const jobs = new Jobs(url, true, createLogger("silent"));
    await jobs.start(queues);
    return work(jobs).finally(() => jobs.stop());
  }

  it("follow a release that changes or drops a queue's options", async () => {
    const optionsAfter = (queue) => running((jobs) => jobs.boss.getQueue("work"), [{ name: "work", ...queue }]);
    await optionsAfter({ retryLimit: 9, expireInSeconds: 5, notify: true });
    expect(await optionsAfter({ retryLimit: 1 })).to.include({ retryLimit: 1, expireInSeconds: 900, notify: false });
  });

  slowIt("run late, and once, if no worker was there at their time", async () => {
    const cron = `0 ${(new Date().getUTCHours() + 12) % 24} * * *`;
    await running((jobs) => jobs.schedule("daily", cron, async () => {}));
    await query(
      url,
      "update pgboss.schedule set created_on = now() - interval '3 days', sent_on = now() - interval '3 days'",
    );
    await query(url, "update pgboss.version set cron_on = now() - interval '3 days'");
    let runs = 0;
    await running(async (jobs) => {
      await jobs.schedule("daily", cron, async () => runs++);
      await eventually(() => runs > 0);
    });
    expect([runs, (await query(url, "select from pgboss.job where name = 'daily'")).length]).to.deep.equal([1, 1]);
  });
});
