import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { isDatabaseUnreachable } from "../../api/core/database/database.ts";
import { errorSummary } from "../../api/core/log.ts";
import { SetupError } from "../settings/setup-error.ts";

const LONGEST_PAUSE_MS = 5000;
const REMINDER_MS = 60_000;

/** The node or the database is not there, though the setting may well be right. */
export class AwayError extends SetupError {}

/** Tries until what is away is back, and says so meanwhile. */
export async function whenBack<Result>(
  log: Logger,
  signal: AbortSignal,
  start: () => Promise<Result>,
): Promise<Result> {
  let toldAt = -Infinity;
  for (let pause = 250; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    try {
      return await start();
    } catch (error) {
      if (!(error instanceof AwayError || isDatabaseUnreachable(error))) throw error;
      if (performance.now() - toldAt > REMINDER_MS) {
        log.warn(`Waiting to start. ${errorSummary(error)}`);
        toldAt = performance.now();
      }
    }
    await sleep(pause, undefined, { signal });
  }
}
