import type { ProfileListener } from "../agents/index.ts";
import type { Announce, Part, Platform } from "../core/index.ts";
import type { Directory } from "../intake/index.ts";
import type { QualityListener } from "../trust/index.ts";
import { ExecutionKeys } from "./execution-keys.ts";
import { list, listingsFollowProfiles, listingsFollowStandings, listingsFollowVerdicts, unlist } from "./listings.ts";
import { searchRoutes } from "./routes.ts";
import { catchingUp } from "./words/indexing.ts";

export interface SearchPart extends Part {
  directory: Directory;
  profileListener: ProfileListener;
  qualityListener: QualityListener;
  noticeListener: Announce;
}

/** @param ownUrl The issuer of execution keys. */
export function searchPart({ db, jobs, vault, clock }: Platform, ownUrl: string): SearchPart {
  const keys = new ExecutionKeys(vault, ownUrl);
  return {
    routes: searchRoutes(keys),
    async startWork() {
      if (vault.hasOldSecrets) await keys.noteInUse(db, clock());
      jobs.loop("word index", 100, catchingUp(db));
    },
    directory: { list, unlist },
    profileListener: listingsFollowProfiles,
    qualityListener: listingsFollowStandings,
    noticeListener: listingsFollowVerdicts,
  };
}
