import type { Db, Jobs } from "../../core/index.ts";
import type { Chain } from "./chain.ts";
import { awaitIndex, type IndexStatus } from "./index-status.ts";

const LEAST_PAUSE_MS = 1000;
/** One slow block is no reason to warn. */
const PATIENCE_IN_PAUSES = 5;

/** Knows whether the index still mirrors the chain, so that a read can say so without asking the node. */
export class Freshness {
  /** What the last look that reached both the node and the database found. */
  last: IndexStatus | undefined;
  readonly #db: Db;
  readonly #chain: Chain;
  readonly #pauseMs: number;
  #freshUntil = -Infinity;

  constructor(db: Db, chain: Chain) {
    this.#db = db;
    this.#chain = chain;
    this.#pauseMs = Math.max(LEAST_PAUSE_MS, chain.settings.pollIntervalMs);
  }

  get isStale(): boolean {
    return performance.now() > this.#freshUntil;
  }

  /** Resolves after the first look, whatever it found. */
  async watch(jobs: Jobs): Promise<void> {
    const first = Promise.withResolvers<void>();
    jobs.loop("freshness", this.#pauseMs, () => this.look("shared").finally(first.resolve));
    await first.promise;
  }

  async look(look: "now" | "shared" = "now"): Promise<IndexStatus> {
    const status = await awaitIndex(this.#db, this.#chain, look).catch((error: unknown) => {
      this.#freshUntil = -Infinity;
      throw error;
    });
    // An indexer that restarts first goes back to its last final block.
    const hasGoneBack = (status.indexedBlock ?? -1) < (this.last?.indexedBlock ?? -1);
    if (status.caughtUp) this.#freshUntil = performance.now() + this.#pauseMs * PATIENCE_IN_PAUSES;
    else if (hasGoneBack || status.isHeadLost) this.#freshUntil = -Infinity;
    return (this.last = status);
  }
}
