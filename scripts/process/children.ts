import { spawn, type SpawnOptions } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync } from "node:fs";
import type { Lifetime } from "./lifetime.ts";
import { type ProcessRef, refOf } from "./process-ref.js";
import { startWatchdog } from "./start-watchdog.js";

const PATIENCE_MS = 20_000;

export interface Child {
  pid: number | undefined;
  /** Resolves when it has ended, with its exit code if it has one. */
  exited: Promise<number | null>;
  stop(): Promise<void>;
}

export interface Family {
  watchdog?: ProcessRef;
  /** In the order in which they were started. */
  children: ProcessRef[];
}

export interface ChildOptions extends Pick<SpawnOptions, "cwd" | "env" | "uid" | "gid"> {
  /** Where its output goes. This process's own output if left out. */
  logFile?: string | undefined;
  /** Open files to pass on, as descriptors 3 and up. */
  descriptors?: number[];
}

/**
 * Starts other programs and sees to it that none outlives this process. Each gets its own process group, so that
 * Ctrl-C reaches only this process, which then stops them in order.
 */
export class Children {
  readonly #watchdog = startWatchdog("SIGINT");
  readonly #running = new Set<ProcessRef>();
  readonly #record: ((family: Family) => void) | undefined;

  /** @param record Hears of every change. */
  constructor(lifetime: Lifetime, record?: (family: Family) => void) {
    this.#record = record;
    lifetime.onStop(() => this.#watchdog.dismiss());
  }

  start(command: string, args: string[], { logFile, descriptors = [], ...options }: ChildOptions): Child {
    const output = logFile === undefined ? "inherit" : openSync(logFile, "a", 0o600);
    const spawned = spawn(command, args, {
      ...options,
      detached: true,
      stdio: ["ignore", output, output, ...descriptors],
    });
    if (output !== "inherit") closeSync(output);
    const ref = refOf(spawned.pid);
    if (ref) this.#running.add(ref);
    this.#announce();

    const child: Child = {
      pid: spawned.pid,
      exited: once(spawned, "exit")
        .catch(() => undefined)
        .then(() => {
          if (ref) this.#running.delete(ref);
          this.#announce();
          return spawned.exitCode;
        }),
      async stop() {
        // PostgreSQL, Anvil and Ponder all take SIGINT as "stop cleanly, now".
        spawned.kill("SIGINT");
        const force = setTimeout(() => spawned.kill("SIGKILL"), PATIENCE_MS);
        await child.exited;
        clearTimeout(force);
      },
    };
    return child;
  }

  #announce(): void {
    const children = [...this.#running];
    this.#watchdog.watch(children);
    this.#record?.({ watchdog: refOf(this.#watchdog.pid), children });
  }
}
