import { setTimeout as sleep } from "node:timers/promises";

const LONGEST_GAP_MS = 1000;
/** Each call after a refusal comes this much sooner than the last. */
const RECOVERY = 0.995;

/** Spaces out the calls to a provider. */
export class RateLimit {
  readonly #leastGapMs: number;
  #gapMs: number;
  #nextAt = 0;

  constructor(perSecond: number) {
    this.#leastGapMs = this.#gapMs = 1000 / perSecond;
  }

  get perSecond(): number {
    return 1000 / this.#gapMs;
  }

  /** How long a call would wait that came now. */
  get waitMs(): number {
    return Math.max(0, this.#nextAt - performance.now());
  }

  async turn(): Promise<void> {
    const { waitMs } = this;
    this.#nextAt = performance.now() + waitMs + this.#gapMs;
    this.#gapMs = Math.max(this.#leastGapMs, this.#gapMs * RECOVERY);
    if (waitMs >= 1) await sleep(waitMs);
  }

  /** After the provider has said that the calls are too many. */
  slowDown(): void {
    this.#gapMs = Math.min(LONGEST_GAP_MS, this.#gapMs * 2);
  }
}
