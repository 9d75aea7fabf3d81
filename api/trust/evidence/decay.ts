import { DAY_MS } from "../../core/index.ts";

// All evidence has one half-life, so a decayed sum can be stored as a running value: each term is scaled up by how
// late it came, and a read scales the sum down by how late it is now. The order of such sums never changes with time.

const HALF_LIFE_MS = 30 * DAY_MS;
export const NEUTRAL_SCORE = 50;

/** Part of the storage format. A double holds the scale from 1970 to 2105. */
const EPOCH_MS = Date.UTC(2026, 0);

/** What one point given at `time` adds to a running sum. */
export function scaleAt(time: Date): number {
  return 2 ** ((time.getTime() - EPOCH_MS) / HALF_LIFE_MS);
}

/** A running sum in the points of `now`. */
export function decayed(sum: number, now: Date): number {
  return sum / scaleAt(now);
}

export function scoreOf(sum: number, now: Date): number {
  return Math.round(Math.min(100, Math.max(0, NEUTRAL_SCORE + decayed(sum, now))));
}

/** When decay alone will next take a point off the score. It never falls below 50 that way. */
export function nextDropAt(sum: number, now: Date): Date | null {
  const score = scoreOf(sum, now);
  if (score <= NEUTRAL_SCORE) return null;
  const roundsDownBelow = score - 0.5 - NEUTRAL_SCORE;
  return new Date(Math.ceil(EPOCH_MS + HALF_LIFE_MS * Math.log2(sum / roundsDownBelow)) + 1);
}

/** When decay alone will have lifted the score to this one, which is 50 at most. Null if it is there already. */
export function risesToAt(sum: number, score: number, now: Date): Date | null {
  if (scoreOf(sum, now) >= score) return null;
  return new Date(Math.ceil(EPOCH_MS + HALF_LIFE_MS * Math.log2(sum / (score - 0.5 - NEUTRAL_SCORE))) + 1);
}

/** The same for one outcome, whose half-life is twice as long. */
export function outcomeScaleAt(time: Date): number {
  return Math.sqrt(scaleAt(time));
}
