import type { Overview } from "../../explorer/overview/overview.ts";
import { THRESHOLDS } from "../../gates/preflight/policy.ts";

export type Tone = "good" | "mixed" | "bad" | "unknown";

export interface Verdict {
  tone: Tone;
  label: string;
  reason: string;
}

const GOOD_SCORE = 70;
const GOOD_TRUST_SCORE = 60;

/** One line for a person. The worst thing known comes first, and a good score needs evidence behind it. */
export function verdictOf({ score, standing, onChain }: Overview, hasIncident: boolean): Verdict {
  const verdict = (tone: Tone, label: string, reason: string): Verdict => ({ tone, label, reason });
  if (standing.barredReason) return verdict("bad", "Barred", `${standing.barredReason}.`);
  if (standing.status === "quarantine") return verdict("bad", "Quarantined", `${standing.reason?.replace(/\.$/, "")}.`);
  if (score.value < THRESHOLDS.blockBelow)
    return verdict("bad", "Poor record", "Sources that count report mostly bad conduct.");
  if (hasIncident)
    return verdict("mixed", "Recent incident", "A source that counts reported something grave in the last 7 days.");
  if (score.value < 50) return verdict("mixed", "Be careful", "Sources that count report more bad conduct than good.");

  const isSupported = score.confidence === "medium" || score.confidence === "high";
  if (score.value >= GOOD_SCORE && isSupported)
    return verdict("good", "Good record", "Sources that count report good conduct, and enough of it.");
  if (onChain?.state === "active" && onChain.trustScore >= GOOD_TRUST_SCORE && score.confidence === "none")
    return verdict(
      "mixed",
      "Record on chain only",
      "It has a solid record on chain, but no source that counts has reported on it lately.",
    );
  return score.confidence === "none"
    ? verdict("unknown", "No record yet", "No source that counts has reported on it lately. Treat it as a stranger.")
    : verdict("mixed", "Some record", "What is known is not enough to rely on.");
}

export function toneOfScore(score: number): Tone {
  return score >= GOOD_SCORE ? "good" : score >= THRESHOLDS.blockBelow ? "mixed" : "bad";
}
