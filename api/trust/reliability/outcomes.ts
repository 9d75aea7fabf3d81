// Counts of good and bad outcomes. Each is stored as of some moment and faded at a read, so a read is one row.
import { type SQL, sql } from "drizzle-orm";
import { DAY_MS } from "../../core/index.ts";

/** Weighted counts, and the same with a half-life of a day. */
export interface Outcomes {
  good: number;
  bad: number;
  recentGood: number;
  recentBad: number;
  /** How many independent sources are behind them. */
  sources: number;
}

/** As of `at`, in milliseconds. */
export type DatedOutcomes = Outcomes & { at: number };

/** What reporters recorded on chain, up to the log at `sequence` of the record with this `seniority`. */
export type ActionOutcomes = DatedOutcomes & { seniority: number; sequence: number; total: number; successful: number };

export const NO_OUTCOMES: Outcomes = { good: 0, bad: 0, recentGood: 0, recentBad: 0, sources: 0 };

export interface HalfLives {
  good: number;
  bad: number;
}

/** Of anchors' outcomes and the chain's. */
export const TRUSTED_LIFE_MS = 60 * DAY_MS;
export const TRUSTED: HalfLives = { good: TRUSTED_LIFE_MS, bad: TRUSTED_LIFE_MS };
/** Of any other source's. A complaint foretells more, and for longer, than praise. */
export const EARNED: HalfLives = { good: 30 * DAY_MS, bad: 365 * DAY_MS };
export const RECENT_LIFE_MS = DAY_MS;

/** What is left after a time. Another replica's clock may be ahead, and nothing grows for that. */
export function fading(elapsedMs: number, halfLifeMs: number): number {
  return 2 ** (-Math.max(0, elapsedMs) / halfLifeMs);
}

/** {@link fading} in SQL, where a result too small for a double would be an error. */
export function fadingInSql(elapsedSeconds: SQL, halfLifeMs: number): SQL {
  return sql`power(2::float8, -least(500, greatest(0, ${elapsedSeconds}) / ${sql.raw(String(halfLifeMs / 1000))}))`;
}

export function faded(stored: DatedOutcomes | null | undefined, lives: HalfLives, nowMs: number): DatedOutcomes {
  if (!stored) return { ...NO_OUTCOMES, at: nowMs };
  const elapsed = nowMs - stored.at;
  const recent = fading(elapsed, RECENT_LIFE_MS);
  return {
    good: stored.good * fading(elapsed, lives.good),
    bad: stored.bad * fading(elapsed, lives.bad),
    recentGood: stored.recentGood * recent,
    recentBad: stored.recentBad * recent,
    sources: stored.sources,
    at: Math.max(stored.at, nowMs),
  };
}

export function plus<Sum extends Outcomes>(sum: Sum, more: Outcomes): Sum {
  return {
    ...sum,
    good: sum.good + more.good,
    bad: sum.bad + more.bad,
    recentGood: sum.recentGood + more.recentGood,
    recentBad: sum.recentBad + more.recentBad,
    sources: sum.sources + more.sources,
  };
}

export interface OutcomeParts {
  anchorOutcomes: DatedOutcomes | null;
  earnedOutcomes: DatedOutcomes | null;
}

/** All that is known of an agent's dealings. */
export function outcomesOf(parts: OutcomeParts | undefined, onChain: Outcomes, now: Date): Outcomes {
  const anchors = faded(parts?.anchorOutcomes, TRUSTED, now.getTime());
  return plus(plus(onChain, anchors), faded(parts?.earnedOutcomes, EARNED, now.getTime()));
}
