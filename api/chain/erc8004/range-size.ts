import type { BlockRange } from "../reader/block-range.ts";

const FIRST_SIZE = 1000;
/** An empty stretch may be followed by a busy one, whose answers must still fit in memory. */
const LARGEST_SIZE = 100_000;
const WANTED_LOGS = 5000;
/** After a refusal, this many batches come before a wider range is tried. */
const CALM_BATCHES = 20;

/** How many blocks to ask one provider for. They limit the blocks, the logs or the time, and no two word that alike. */
export class RangeSize {
  /** The blocks of one batch, which is read by one call or by several at once. */
  #batch: number;
  readonly #setLimit: number | undefined;
  #widestAnswered = 0;
  #narrowestRefused = Infinity;
  #answersSinceRefusal = 0;

  constructor(setLimit: number | undefined) {
    this.#batch = setLimit ?? FIRST_SIZE;
    this.#setLimit = setLimit;
  }

  /** The most blocks in one call, once the provider's limit has been found to within a tenth. */
  get limit(): number | undefined {
    const widest = this.#widestAnswered;
    const isFound = widest === this.#setLimit || this.#narrowestRefused - widest <= Math.max(1, widest / 10);
    return isFound && widest > 0 ? widest : undefined;
  }

  /** The ranges of the next batch. There is only one while a width is being tried. */
  plan(from: number, upTo: number, mostRanges: number): BlockRange[] {
    const width = Math.min(this.#batch, this.#setLimit ?? Infinity, this.#nextWidth());
    const fitting = Math.min(mostRanges, Math.floor(this.#batch / width), Math.ceil((upTo - from + 1) / width));
    return Array.from({ length: width > this.#widestAnswered ? 1 : fitting }, (_, index) => {
      const start = from + index * width;
      return { from: start, to: Math.min(upTo, start + width - 1) };
    });
  }

  /** @param width Of the batch's widest range. */
  answered(width: number, blocks: number, logs: number): void {
    this.#widestAnswered = Math.max(this.#widestAnswered, width);
    if (width >= this.#narrowestRefused) this.#narrowestRefused = Infinity;
    this.#answersSinceRefusal++;
    const fitting = Math.floor((blocks * WANTED_LOGS) / logs);
    const largest = Math.max(LARGEST_SIZE, this.#setLimit ?? 0);
    this.#batch = Math.max(1, Math.min(Math.max(this.#batch, blocks * 2), fitting, largest));
  }

  /** Tells whether there is a narrower range to try. */
  refused(width: number): boolean {
    this.#narrowestRefused = Math.max(2, Math.min(this.#narrowestRefused, width));
    // A limit on logs or time is reached at fewer blocks where the chain is busy.
    if (width <= this.#widestAnswered) this.#widestAnswered = 0;
    this.#answersSinceRefusal = 0;
    return width > 1;
  }

  #nextWidth(): number {
    const [widest, refused, { limit }] = [this.#widestAnswered, this.#narrowestRefused, this];
    if (refused === Infinity) return Math.max(FIRST_SIZE, this.#setLimit ?? widest * 2);
    if (limit === undefined) return Math.floor((widest + refused) / 2);
    return this.#answersSinceRefusal < CALM_BATCHES ? limit : refused;
  }
}
