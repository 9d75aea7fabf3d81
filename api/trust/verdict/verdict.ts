import { meetsVerdict, VERDICT_LEVELS, type VerdictLevel } from "../../../sdk/src/enums.ts";
import { DAY_MS } from "../../core/index.ts";
import { INCIDENT_MS } from "../evidence/points.ts";
import type { Bar } from "../evidence/tables.ts";
import { LEAST_OUTCOMES, type Outcomes, sizeOf } from "../reliability/outcomes.ts";
import { type Reliability, reliabilityOf } from "../reliability/rate.ts";
import { BARS, type Restraint, textOfRestraint } from "./barred.ts";
import type { MissingToken } from "./missing-token.ts";

/** A score below these is grounds for `poor`, and for `caution`. */
export const POOR_SCORE = 35;
export const CAUTION_SCORE = 50;
/** Even the top of the interval is below these. */
const POOR_HIGH = 0.75;
const CAUTION_HIGH = 0.9;
/** Three failures, once they have faded for some hours. */
export const RECENT_FAILURES = 2.5;
const PROVEN = { value: 0.95, low: 0.85, sources: 2 };

export const REASON_CODES = [
  ...(Object.keys(BARS) as Bar[]),
  ...(["quarantined", "low_score", "failure_rate"] as const),
  ...(["incident", "recent_failures", "no_evidence", "proven_record", "thin_record", "mixed_record"] as const),
  "no_such_token",
] as const;

export interface Reason {
  code: (typeof REASON_CODES)[number];
  text: string;
  /** The other spelling of the id that a bar or quarantine was decided about. */
  under?: string | undefined;
}

export interface Verdict {
  level: VerdictLevel;
  /** All that apply, the gravest first. */
  reasons: Reason[];
}

export interface Dealings {
  outcomes: Outcomes;
  reliability: Reliability;
  /** The same record, less the fading since its last good outcome. */
  atLastGood?: { good: number; bad: number; score: number };
}

/** All that a verdict rests on. Its own dealings are those that others than the agent's own side reported. */
export interface Grounds extends Dealings {
  withOwnSide?: Dealings | undefined;
  restraints: Restraint[];
  score: number;
  /** Whether its own record on chain has a trust score of 0. */
  hasNoTrustLeft?: boolean | undefined;
  /** Of the last incident, while that is held against the agent. */
  incidentAt: Date | null;
  missingToken?: MissingToken | undefined;
}

const GROUPED = new Intl.NumberFormat("en-US");

type Finding = Reason & { level: VerdictLevel };

/** The product's answer. Nothing else decides what we make of an agent. */
export function verdictOf(grounds: Grounds): Verdict {
  const without = verdictFrom(grounds);
  if (!grounds.withOwnSide) return without;
  const withOwn = verdictFrom({ ...grounds, ...grounds.withOwnSide });
  // Between equal levels, the reasons go with the reliability that is shown.
  if (withOwn.level === without.level)
    return grounds.withOwnSide.reliability.value < grounds.reliability.value ? withOwn : without;
  return meetsVerdict(withOwn.level, without.level) ? without : withOwn;
}

function verdictFrom(grounds: Grounds): Verdict {
  const against = [...grounds.restraints.map(restraintFinding), ...warnings(grounds)];
  against.sort((a, b) => VERDICT_LEVELS.indexOf(a.level) - VERDICT_LEVELS.indexOf(b.level));
  const says = (code: Reason["code"]): boolean => against.some((finding) => finding.code === code);
  const record = recordOf(grounds, !says("low_score") && wasBad(grounds));
  // A failure rate has said all that a mixed record would.
  const isSaid = !["proven_record", "no_such_token"].includes(record.code) && says("failure_rate");
  const findings = isSaid ? against : [...against, record];
  return { level: (against[0] ?? record).level, reasons: findings.map(({ level, ...reason }) => reason) };
}

function restraintFinding(restraint: Restraint): Finding {
  const { code, under } = restraint;
  const text = `The agent ${textOfRestraint(restraint)}.`;
  return { level: code === "quarantined" ? "poor" : "barred", code, text, ...(under !== undefined && { under }) };
}

/** Fading widens the interval and lifts the score, which alone must not make a bad record a fair one. */
function wasBad({ atLastGood: then }: Grounds): boolean {
  if (!then) return false;
  // `high` is never below the share that went well, and is slow to work out.
  return (
    then.score < CAUTION_SCORE ||
    (then.good < CAUTION_HIGH * (then.good + then.bad) && reliabilityOf(then).high < CAUTION_HIGH)
  );
}

