// Counts of good and bad outcomes. Each is stored as of some moment and faded at a read, so a read is one row.
import { type SQL, sql } from "drizzle-orm";
import { DAY_MS } from "../../core/index.ts";

/** Weighted counts, and the same with a half-life of a day. */
export interface Counts {
  good: number;
  bad: number;
  recentGood: number;
  recentBad: number;
  /** Of the last good outcome that had some weight, in milliseconds. 0 if there is none. */
  lastGoodAt: number;
}

/** Numbers of sources, by the week in which their word will have grown too old. */
type ByLastWeek = Record<string, number>;

export interface Outcomes extends Counts {
  /** The independent sources whose own recent outcomes speak for the agent, and those that have reported failures. */
  backers: ByLastWeek;
  critics: ByLastWeek;
  /** How many backers there are. */
  sources: number;
}

/** As of `at`, in milliseconds. */
export type DatedOutcomes = Outcomes & { at: number };

/** What reporters recorded on chain, up to the log at `sequence` of the record with this `seniority`. */
export type ActionOutcomes = DatedOutcomes & { seniority: number; sequence: number; total: number; successful: number };

export type OutcomeParts = Record<"anchorOutcomes" | "earnedOutcomes", DatedOutcomes | null>;
export type HalfLives = Record<"good" | "bad", number>;

export const NO_COUNTS: Counts = { good: 0, bad: 0, recentGood: 0, recentBad: 0, lastGoodAt: 0 };
export const NO_OUTCOMES: Outcomes = { ...NO_COUNTS, backers: {}, critics: {}, sources: 0 };
export const NO_OUTCOME_PARTS: OutcomeParts = { anchorOutcomes: null, earnedOutcomes: null };

/** Of anchors' outcomes and the chain's. */
export const TRUSTED: HalfLives = { good: 60 * DAY_MS, bad: 60 * DAY_MS };
/** Of any other source's. A complaint foretells more, and for longer, than praise. */
export const EARNED: HalfLives = { good: 30 * DAY_MS, bad: 365 * DAY_MS };
export const RECENT_LIFE_MS = DAY_MS;
/** Less than this, in weighted outcomes, is no record. */
export const LEAST_OUTCOMES = 0.05;
/** A backer has reported this many good outcomes for each bad one, the last of them within this time. */
const BACKER = { goodPerBad: 3, withinMs: 180 * DAY_MS };
const WEEK_MS = 7 * DAY_MS;

/** What is left after a time. Another replica's clock may be ahead, and nothing grows for that. */
export function fading(elapsedMs: number, halfLifeMs: number): number {
  return 2 ** (-Math.max(0, elapsedMs) / halfLifeMs);
}

/** {@link fading} in SQL, where a result too small for a double would be an error. */
export function fadingInSql(elapsedSeconds: SQL, halfLifeMs: number): SQL {
  return sql`power(2::float8, -least(500, greatest(0, ${elapsedSeconds}) / ${sql.raw(String(halfLifeMs / 1000))}))`;
}

export const sizeOf = (sources: ByLastWeek): number => Object.values(sources).reduce((sum, count) => sum + count, 0);

function remaining(sources: ByLastWeek, nowMs: number): ByLastWeek {
  return Object.fromEntries(Object.entries(sources).filter(([week]) => Number(week) * WEEK_MS > nowMs));
}

/** The outcomes of one source or branch, from its counts as of `at`. */
export function fromSource(counts: Counts, lives: HalfLives, at: number, isIndependent: boolean): Outcomes {
  const { good, bad, lastGoodAt } = counts;
  const [goodUntil, badUntil] = (["good", "bad"] as const).map(
    (side) => at + lives[side] * Math.log2(counts[side] / LEAST_OUTCOMES),
  ) as [number, number];
  const oneUntil = (time: number): ByLastWeek =>
    isIndependent ? remaining({ [Math.ceil(time / WEEK_MS)]: 1 }, at) : {};
  const hadWeight = goodUntil >= lastGoodAt;
  const backers =
    hadWeight && good >= BACKER.goodPerBad * bad ? oneUntil(Math.min(goodUntil, lastGoodAt + BACKER.withinMs)) : {};
  return {
    ...counts,
    lastGoodAt: hadWeight ? lastGoodAt : 0,
    backers,
    critics: oneUntil(badUntil),
    sources: sizeOf(backers),
  };
}

export function faded(stored: DatedOutcomes | null | undefined, lives: HalfLives, nowMs: number): DatedOutcomes {
  if (!stored) return { ...NO_OUTCOMES, at: nowMs };
  const [elapsed, at] = [nowMs - stored.at, Math.max(stored.at, nowMs)];
  const recent = fading(elapsed, RECENT_LIFE_MS);
  // Until they are recounted, the outcomes that an older release stored have only a number of sources.
  const all = { Infinity: stored.sources };
  const { backers = all, critics = all, lastGoodAt = 0 } = stored as Partial<Outcomes>;
  const left = remaining(backers, at);
  return {
    good: stored.good * fading(elapsed, lives.good),
    bad: stored.bad * fading(elapsed, lives.bad),
    recentGood: stored.recentGood * recent,
    recentBad: stored.recentBad * recent,
    ...{ lastGoodAt, backers: left, critics: remaining(critics, at), sources: sizeOf(left), at },
  };
}

export function plus<Sum extends Outcomes>(sum: Sum, more: Outcomes, sign: 1 | -1 = 1): Sum {
  const result = { ...sum, lastGoodAt: Math.max(sum.lastGoodAt, more.lastGoodAt) };
  for (const name of ["good", "bad", "recentGood", "recentBad"] as const)
    result[name] = Math.max(0, sum[name] + sign * more[name]);
  for (const name of ["backers", "critics"] as const) {
    for (const [week, count] of Object.entries(more[name])) {
      const { [week]: before = 0, ...rest } = result[name];
      result[name] = before + sign * count > 0 ? { ...rest, [week]: before + sign * count } : rest;
    }
  }
  return { ...result, sources: sizeOf(result.backers) };
}
