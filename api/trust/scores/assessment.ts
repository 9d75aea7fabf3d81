import { decayed, scoreOf } from "../evidence/decay.ts";
import { nothingCounted } from "../evidence/sums.ts";
import {
  type AgentTally,
  type ChainSummary,
  type Counted,
  type Kind,
  KINDS,
  type WindowCounts,
} from "../evidence/tables.ts";
import { windowStartAt } from "../evidence/window.ts";

export const SCORE_BANDS = ["Very High", "High", "Medium", "Low", "Very Low"] as const;
const BAND_FLOORS = [85, 70, 50, 30, 0];

export const CONFIDENCES = ["high", "medium", "low", "none"] as const;
/** In fresh pieces of full weight. One source supplies three at most, so high needs three sources or more. */
const CONFIDENCE_FLOORS = [7.5, 2.5, 0.01, -Infinity];

export type ScoreBand = (typeof SCORE_BANDS)[number];
export type Confidence = (typeof CONFIDENCES)[number];

export function bandOf(score: number): ScoreBand {
  return SCORE_BANDS[BAND_FLOORS.findIndex((floor) => score >= floor)] ?? "Very Low";
}

export function confidenceOf(support: number): Confidence {
  return CONFIDENCES[CONFIDENCE_FLOORS.findIndex((floor) => support >= floor)] ?? "none";
}

/** Of the evidence that counts alone, so that nobody without weight can put words in it. */
function explain(level: ScoreBand, { positive, neutral, negative }: WindowCounts, lifetime: number): string {
  const counts = `${positive} positive, ${neutral} neutral and ${negative} negative events in the last 30 days`;
  return `${level} trust, with ${counts}${lifetime === 0 ? ", and none before" : ""}.`;
}

export interface Assessment {
  score: number;
  level: ScoreBand;
  explanation: string;
  confidence: Confidence;
  breakdown: { positive30d: number; neutral30d: number; negative30d: number; lifetimeEvents: number };
}

export type Sums = Pick<AgentTally, Kind | "count" | "ledgerSum" | "support" | "counted">;
export const NO_SUMS: Sums = { ...nothingCounted(), ledgerSum: 0, support: 0, counted: null };

type Counts = Omit<Counted, "voices">;

function withChain(ledger: Counts, chain: ChainSummary | null, start: number): Counts {
  const { count, positive, neutral, negative } = ledger;
  const counts = { count: count + (chain?.count ?? 0), positive, neutral, negative };
  for (const kind of KINDS) for (const time of chain?.times[kind] ?? []) if (time > start) counts[kind]++;
  return counts;
}

/** @param sums Its window counts must be as of `now`. */
export function assess(sums: Sums, chain: ChainSummary | null, now: Date): Assessment {
  const start = windowStartAt(now).getTime();
  const [all, counted] = [withChain(sums, chain, start), withChain(sums.counted ?? sums, chain, start)];

  const score = scoreOf(sums.ledgerSum + (chain?.sum ?? 0), now);
  const level = bandOf(score);
  return {
    score,
    level,
    explanation: explain(level, counted, counted.count),
    confidence: confidenceOf(decayed(sums.support + (chain?.support ?? 0), now)),
    breakdown: {
      positive30d: all.positive,
      neutral30d: all.neutral,
      negative30d: all.negative,
      lifetimeEvents: all.count,
    },
  };
}