function warnings({ score, hasNoTrustLeft, incidentAt, outcomes, reliability }: Grounds): Finding[] {
  const findings: Finding[] = [];
  if (reliability.high < CAUTION_HIGH)
    findings.push({
      level: reliability.high < POOR_HIGH ? "poor" : "caution",
      code: "failure_rate",
      text: failuresIn(outcomes),
    });

  const { recentGood: good, recentBad: bad } = outcomes;
  if (bad >= RECENT_FAILURES && reliabilityOf({ good, bad }).high < CAUTION_HIGH) {
    const text = `Failed about ${Math.round(bad)} of ${dealings(good + bad)} in the last day or so.`;
    findings.push({ level: "caution", code: "recent_failures", text });
  }
  if (incidentAt) {
    const text = `A source that counts reported a grave incident on ${incidentAt.toISOString().slice(0, 10)}, within the last ${INCIDENT_MS / DAY_MS} days.`;
    findings.push({ level: "caution", code: "incident", text });
  }
  if (score < CAUTION_SCORE) {
    const [level, line] = score < POOR_SCORE ? (["poor", POOR_SCORE] as const) : (["caution", CAUTION_SCORE] as const);
    findings.push({
      level,
      code: "low_score",
      text: `Its score for recent conduct is ${score}, which is below ${line}.`,
    });
  } else if (hasNoTrustLeft) {
    findings.push({ level: "caution", code: "low_score", text: "Its trust score on chain has fallen to 0." });
  }
  return findings;
}

function recordOf(
  { missingToken, outcomes, reliability: { value, low, good, bad } }: Grounds,
  hasFaded: boolean,
): Finding {
  if (missingToken) {
    const text = `There is no such token in the ERC-8004 registry of ${missingToken.chain}, as of block ${GROUPED.format(missingToken.block)}.`;
    return { level: "unknown", code: "no_such_token", text };
  }
  // A slight complaint must not lift an agent above one that nobody has heard of.
  if (good < LEAST_OUTCOMES || good < bad) {
    const text =
      good + bad < LEAST_OUTCOMES
        ? "No source that counts has reported on a dealing with it."
        : "What little is known of its dealings does not speak for it.";
    return { level: "unknown", code: "no_evidence", text };
  }
  if (hasFaded) {
    const text = "Its record was bad, and has only faded. No source that counts has reported a good dealing since.";
    return { level: "unknown", code: "no_evidence", text };
  }
  const wentWell = `${percent(good / (good + bad))} of about ${dealings(good + bad, "recent ")} went well${bySources(outcomes.sources)}`;
  if (value >= PROVEN.value && low >= PROVEN.low && outcomes.sources >= PROVEN.sources)
    return { level: "good", code: "proven_record", text: `${wentWell}.` };
  if (value < PROVEN.value && bad >= 0.5) return { level: "fair", code: "mixed_record", text: failuresIn(outcomes) };

  const lack =
    low < PROVEN.low || value < PROVEN.value
      ? "That is too few to rely on."
      : outcomes.sources > 0
        ? "A second source would have to agree."
        : "Two sources would have to speak for it anew.";
  return { level: "fair", code: "thin_record", text: `${wentWell}. ${lack}` };
}

function failuresIn({ good, bad, critics, sources }: Outcomes): string {
  // Otherwise it could be read as if these had reported all the dealings.
  const byCritics =
    sizeOf(critics) < sources ? bySources(sizeOf(critics), "with the failures reported ") : bySources(sizeOf(critics));
  return `Failed ${percent(bad / (good + bad))} of about ${dealings(good + bad, "recent ")}${byCritics}.`;
}

function dealings(count: number, kind = ""): string {
  const whole = Math.max(1, Math.round(count));
  return `${GROUPED.format(whole)} ${kind}dealing${whole === 1 ? "" : "s"}`;
}

function bySources(count: number, lead = ""): string {
  return count === 0 ? "" : `, ${lead}by ${count === 1 ? "one source" : `${count} independent sources`}`;
}

/** Never 100% or 0% for what is not all or nothing. */
function percent(share: number): string {
  const isWhole = share < 1e-4 || share > 1 - 1e-4;
  return `${isWhole ? Math.round(share) * 100 : Math.min(99, Math.max(1, Math.round(share * 100)))}%`;
}
