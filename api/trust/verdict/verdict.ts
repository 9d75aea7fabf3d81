import { meetsVerdict, VERDICT_LEVELS, type VerdictLevel } from "../../../sdk/src/enums.ts";
import type { Bar } from "../evidence/tables.ts";
import { LEAST_OUTCOMES, type Outcomes, sizeOf } from "../reliability/outcomes.ts";
import { type Reliability, reliabilityOf } from "../reliability/rate.ts";
import { BARS, type Restraint } from "./barred.ts";
import { type Finding, type Reason, reasonOf, type Tallied } from "./findings.ts";
import type { MissingToken } from "./missing-token.ts";

/** A score below these is grounds for `poor`, and for `caution`. */
export const POOR_SCORE = 35;
export const CAUTION_SCORE = 50;
/** Even the top of the interval is below these. */
const POOR_HIGH = 0.75;
const CAUTION_HIGH = 0.9;
/** Three failures, once they have faded for some hours. */
export const RECENT_FAILURES = 2.5;
export const PROVEN = { value: 0.95, low: 0.85, sources: 2 };

export const REASON_CODES = [
  ...(Object.keys(BARS) as Bar[]),
  ...(["quarantined", "low_score", "failure_rate"] as const),
  ...(["incident", "recent_failures", "no_evidence", "proven_record", "thin_record", "mixed_record"] as const),
  "no_such_token",
] as const;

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

/** A verdict in codes and figures, as it is stored. */
export interface Ruling {
  level: VerdictLevel;
  /** The gravest first. */
  findings: Finding[];
}

/** The product's answer. Nothing else decides what we make of an agent. */
export function rulingOf(grounds: Grounds): Ruling {
  const without = rulingFrom(grounds);
  if (!grounds.withOwnSide) return without;
  const withOwn = rulingFrom({ ...grounds, ...grounds.withOwnSide });
  // Between equal levels, the reasons go with the reliability that is shown.
  if (withOwn.level === without.level)
    return grounds.withOwnSide.reliability.value < grounds.reliability.value ? withOwn : without;
  return meetsVerdict(withOwn.level, without.level) ? without : withOwn;
}

export function inWords({ level, findings }: Ruling): Verdict {
  return { level, reasons: findings.map(reasonOf) };
}

export function verdictOf(grounds: Grounds): Verdict {
  return inWords(rulingOf(grounds));
}

function rulingFrom(grounds: Grounds): Ruling {
  const against = [...grounds.restraints.map(restraintFinding), ...warnings(grounds)];
  against.sort((a, b) => VERDICT_LEVELS.indexOf(a.level) - VERDICT_LEVELS.indexOf(b.level));
  const codes = against.map(({ code }) => code);
  const record = recordOf(grounds, !codes.includes("low_score") && wasBad(grounds));
  // A failure rate has said all that a mixed record would.
  const isSaid = !["proven_record", "no_such_token"].includes(record.code) && codes.includes("failure_rate");
  return { level: (against[0] ?? record).level, findings: isSaid ? against : [...against, record] };
}

function restraintFinding(restraint: Restraint): Finding {
  return { level: restraint.code === "quarantined" ? "poor" : "barred", ...restraint };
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
      ...tallied(outcomes),
    });

  const { recentGood: good, recentBad: bad } = outcomes;
  if (bad >= RECENT_FAILURES && reliabilityOf({ good, bad }).high < CAUTION_HIGH)
    findings.push({ level: "caution", code: "recent_failures", good, bad });
  if (incidentAt) findings.push({ level: "caution", code: "incident", at: incidentAt.getTime() });
  if (score < CAUTION_SCORE) {
    const [level, line] = score < POOR_SCORE ? (["poor", POOR_SCORE] as const) : (["caution", CAUTION_SCORE] as const);
    findings.push({ level, code: "low_score", score, line });
  } else if (hasNoTrustLeft) findings.push({ level: "caution", code: "low_score", isOnChain: true });
  return findings;
}

function recordOf(
  { missingToken, outcomes, reliability: { value, low, good, bad } }: Grounds,
  hasFaded: boolean,
): Finding {
  if (missingToken) return { level: "unknown", code: "no_such_token", ...missingToken };
  // A slight complaint must not lift an agent above one that nobody has heard of.
  if (good < LEAST_OUTCOMES || good < bad)
    return { level: "unknown", code: "no_evidence", known: good + bad < LEAST_OUTCOMES ? "nothing" : "little" };
  if (hasFaded) return { level: "unknown", code: "no_evidence", known: "faded" };

  const [{ sources }, isSure] = [outcomes, value >= PROVEN.value && low >= PROVEN.low];
  if (isSure && sources >= PROVEN.sources) return { level: "good", code: "proven_record", good, bad, sources };
  if (value < PROVEN.value && bad >= 0.5) return { level: "fair", code: "mixed_record", ...tallied(outcomes) };
  return { level: "fair", code: "thin_record", good, bad, sources, lacks: isSure ? "sources" : "dealings" };
}

function tallied({ good, bad, sources, critics }: Outcomes): Tallied {
  return { good, bad, sources, critics: sizeOf(critics) };
}
