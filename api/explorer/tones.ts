import type { VerdictLevel } from "../../sdk/src/enums.ts";

export type Tone = "good" | "fair" | "mixed" | "bad" | "unknown";

/** Only the verdict colours an agent. No score has a colour of its own, since it could then say otherwise. */
export const TONES: Record<VerdictLevel, Tone> = {
  barred: "bad",
  poor: "bad",
  caution: "mixed",
  unknown: "unknown",
  fair: "fair",
  good: "good",
};

export function isWarning(level: VerdictLevel): boolean {
  return level === "barred" || level === "poor" || level === "caution";
}
