import type { VerdictLevel } from "../../sdk/src/enums.ts";
import { POOR_SCORE } from "../trust/index.ts";

export type Tone = "good" | "mixed" | "bad" | "unknown";

const TONES: Record<VerdictLevel, Tone> = {
  barred: "bad",
  poor: "bad",
  caution: "mixed",
  unknown: "unknown",
  fair: "mixed",
  good: "good",
};

export function toneOf(level: VerdictLevel): Tone {
  return TONES[level];
}

export function toneOfScore(score: number): Tone {
  return score >= 70 ? "good" : score >= POOR_SCORE ? "mixed" : "bad";
}
