import type { Queue } from "pg-boss";
import { forgetOldTraffic } from "../gates/analytics/routes.ts";
import { forgetOldReplies } from "../core/http/idempotency.ts";
import { forgetOldWindows } from "../core/http/rate-limit.ts";
import { FILE_QUEUE } from "../intake/erc8004/files.ts";
import { Follower } from "../intake/follower/follower.ts";
import { sweepTiers } from "../gates/gateway/tiers.ts";
import { forgetOldNonces } from "../agents/identity/signed-requests.ts";
import { RELAY_QUEUE } from "../chain/relayer/relayer.ts";
import { startRelayWorker } from "../chain/relayer/worker.ts";
import { forgetOldChallenges } from "../agents/verification/challenge-routes.ts";
import { MAIL_QUEUE } from "../agents/verification/email.ts";
import { Courier, forgetOldMessages } from "../webhooks/courier.ts";
import { DELIVERY_QUEUE } from "../webhooks/outbox.ts";
import { startErc8004Work } from "./erc8004.ts";
import type { Services } from "./services.ts";

export const QUEUES: Queue[] = [RELAY_QUEUE, DELIVERY_QUEUE, MAIL_QUEUE, FILE_QUEUE];

const SWEEP_MS = 1000;
const HOUSEKEEPING = [
  forgetOldReplies,
  forgetOldWindows,
  forgetOldMessages,
  forgetOldNonces,
  forgetOldChallenges,
  forgetOldTraffic,
];

/** All that a worker does. */
export async function startWork(services: Services): Promise<void> {
  const { config, db, database, jobs, clock, announce, relaying } = services;
  await jobs.schedule("housekeeping", "*/10 * * * *", async () => {
    for (const forget of HOUSEKEEPING) await forget(db);
  });

  await jobs.schedule("source-weights", "*/5 * * * *", () => services.weights.recompute());
  await jobs.schedule("quarantine-review", "0 2 * * *", () => services.standings.review(db, clock()));

  const follower = new Follower({ ...services, confirmations: config.confirmations });
  jobs.loop("chain follower", config.chain.pollIntervalMs, () => follower.step());
  jobs.loop("decay", SWEEP_MS, () => services.ledger.sweep(db, clock()));
  jobs.loop("tiers", SWEEP_MS, () => sweepTiers(db, announce, clock()));
  new Courier(services).start();
  await services.email.startWork(db);
  await startErc8004Work(services);
  if (relaying) await startRelayWorker(relaying.relayer, relaying.account, database, jobs);
}
