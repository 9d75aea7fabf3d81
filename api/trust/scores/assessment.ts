import type { WindowCounts } from "../evidence/tables.ts";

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
