import { banCause, blamesOwnSide, mayBeReleased, quarantineCause, relapseCause } from "./rules.ts";
import type { Standing } from "./tables.ts";

type Next = [Standing["status"], Standing["cause"]];

export interface Occasion {
  /** The metrics that the present status was decided on. */
  before: Standing["metrics"];
  /** Whether feedback came or went, and not only weights changed. */
  hasNews: boolean;
  isForgiven: boolean;
  /** Whether staff have voided some of its feedback. What the rules decided on that must stand without it. */
  hasLostFeedback?: boolean;
  /** Only in the daily review. */
  mayBan: boolean;
}

/** Where an agent's metrics take it, and why. The admin's word is never undone here. */
export function nextStatus(
  { status, cause, isManual, metrics }: Standing,
  { before, hasNews, isForgiven, hasLostFeedback, mayBan }: Occasion,
): Next {
  const quarantined = (why: Standing["cause"] | undefined): Next => (why ? ["quarantine", why] : ["active", null]);

  if (status === "active") {
    // Only the admin can have let it be active with such metrics.
    const isPardoned = quarantineCause(before) !== undefined;
    return quarantined(isPardoned ? (hasNews ? relapseCause(before, metrics) : undefined) : quarantineCause(metrics));
  }
  const isInDoubt = (isForgiven && blamesOwnSide(cause)) || (hasLostFeedback && cause !== null);
  if (isInDoubt && !banCause(metrics)) return isManual ? ["quarantine", null] : quarantined(quarantineCause(metrics));
  if (status === "banned") return [status, cause];

  const ban = mayBan && banCause(metrics);
  if (ban) return ["banned", ban];
  return !isManual && mayBeReleased(metrics) ? ["active", null] : [status, cause];
}

/** What the status would be if those who passed for the agent's own side were strangers to it. */
export function statusWithoutOwnSide(row: Standing): Standing["status"] {
  if (!blamesOwnSide(row.cause)) return row.status;
  const metrics = { ...row.metrics, fraudPercentage: 0, selfRatingPercentage: 0 };
  return nextStatus({ ...row, metrics }, { before: metrics, hasNews: false, isForgiven: true, mayBan: false })[0];
}
