import type { ProfileListener } from "../agents/index.ts";
import type { Chain, Erc8004Settings, Erc8004Source, Wait } from "../chain/index.ts";
import type { Announce, Part, Platform } from "../core/index.ts";
import type { Ledger, Standings, Upkeep } from "../trust/index.ts";
import { Files } from "./erc8004/files.ts";
import { followChains } from "./erc8004/following.ts";
import { Proofs } from "./erc8004/hosts/proofs.ts";
import { VISIT_QUEUE, Visits } from "./erc8004/hosts/visits.ts";
import { type Directory, FileListings } from "./erc8004/listing.ts";
import { Mirror } from "./erc8004/mirror.ts";
import { erc8004Routes } from "./erc8004/routes.ts";
import { statusRoute } from "./erc8004/status-route.ts";
import type { TagScale } from "./erc8004/tags.ts";
import { eventRoutes } from "./events/routes.ts";
import { forgetOldFraud } from "./feedback/fraud-log.ts";
import { FeedbackDesk } from "./feedback/give.ts";
import { feedbackRoutes } from "./feedback/routes.ts";
import { Follower } from "./follower/follower.ts";
import { importRoutes } from "./import/routes.ts";
import { reportCaseRoutes } from "./opinions/report-cases.ts";
import { opinionRoutes } from "./opinions/routes.ts";

export interface IntakeSettings {
  databaseUrl: string;
  erc8004: Erc8004Source[];
  confirmations: Wait;
  tagScales: TagScale[];
  ipfsGateway: string | undefined;
}

export interface IntakeNeeds {
  chain: Chain | undefined;
  ledger: Ledger;
  upkeep: Upkeep;
  standings: Standings;
  announce: Announce;
  directory: Directory;
}

export function intakePart(
  platform: Platform,
  { databaseUrl, erc8004, confirmations, tagScales: scales, ipfsGateway }: IntakeSettings,
  { chain, ledger, upkeep, standings, announce, directory }: IntakeNeeds,
): Part & { profileListener: ProfileListener } {
  const { jobs } = platform;
  const listings = new FileListings(directory);
  const proofs = new Proofs(
    platform,
    (chainId) => erc8004.find(({ settings }) => settings?.chain.chainId === chainId)?.settings?.chain.registry,
  );
  const files = new Files(platform, ipfsGateway, listings, proofs);
  const mirrorOf = ({ chain: { chainId } }: Erc8004Settings): Mirror =>
    new Mirror({ chainId, scales, files, listings, standings, announce });

  return {
    routes: [
      eventRoutes(ledger),
      importRoutes(upkeep, platform.clock),
      opinionRoutes(ledger),
      reportCaseRoutes(ledger),
      feedbackRoutes(new FeedbackDesk(ledger, standings)),
      statusRoute(erc8004, scales),
      erc8004Routes(scales, files.remote),
    ],
    queues: [VISIT_QUEUE],
    housekeeping: [forgetOldFraud],
    async startWork() {
      if (chain) {
        const follower = new Follower({ ...platform, chain, standings, announce, confirmations });
        jobs.loop("chain follower", chain.settings.pollIntervalMs, () => follower.step());
      }
      await followChains(platform, { databaseUrl, erc8004, mirrorOf });
      if (erc8004.length > 0) await new Visits(platform, files, proofs).startWork();
    },
    profileListener: listings,
  };
}
