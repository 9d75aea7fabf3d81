import { Erc8004Follower } from "../intake/erc8004/follower.ts";
import { Mirror } from "../intake/erc8004/mirror.ts";
import type { Services } from "./services.ts";

const LEAST_PAUSE_MS = 250;

export async function startErc8004Work(services: Services): Promise<void> {
  const { config, jobs, files, db, clock } = services;
  const settings = config.chain.erc8004;
  if (!settings) return;
  const mirror = new Mirror({ ...services, chainId: settings.chain.chainId, scales: config.tagScales });
  const follower = new Erc8004Follower({ ...services, settings, mirror, confirmations: config.confirmations });
  jobs.loop("ERC-8004 follower", Math.max(LEAST_PAUSE_MS, settings.chain.pollIntervalMs), () => follower.step());
  await files.startWork(db, clock);
}
