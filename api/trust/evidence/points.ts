import { DAY_MS } from "../../core/index.ts";
import type { Kind } from "./tables.ts";

const LISTED_EVENTS: ReadonlyMap<string, number> = new Map([
  ["completed_task_on_time", 8],
  ["payment_success", 10],
  ["verification_passed", 6],
  ["failed_payment", -12],
  ["security_flag", -20],
  ["abuse_report", -25],
  ["api_key_leak", -35],
]);

export const UNLISTED_POINTS: Record<Kind, number> = { positive: 5, neutral: 0, negative: -8 };

/** Evidence worth this or less, after weighting, is an incident. */
export const INCIDENT_POINTS = -20;
/** How long an incident is held against an agent. */
export const INCIDENT_MS = 7 * DAY_MS;

export function kindOf(points: number): Kind {
  return points > 0 ? "positive" : points < 0 ? "negative" : "neutral";
}

export function pointsOf(kind: Kind, eventType: string): number {
  return LISTED_EVENTS.get(eventType) ?? UNLISTED_POINTS[kind];
}

/** What a piece says of a dealing, if all that it has is its kind. */
export function outcomeOf(kind: Kind): { goodShare: number; badShare: number } {
  return { goodShare: Number(kind === "positive"), badShare: Number(kind === "negative") };
}
