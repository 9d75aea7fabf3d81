import type { AccountWeights } from "../accounts/index.ts";
import type { Reputation } from "../agents/index.ts";
import type { ChainPart } from "../chain/index.ts";
import type { Announce, Part, Platform } from "../core/index.ts";
import { Ledger } from "./evidence/ledger.ts";
import type { TallyEdit } from "./evidence/tally-edit.ts";
import { type FeedbackVoidListener, type Upkeep, upkeepOf } from "./evidence/upkeep.ts";
import type { TokensServing } from "./look-up/by-url.ts";
import { DomainFiles, forgetOldDomainFiles } from "./look-up/domain-files.ts";
import { lookingUp, type LookUp } from "./look-up/look-up.ts";
import { staffDisputeRoutes } from "./owners/disputes.ts";
import { ownerRoutes } from "./owners/routes.ts";
import { reputationOf } from "./reputation.ts";
import { scoresAfterWrites } from "./scores/after-write.ts";
import { scoreRoutes } from "./scores/routes.ts";
import { standingRoutes } from "./standing/routes.ts";
import { type QualityListener, Standings } from "./standing/standings.ts";
import { timelineRoute } from "./verdict/timeline.ts";
import { voidRoutes } from "./voids/routes.ts";
import { requireVoid } from "./voids/voids.ts";
import { accountWeights } from "./weights/anchors.ts";
import { weightRoutes } from "./weights/routes.ts";
import { Weights } from "./weights/weights.ts";

const SWEEP_MS = 1000;

export interface TrustPart extends Part {
  ledger: Ledger;
  upkeep: Upkeep;
  lookUp: LookUp;
  accountWeights: AccountWeights;
  standings: Standings;
  reputation: Reputation;
}

export interface TrustNeeds {
  announce: Announce;
  onQuality: QualityListener;
  onFeedbackVoided: FeedbackVoidListener;
  tokensServing: TokensServing;
}

export function trustPart(
  { db, database, jobs, clock, outbound }: Platform,
  { chain, relayer }: ChainPart,
  { announce, onQuality, onFeedbackVoided, tokensServing }: TrustNeeds,
): TrustPart {
  const ledger = new Ledger(announce, scoresAfterWrites(db, chain));
  const standings = new Standings(announce, onQuality);
  const onReweighed = (edit: TallyEdit): Promise<unknown> => standings.reassess(edit);
  const weights = new Weights({ database, announce, clock, onReweighed });
  const upkeep = upkeepOf({
    db,
    clock,
    chain,
    announce,
    onFeedbackVoided,
    onRecounted: (edit, added) => standings.reassess(edit, { added, byVoids: true }),
  });
  async function settleVoid(id: string): Promise<void> {
    await upkeep.workOffBacklog();
    // Either gives a source its weight back if the void has ended its ban.
    await ((await requireVoid(db, id)).bearsOnWeights ? weights.recompute() : weights.applyChanges());
  }
  return {
    routes: [
      scoreRoutes,
      weightRoutes(weights),
      standingRoutes(standings, weights),
      ownerRoutes,
      { tag: "Verdict", endpoints: [timelineRoute] },
      voidRoutes(settleVoid),
      { tag: "Cases", endpoints: staffDisputeRoutes(settleVoid) },
    ],
    housekeeping: [forgetOldDomainFiles],
    async startWork() {
      await jobs.schedule("source-weights", "*/5 * * * *", () => weights.recompute());
      await jobs.schedule("quarantine-review", "0 2 * * *", () => standings.review(db, clock()));
      jobs.loop("recount", SWEEP_MS, () => upkeep.workOffBacklog().then(() => upkeep.recountOutdated()));
      jobs.loop("decay", SWEEP_MS, () => upkeep.sweep());
    },
    ledger,
    upkeep,
    lookUp: lookingUp(new DomainFiles(db, outbound), tokensServing, relayer?.address),
    accountWeights: accountWeights(() => weights.applyChanges().then(() => upkeep.workOffBacklog())),
    standings,
    reputation: reputationOf(standings, upkeep, announce),
  };
}
