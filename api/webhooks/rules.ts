import { retryAfterMs } from "../../sdk/src/rest/retry-after.ts";

const [MINUTE, HOUR] = [60, 3600];

/** The schedule that Standard Webhooks advises, with two more early tries for a receiver that is only restarting. */
const RETRY_SECONDS = [
  5,
  15,
  MINUTE,
  5 * MINUTE,
  30 * MINUTE,
  2 * HOUR,
  5 * HOUR,
  10 * HOUR,
  14 * HOUR,
  20 * HOUR,
  24 * HOUR,
];
const JITTER = 0.1;

export const COOLDOWN_MS = HOUR * 1000;
export const TIMEOUT_MS = 5000;
/** The receiver says that it wants no more. */
export const GONE = 410;

export function crosses(
  threshold: number,
  { previousScore, score }: { previousScore: number; score: number },
): boolean {
  return previousScore > threshold && score <= threshold;
}

export function isSuccess(status: number): boolean {
  return status >= 200 && status < 300;
}

/**
 * Seconds until the next try, or null if there is none.
 * @param failures How many tries have failed, this one included.
 * @param chance From 0 to 1. It spreads out the retries of messages that failed together.
 */
export function retryDelay(failures: number, retryAfter: string | undefined, chance: number, now: Date): number | null {
  const scheduled = RETRY_SECONDS[failures - 1];
  if (scheduled === undefined) return null;
  const asked = Math.min((retryAfterMs(retryAfter, now) ?? 0) / 1000, 24 * HOUR);
  return Math.max(scheduled * (1 + JITTER * chance), asked);
}
