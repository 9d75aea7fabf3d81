import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { errorSummary } from "../../api/core/log.ts";
import type { Child } from "../process/children.ts";
import type { Lifetime } from "../process/lifetime.ts";
import { inTime, type Onlooker, type Sign } from "../process/step.ts";
import { SetupError } from "../settings/setup-error.ts";
import { isDiskFull } from "./disk.ts";
import { lastComplaintIn, lastLineOf } from "./log-file.ts";

const RELAUNCH_PAUSE_MS = 2000;

export interface Server {
  name: string;
  child: Child;
  logFile: string;
  probe: () => Promise<unknown>;
  /** For one that a full disk ends with nothing lost: its folder, and how to start it again. */
  recovery?: { folder: string; launch: () => Child };
}

export function stoppedError(name: string, logFile: string): SetupError {
  // A full disk takes no last words.
  const cause = isDiskFull(dirname(logFile))
    ? "the disk of DATA_DIR is full. Make room, and start again"
    : (lastComplaintIn(logFile) ?? lastLineOf(logFile));
  return new SetupError(`${name} stopped${cause ? `: ${cause}` : ""}. Its log is ${logFile}.`);
}

/** Starts a server, and waits until it answers `probe`. From then on, its end is the end of the stack. */
export async function superviseServer(
  server: Server,
  lifetime: Lifetime,
  tell: Onlooker["tell"] = console.error,
): Promise<void> {
  const { name, logFile, probe, recovery } = server;
  const { signal } = lifetime;
  let [child, hasAnswered] = [server.child, false];
  lifetime.onStop(() => child.stop());

  async function relaunchWhileFull(): Promise<never> {
    for (let lackedRoom = false; ;) {
      await child.exited;
      signal.throwIfAborted();
      if (!hasAnswered || !recovery || !(lackedRoom || isDiskFull(recovery.folder))) throw stoppedError(name, logFile);
      if (!lackedRoom) tell(`${name} stopped, as the disk of DATA_DIR is full. It starts again once there is room.`);
      await sleep(RELAUNCH_PAUSE_MS, undefined, { signal });
      lackedRoom = isDiskFull(recovery.folder);
      child = recovery.launch();
    }
  }
  relaunchWhileFull().catch((error: Error) => lifetime.fail(error));

  let failure = "no answer";
  async function answered(): Promise<void> {
    while (!hasAnswered) {
      await probe().then(
        () => (hasAnswered = true),
        (error: unknown) => (failure = errorSummary(error)),
      );
      if (!hasAnswered) await sleep(50, undefined, { signal });
    }
  }
  // A recovery after a crash reports its progress in the log.
  let lastLine = lastLineOf(logFile);
  const look = (): Sign => {
    const before = lastLine;
    lastLine = lastLineOf(logFile);
    return { isMoving: lastLine !== before && !lastComplaintIn(logFile), cause: `Its log is ${logFile} (${failure})` };
  };
  await inTime({ name: name.replace(/^The /, "the "), look }, { tell, signal }, answered());
}
