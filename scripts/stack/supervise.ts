import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { Child } from "../process/children.ts";
import type { Lifetime } from "../process/lifetime.ts";
import { SetupError } from "../settings/setup-error.ts";

export function stoppedError(name: string, logFile: string): SetupError {
  const lines = readFileSync(logFile, "utf8").trim().split("\n").slice(-8);
  const cause = lines.findLast((line) => /error|fatal|panic/i.test(line)) ?? lines.at(-1);
  return new SetupError(`${name} stopped${cause ? `: ${cause.trim().slice(0, 300)}` : ""}. Its log is ${logFile}.`);
}

/** Waits until a server answers `probe`. From then on, its end is the end of the stack. */
export async function superviseServer(
  server: { name: string; child: Child; logFile: string; probe: () => Promise<unknown> },
  lifetime: Lifetime,
): Promise<void> {
  const { name, child, logFile, probe } = server;
  lifetime.onStop(() => child.stop());
  void child.exited.then(() => lifetime.signal.aborted || lifetime.fail(stoppedError(name, logFile)));
  for (;;) {
    try {
      await probe();
      return;
    } catch {
      await sleep(50, undefined, { signal: lifetime.signal });
    }
  }
}
