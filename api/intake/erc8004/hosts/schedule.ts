import { DAY_MS } from "../../../core/index.ts";

const FIRST_RETRY_MS = 60_000;
/** So many times in a row a server's own Retry-After sets the next try, if it is sooner. */
const PROMPT_RETRIES = 3;

/** A proof outlasts so many tries that get no answer, which take about a week. */
export const FAILURES_FORGIVEN = 12;

/** @param failures In a row, the last try included. */
export function nextTryAt(now: Date, failures: number, pauseMs: number | undefined): Date {
  const backOffMs = failures === 0 ? DAY_MS : Math.min(DAY_MS, FIRST_RETRY_MS * 4 ** (failures - 1));
  const waitMs = pauseMs === undefined ? backOffMs : Math.max(pauseMs, failures > PROMPT_RETRIES ? backOffMs : 0);
  return new Date(now.getTime() + waitMs);
}
