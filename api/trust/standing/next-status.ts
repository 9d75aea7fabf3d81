import {
  banReason,
  blamesOwnSide,
  mayBeReleased,
  type Metrics,
  quarantineReason,
  relapseReason,
  type Status,
} from "./rules.ts";
import type { Standing } from "./tables.ts";

export interface Occasion {
  /** The metrics that the present status was decided on. */
  before: Metrics;
  /** Whether feedback came or went, and not only weights changed. */
  hasNews: boolean;
  isForgiven: boolean;
  /** Only in the daily review. */
  mayBan: boolean;
}

/** Where an agent's metrics take it, and why. The admin's word is never undone here. */
export function nextStatus(
  { status, reason, isManual, metrics }: Pick<Standing, "status" | "reason" | "isManual" | "metrics">,
  { before, hasNews, isForgiven, mayBan }: Occasion,
): [Status, reason: string | null] {
  const quarantined = (why: string | undefined): [Status, string | null] =>
    why ? ["quarantine", why] : ["active", null];

  if (status === "active") {
    // Only the admin can have let it be active with such metrics.
    const isPardoned = quarantineReason(before) !== undefined;
    return quarantined(isPardoned ? (hasNews ? relapseReason(before, metrics) : undefined) : quarantineReason(metrics));
  }
  if (isForgiven && blamesOwnSide(reason) && !banReason(metrics))
    return quarantined(isManual ? "The admin has quarantined it" : quarantineReason(metrics));
  if (status === "banned") return [status, reason];

  const ban = mayBan && banReason(metrics);
  if (ban) return ["banned", ban];
  return !isManual && mayBeReleased(metrics) ? ["active", null] : [status, reason];
}
