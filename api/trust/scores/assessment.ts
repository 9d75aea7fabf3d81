import { decayed, scoreOf } from "../evidence/decay.ts";
import { type ChainSummary, KINDS, type WindowCounts } from "../evidence/tables.ts";
import { windowStartAt } from "../evidence/window.ts";

export const LEVELS = ["Very High", "High", "Medium", "Low", "Very Low"] as const;
const LEVEL_FLOORS = [85, 70, 50, 30, 0];

export const CONFIDENCES = ["high", "medium", "low", "none"] as const;
/** In fresh voices of full weight. One source supplies three at most, so high needs three sources or more. */
const CONFIDENCE_FLOORS = [7.5, 2.5, 0.01, -Infinity];

export type Level = (typeof LEVELS)[number];
export type Confidence = (typeof CONFIDENCES)[number];

export function levelOf(score: number): Level {
  return LEVELS[LEVEL_FLOORS.findIndex((floor) => score >= floor)] ?? "Very Low";
}

export function confidenceOf(support: number): Confidence {
  return CONFIDENCES[CONFIDENCE_FLOORS.findIndex((floor) => support >= floor)] ?? "none";
}

export function explain(
  level: Level,
  { positive, neutral, negative }: WindowCounts,
  lifetime: number,
  confidence: Confidence,
): string {
  const counts = `${positive} positive, ${neutral} neutral and ${negative} negative events in the last 30 days`;
  const isUncounted = confidence === "none" && positive + neutral + negative > 0;
  const remark = lifetime === 0 ? ", and none before" : isUncounted ? ", none from a source that counts" : "";
  return `${level} trust, with ${counts}${remark}.`;
}

export interface Assessment {
  score: number;
  level: Level;
  explanation: string;
  confidence: Confidence;
  breakdown: { positive30d: number; neutral30d: number; negative30d: number; lifetimeEvents: number };
}

export interface Sums extends WindowCounts {
  count: number;
  ledgerSum: number;
  support: number;
}

export const NO_SUMS: Sums = { count: 0, positive: 0, neutral: 0, negative: 0, ledgerSum: 0, support: 0 };

/** @param sums Its window counts must be as of `now`. */
export function assess(sums: Sums, chain: ChainSummary | null, now: Date): Assessment {
  const start = windowStartAt(now).getTime();
  const counts = { positive: sums.positive, neutral: sums.neutral, negative: sums.negative };
  for (const kind of KINDS) counts[kind] += chain?.times[kind].filter((time) => time > start).length ?? 0;
  const lifetimeEvents = sums.count + (chain?.count ?? 0);

  const score = scoreOf(sums.ledgerSum + (chain?.sum ?? 0), now);
  const level = levelOf(score);
  const confidence = confidenceOf(decayed(sums.support + (chain?.support ?? 0), now));
  return {
    score,
    level,
    explanation: explain(level, counts, lifetimeEvents, confidence),
    confidence,
    breakdown: {
      positive30d: counts.positive,
      neutral30d: counts.neutral,
      negative30d: counts.negative,
      lifetimeEvents,
    },
  };
}
