import { AUTONOMY_LEVELS, type AutonomyLevel } from "../enums.ts";
import { auditPointsAt, isDelegated, scoreAt, type Standing, troughTime } from "./score.ts";

export const LEVEL_REQUIREMENTS = {
  Intern: { score: 0, actions: 0, auditPoints: 0 },
  Junior: { score: 60, actions: 100, auditPoints: 0 },
  Senior: { score: 80, actions: 1000, auditPoints: 0 },
  Principal: { score: 90, actions: 5000, auditPoints: 10 },
} as const satisfies Record<AutonomyLevel, object>;

/** How long after a suspension ends an agent cannot meet any level above Intern. */
export const PROBATION_SECONDS = 30 * 86_400;

export const REQUIREMENTS = ["state", "suspension", "score", "actions", "safetyAudit"] as const;

export interface UnmetRequirement {
  requirement: (typeof REQUIREMENTS)[number];
  required: number | string;
  actual: number | string;
  message: string;
}

/** The contract's `autonomy` at a time that is not before the last write. A dip on the way there counts. */
export function levelAt(standing: Standing, time: number): AutonomyLevel {
  const stored = AUTONOMY_LEVELS.indexOf(standing.storedLevel);
  if (stored === 0 || outranksSanction(standing, time)) return "Intern";
  const lowest = lowestCeiling(standing, time);
  if (lowest >= stored) return standing.storedLevel;

  // A drop while not in good standing goes all the way, since no higher level is met.
  const droppedInGoodStanding =
    inGoodStanding(standing, standing.updatedAt) ||
    (inGoodStanding(standing, time) && lowestCeiling(standing, standing.probationEndsAt - 1) >= stored);
  return (droppedInGoodStanding && AUTONOMY_LEVELS[lowest]) || "Intern";
}

/** What stands between an agent and `level`, apart from the operator's approval. */
export function unmetRequirements(standing: Standing, level: AutonomyLevel, time: number): UnmetRequirement[] {
  if (level === "Intern") return [];
  const unmet: UnmetRequirement[] = [];
  const { state, probationEndsAt } = standing;
  if (state !== "active") {
    unmet.push({ requirement: "state", required: "active", actual: state, message: `must be active, and is ${state}` });
  }
  if (time < probationEndsAt) {
    const required = PROBATION_SECONDS / 86_400;
    const actual = Math.floor((time - probationEndsAt + PROBATION_SECONDS) / 86_400);
    const message = `needs ${required} days without a suspension, and has ${actual}`;
    unmet.push({ requirement: "suspension", required, actual, message });
  }
  const needs = LEVEL_REQUIREMENTS[level];
  const counts = [
    ["score", needs.score, scoreAt(standing, time), `a trust score of ${needs.score}`],
    ["actions", needs.actions, standing.totalActions, `${needs.actions} actions`],
    ["safetyAudit", needs.auditPoints, auditPointsAt(standing, time), `a safety audit of ${needs.auditPoints} points`],
  ] as const;
  for (const [requirement, required, actual, what] of counts) {
    if (actual < required) unmet.push({ requirement, required, actual, message: `needs ${what}, and has ${actual}` });
  }
  return unmet;
}

/** Version 1 let an agent keep its level through a suspension and the 30 days after. */
function outranksSanction({ state, updatedAt, probationEndsAt, rulesSince }: Standing, time: number): boolean {
  return time >= rulesSince && (state === "suspended" || Math.max(updatedAt, rulesSince) < probationEndsAt);
}

function inGoodStanding(standing: Standing, time: number): boolean {
  return standing.state === "active" && time >= standing.probationEndsAt;
}

/** Between two writes the score is lowest at the end, right after a seat ends, or in the trough. */
function lowestCeiling(standing: Standing, until: number): number {
  const trough = isDelegated(standing) ? [] : [troughTime(standing), troughTime(standing) + 1];
  const ceilings = [until, ...standing.seats.map((seat) => seat.endsAt), ...trough]
    .filter((time) => time >= standing.updatedAt && time <= until)
    .map((time) => {
      const [score, audit] = [scoreAt(standing, time), auditPointsAt(standing, time)];
      const met = Object.values(LEVEL_REQUIREMENTS).filter(
        (needs) => score >= needs.score && audit >= needs.auditPoints,
      );
      return met.length - 1;
    });
  return Math.min(...ceilings);
}
