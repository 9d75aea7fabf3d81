import type { ProfileListener } from "../agents/index.ts";
import { Chain, type Erc8004Settings } from "../chain/index.ts";
import type { Announce, Part, Platform } from "../core/index.ts";
import type { Ledger, ScoreAfterWrite, Standings } from "../trust/index.ts";
import { download } from "./erc8004/file/download.ts";
import { FILE_QUEUE, Files } from "./erc8004/files.ts";
import { Erc8004Follower } from "./erc8004/follower.ts";
import { type Directory, FileListings } from "./erc8004/listing.ts";
import { Mirror } from "./erc8004/mirror.ts";
import { erc8004Routes } from "./erc8004/routes.ts";
import type { TagScale } from "./erc8004/tags.ts";
import { eventRoutes } from "./events/routes.ts";
import { FeedbackDesk, forgetOldFraud } from "./feedback/give.ts";
import { feedbackRoutes } from "./feedback/routes.ts";
import { Follower } from "./follower/follower.ts";
import { importRoutes } from "./import/routes.ts";
import { opinionRoutes } from "./opinions/routes.ts";

const LEAST_ERC8004_PAUSE_MS = 250;

export interface IntakeSettings {
  confirmations: number;
  tagScales: TagScale[];
  ipfsGateway: string | undefined;
}

export interface IntakeNeeds {
  chain: Chain;
  ledger: Ledger;
  scoreAfterWrite: ScoreAfterWrite;
  standings: Standings;
  announce: Announce;
  directory: Directory;
}

export function intakePart(
  platform: Platform,
  { confirmations, tagScales: scales, ipfsGateway }: IntakeSettings,
  { chain, ledger, scoreAfterWrite, standings, announce, directory }: IntakeNeeds,
): Part & { profileListener: ProfileListener } {
  const { db, jobs, clock, outbound } = platform;
  const { erc8004, pollIntervalMs } = chain.settings;
  const listings = new FileListings(directory);
  const files = new Files(jobs, { download: (url) => download(outbound, url), ipfsGateway }, listings);

  async function followErc8004(settings: Erc8004Settings): Promise<void> {
    const mirror = new Mirror({ chainId: settings.chain.chainId, scales, files, listings, standings, announce });
    const theirs = settings.foreignId === undefined ? chain : new Chain(settings.chain, platform);
    const follower = new Erc8004Follower({ ...platform, settings, chain: theirs, mirror, confirmations });
    const pauseMs = Math.max(LEAST_ERC8004_PAUSE_MS, settings.chain.pollIntervalMs);
    jobs.loop("ERC-8004 follower", pauseMs, () => follower.step());
    await files.startWork(db, clock);
  }

  return {
    routes: [
      eventRoutes(ledger, scoreAfterWrite),
      importRoutes(announce),
      opinionRoutes(ledger, scoreAfterWrite),
      feedbackRoutes(new FeedbackDesk(ledger, standings), scoreAfterWrite),
      erc8004Routes(erc8004, scales, files.remote),
    ],
    queues: [FILE_QUEUE],
    housekeeping: [forgetOldFraud],
    async startWork() {
      const follower = new Follower({ ...platform, chain, standings, announce, confirmations });
      jobs.loop("chain follower", pollIntervalMs, () => follower.step());
      if (erc8004) await followErc8004(erc8004);
    },
    profileListener: listings,
  };
}
