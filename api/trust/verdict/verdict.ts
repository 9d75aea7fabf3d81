import type { Standing } from "../standing/tables.ts";
import type { Judgement } from "./judge.ts";

export type Tone = "good" | "mixed" | "bad" | "unknown";

export interface Verdict {
  tone: Tone;
  label: string;
  reason: string;
}

/** A score below this is a poor record. */
export const POOR_SCORE = 35;
const GOOD_SCORE = 70;
const GOOD_TRUST_SCORE = 60;

/** One line for a person. The worst thing known comes first, and a good score needs evidence behind it. */
export function verdictOf(
  { score, confidence, barred, quarantined, incidentAt, record }: Judgement,
  standing: Pick<Standing, "status" | "reason">,
): Verdict {
  const verdict = (tone: Tone, label: string, reason: string): Verdict => ({ tone, label, reason });
  if (barred) return verdict("bad", "Barred", `The agent ${barred}.`);
  if (quarantined)
    return verdict(
      "bad",
      "Quarantined",
      `${standing.reason?.replace(/\.$/, "") ?? "It is quarantined under another spelling of its id"}.`,
    );
  if (score < POOR_SCORE) return verdict("bad", "Poor record", "Sources that count report mostly bad conduct.");
  if (incidentAt)
    return verdict("mixed", "Recent incident", "A source that counts reported something grave in the last 7 days.");
  if (score < 50) return verdict("mixed", "Be careful", "Sources that count report more bad conduct than good.");

  const isSupported = confidence === "medium" || confidence === "high";
  if (score >= GOOD_SCORE && isSupported)
    return verdict("good", "Good record", "Sources that count report good conduct, and enough of it.");
  if (record?.state === "active" && record.trustScore >= GOOD_TRUST_SCORE && confidence === "none")
    return verdict(
      "mixed",
      "Record on chain only",
      "It has a solid record on chain, but no source that counts has reported on it lately.",
    );
  return confidence === "none"
    ? verdict("unknown", "No record yet", "No source that counts has reported on it lately. Treat it as a stranger.")
    : verdict("mixed", "Some record", "What is known is not enough to rely on.");
}

export function toneOfScore(score: number): Tone {
  return score >= GOOD_SCORE ? "good" : score >= POOR_SCORE ? "mixed" : "bad";
}
