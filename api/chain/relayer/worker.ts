import { and, eq, or } from "drizzle-orm";
import type { LocalAccount } from "viem";
import type { Database, Jobs } from "../../core/index.ts";
import { RELAY_QUEUE, type Relayer } from "./relayer.ts";
import { IS_OUTSTANDING, SendingRound } from "./sender.ts";
import { chainWrite } from "./tables.ts";
import { keepUp } from "./upkeep.ts";

/** With nothing outstanding, a round only looks for writes that a reorg undid. It runs once in this many polls. */
const IDLE_POLLS = 20;
/** By the time that the index has got over a deep reorg, many newer writes may have come. */
const LONG_LOOK_BACK = { writes: 10_000, everyMs: 15_000 };

export async function startRelayWorker(
  relayer: Relayer,
  account: LocalAccount,
  database: Database,
  jobs: Jobs,
): Promise<void> {
  const { chain } = relayer;
  const { pollIntervalMs } = chain.settings;
  let lookedBackAt = -Infinity;
  const send = (): Promise<void> =>
    database.exclusively("relayer", async (db) => {
      const round = new SendingRound(db, chain, account, await chain.deploymentId(), jobs.log);
      if (!chain.isDevelopment && performance.now() - lookedBackAt > LONG_LOOK_BACK.everyMs) {
        lookedBackAt = performance.now();
        if (!(await round.run(LONG_LOOK_BACK.writes))) return;
      }
      while (await round.run());
    });

  // A job gets its write sent at once. If that round fails, or a receipt is slow to come, the loop carries on.
  const fetching = {
    batchSize: 500,
    pollingIntervalSeconds: 0.5,
    notifyPollingIntervalSeconds: 5,
    burstWhenBatchFull: true,
  };
  await jobs.boss.work(RELAY_QUEUE.name, fetching, send);

  let idlePolls = 0;
  let deployment = "";
  jobs.loop("relay", pollIntervalMs, async () => {
    const ours = or(
      eq(chainWrite.status, "queued"),
      and(eq(chainWrite.deployment, deployment), eq(chainWrite.sender, account.address)),
    );
    const isIdle = deployment !== "" && (await database.db.$count(chainWrite, and(IS_OUTSTANDING, ours))) === 0;
    if (isIdle && idlePolls++ < IDLE_POLLS) return;
    idlePolls = 0;
    // One worker's idle round does for all.
    if (isIdle && chain.watch && !(await chain.watch.takeSweep(IDLE_POLLS * pollIntervalMs))) return;
    deployment = await chain.deploymentId();
    await send();
  });
  jobs.loop("chain upkeep", pollIntervalMs * 10, () => keepUp(database.db, relayer));
}
