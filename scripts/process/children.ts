import { type ChildProcess, spawn, type SpawnOptions } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync } from "node:fs";
import { join } from "node:path";
import type { Lifetime } from "./lifetime.ts";

const PATIENCE_MS = 20_000;
export const WATCHDOG = join(import.meta.dirname, "watchdog.js");

export interface Child {
  pid: number | undefined;
  /** Resolves when it has ended, with its exit code if it has one. */
  exited: Promise<number | null>;
  stop(): Promise<void>;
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
  readonly watchdog: ChildProcess;
  readonly #running = new Set<number>();

  constructor(lifetime: Lifetime) {
    this.watchdog = spawn(process.execPath, [WATCHDOG], { detached: true, stdio: ["pipe", "ignore", "ignore"] });
    this.watchdog.stdin?.on("error", () => undefined);
    const exited = once(this.watchdog, "exit");
    lifetime.onStop(() => {
      this.watchdog.stdin?.end();
      return exited;
    });
  }

  start(command: string, args: string[], { logFile, descriptors = [], ...options }: ChildOptions): Child {
    const output = logFile === undefined ? "inherit" : openSync(logFile, "a", 0o600);
    const spawned = spawn(command, args, {
      ...options,
      detached: true,
      stdio: ["ignore", output, output, ...descriptors],
    });
    if (output !== "inherit") closeSync(output);
    const { pid } = spawned;
    if (pid !== undefined) this.#running.add(pid);
    this.#tellWatchdog();

    const child: Child = {
      pid,
      exited: once(spawned, "exit")
        .catch(() => undefined)
        .then(() => {
          if (pid !== undefined) this.#running.delete(pid);
          this.#tellWatchdog();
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

  #tellWatchdog(): void {
    this.watchdog.stdin?.write(`${JSON.stringify([...this.#running])}\n`);
  }
}
