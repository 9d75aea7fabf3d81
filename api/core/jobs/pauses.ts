import { setTimeout as sleep } from "node:timers/promises";

const DOZING_PAUSE_MS = 20_000;

/** The pauses of a process's loops. They grow long while no request or block comes, and the next one ends them. */
export class Pauses {
  readonly #dozesAfterMs: number;
  #awakeUntil: number;
  #rousing = new AbortController();

  /** @param dozesAfterMs Only for a process that is the one API and the one worker, and so sees every request. */
  constructor(dozesAfterMs = Infinity) {
    this.#dozesAfterMs = dozesAfterMs;
    this.#awakeUntil = performance.now() + dozesAfterMs;
  }

  get mayDoze(): boolean {
    return this.#dozesAfterMs !== Infinity;
  }

  get #isDozing(): boolean {
    return performance.now() > this.#awakeUntil;
  }

  rouse(forMs = this.#dozesAfterMs): void {
    if (this.#isDozing) {
      this.#rousing.abort();
      this.#rousing = new AbortController();
    }
    this.#awakeUntil = Math.max(this.#awakeUntil, performance.now() + forMs);
  }

  /** Whoever aborts `stopping` must also rouse. */
  async take(ms: number, stopping: AbortSignal, dozingMs = DOZING_PAUSE_MS): Promise<void> {
    const pause = this.#isDozing
      ? sleep(Math.max(ms, dozingMs), undefined, { signal: this.#rousing.signal })
      : sleep(ms, undefined, { signal: stopping });
    await pause.catch(() => undefined);
  }
}
