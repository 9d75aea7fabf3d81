import type { Reputation } from "../agents/index.ts";
import type { Chain } from "../chain/index.ts";
import type { Announce, Part, Platform } from "../core/index.ts";
import { Ledger } from "./evidence/ledger.ts";
import { reputationOf } from "./reputation.ts";
import { type ScoreAfterWrite, type ScoredWrites, scoredWrites, scoresAfterWrites } from "./scores/after-write.ts";
import { scoreRoutes } from "./scores/routes.ts";
import { standingRoutes } from "./standing/routes.ts";
import { type QualityListener, Standings } from "./standing/standings.ts";
import { weightRoutes } from "./weights/routes.ts";
import { Weights } from "./weights/weights.ts";

const SWEEP_MS = 1000;

export interface TrustPart extends Part {
  ledger: Ledger;
  scoreAfterWrite: ScoreAfterWrite;
  scoredWrites: ScoredWrites;
  standings: Standings;
  reputation: Reputation;
}

export function trustPart(
  { db, database, jobs, clock }: Platform,
  chain: Chain | undefined,
  announce: Announce,
  onQuality: QualityListener,
): TrustPart {
  const ledger = new Ledger(announce);
  const standings = new Standings(announce, onQuality);
  const weights = new Weights({
    database,
    announce,
    clock,
    onReweighed: async (edit) => void (await standings.reassess(edit)),
  });
  return {
    routes: [scoreRoutes, weightRoutes(weights), standingRoutes(standings, weights)],
    async startWork() {
      await jobs.schedule("source-weights", "*/5 * * * *", () => weights.recompute());
      await jobs.schedule("quarantine-review", "0 2 * * *", () => standings.review(db, clock()));
      jobs.loop("renewal", SWEEP_MS, () => ledger.renew(db, clock));
      jobs.loop("decay", SWEEP_MS, () => ledger.sweep(db, clock()));
    },
    ledger,
    scoreAfterWrite: scoresAfterWrites(chain),
    scoredWrites: scoredWrites(db, chain),
    standings,
    reputation: reputationOf(standings, announce),
  };
}
