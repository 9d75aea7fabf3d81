import { setTimeout as sleep } from "node:timers/promises";
import { SetupError } from "../settings/setup-error.ts";

const LIMIT_MS = 120_000;
const REMINDER_MS = { early: 15_000, late: 60_000 };
/** When the command is told to stop, a step has this long to end tidily. */
const GRACE_MS = 5000;

/** How a step that takes long is doing. */
export interface Sign {
  /** A sentence, without its full stop. */
  cause?: string | undefined;
  /** If so, its time limit starts anew. */
  isMoving?: boolean;
}

export interface Step {
  /** What is waited for, such as "PostgreSQL". */
  name: string;
  /** How long it may stand still. */
  limitMs?: number;
  look?: () => Sign | Promise<Sign>;
}

/** Who waits for a start. */
export interface Onlooker {
  tell: (message: string) => void;
  signal: AbortSignal;
}

/** Waits for one step of a start, says so while it takes long, and gives up on one that stands still. */
export async function inTime<Result>(step: Step, onlooker: Onlooker, work: Promise<Result>): Promise<Result> {
  const done = new AbortController();
  try {
    return await Promise.race([work, watch(step, onlooker, done.signal)]);
  } finally {
    done.abort();
  }
}

async function watch({ name, limitMs = LIMIT_MS, look }: Step, onlooker: Onlooker, done: AbortSignal): Promise<never> {
  const signal = AbortSignal.any([onlooker.signal, done]);
  const startedAt = performance.now();
  const since = (time: number): number => performance.now() - time;
  for (let movedAt = startedAt; ;) {
    const pause = since(startedAt) < LIMIT_MS ? REMINDER_MS.early : REMINDER_MS.late;
    if (!(await sleep(Math.min(pause, limitMs / 4), true, { signal }).catch(() => false))) break;
    const { cause, isMoving } = (await look?.()) ?? {};
    if (signal.aborted) break;
    if (isMoving) movedAt = performance.now();
    const account = `for ${name} after ${Math.round(since(startedAt) / 1000)} s${cause ? `. ${cause}` : ""}`;
    if (since(movedAt) >= limitMs) throw new SetupError(`Gave up waiting ${account}.`);
    onlooker.tell(`Still waiting ${account}...`);
  }
  await sleep(GRACE_MS, undefined, { signal: done });
  throw signal.reason;
}
