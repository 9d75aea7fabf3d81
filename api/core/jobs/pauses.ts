import { setTimeout as sleep } from "node:timers/promises";

/** Short enough that reads do not become stale meanwhile. */
const DOZING_PAUSE_MS = 3000;

/** The pauses of a process's loops. They grow long while no request comes, and the next request ends them. */
export class Pauses {
  readonly #dozesAfterMs: number;
  #rousedAt = performance.now();
  #rousing = new AbortController();

  constructor(dozesAfterMs = Infinity) {
    this.#dozesAfterMs = dozesAfterMs;
  }

  get #isDozing(): boolean {
    return performance.now() - this.#rousedAt > this.#dozesAfterMs;
  }

  rouse(): void {
    if (this.#isDozing) {
      this.#rousing.abort();
      this.#rousing = new AbortController();
    }
    this.#rousedAt = performance.now();
  }

  /** Whoever aborts `stopping` must also rouse. */
  async take(ms: number, stopping: AbortSignal): Promise<void> {
    const pause = this.#isDozing
      ? sleep(Math.max(ms, DOZING_PAUSE_MS), undefined, { signal: this.#rousing.signal })
      : sleep(ms, undefined, { signal: stopping });
    await pause.catch(() => undefined);
  }
}
