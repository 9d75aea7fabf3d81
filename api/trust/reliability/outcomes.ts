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

// Objects with numbers for keys are slow to build, so these two give back what they were given where they can.

function remaining(sources: ByLastWeek, nowMs: number): ByLastWeek {
  const weeks = Object.keys(sources);
  const kept = weeks.filter((week) => Number(week) * WEEK_MS > nowMs);
  if (kept.length === weeks.length) return sources;
  return Object.fromEntries(kept.map((week) => [week, sources[week] ?? 0]));
}

function merged(sum: ByLastWeek, more: ByLastWeek, sign: 1 | -1): ByLastWeek {
  const weeks = Object.keys(more);
  if (weeks.length === 0) return sum;
  if (sign === 1 && Object.keys(sum).length === 0) return more;
  const result = { ...sum };
  for (const week of weeks) {
    const count = (sum[week] ?? 0) + sign * (more[week] ?? 0);
    if (count > 0) result[week] = count;
    else delete result[week];
  }
  return result;
}

/** The outcomes of one source or branch, from its counts as of `at`. */
export function fromSource(counts: Counts, lives: HalfLives, at: number, isIndependent: boolean): Outcomes {
  const { good, bad, lastGoodAt } = counts;
  const goodUntil = at + lives.good * Math.log2(good / LEAST_OUTCOMES);
  const badUntil = at + lives.bad * Math.log2(bad / LEAST_OUTCOMES);
  const hadWeight = goodUntil >= lastGoodAt;
  const isBacker = isIndependent && hadWeight && good >= BACKER.goodPerBad * bad;
  const backers = isBacker ? oneUntil(Math.min(goodUntil, lastGoodAt + BACKER.withinMs), at) : {};
  return {
    ...counts,
    lastGoodAt: hadWeight ? lastGoodAt : 0,
    backers,
    critics: isIndependent ? oneUntil(badUntil, at) : {},
    sources: sizeOf(backers),
  };
}

function oneUntil(time: number, nowMs: number): ByLastWeek {
  const week = Math.ceil(time / WEEK_MS);
  return week * WEEK_MS > nowMs ? { [week]: 1 } : {};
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
    lastGoodAt,
    backers: left,
    critics: remaining(critics, at),
    sources: sizeOf(left),
    at,
  };
}

export function plus<Sum extends Outcomes>(sum: Sum, more: Outcomes, sign: 1 | -1 = 1): Sum {
  const backers = merged(sum.backers, more.backers, sign);
  return {
    ...sum,
    good: Math.max(0, sum.good + sign * more.good),
    bad: Math.max(0, sum.bad + sign * more.bad),
    recentGood: Math.max(0, sum.recentGood + sign * more.recentGood),
    recentBad: Math.max(0, sum.recentBad + sign * more.recentBad),
    lastGoodAt: Math.max(sum.lastGoodAt, more.lastGoodAt),
    backers,
    critics: merged(sum.critics, more.critics, sign),
    sources: sizeOf(backers),
  };
}
