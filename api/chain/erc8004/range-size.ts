const FIRST_SIZE = 1000;
/** An empty stretch may be followed by a busy one, whose answer must still fit in memory. */
const LARGEST_SIZE = 100_000;
const WANTED_LOGS = 5000;
/** After a refusal, this many answers come before a wider range is tried. */
const CALM_ANSWERS = 20;

/** How many blocks to ask for. Providers limit the blocks, the logs or the time, and no two word that alike. */
export class RangeSize {
  blocks: number;
  readonly #largest: number;
  #calmFor = 0;

  constructor(largest: number | undefined) {
    this.blocks = largest ?? FIRST_SIZE;
    this.#largest = largest ?? LARGEST_SIZE;
  }

  answered(blocks: number, logs: number): void {
    const mayGrow = --this.#calmFor < 0 && blocks === this.blocks;
    const fitting = Math.floor((blocks * WANTED_LOGS) / logs);
    this.blocks = Math.max(1, Math.min(this.blocks * (mayGrow ? 2 : 1), fitting, this.#largest));
  }

  /** Tells whether there is a narrower range to try. */
  refused(blocks: number): boolean {
    this.blocks = Math.ceil(blocks / 2);
    this.#calmFor = CALM_ANSWERS;
    return blocks > 1;
  }
}
