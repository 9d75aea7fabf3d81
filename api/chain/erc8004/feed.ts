import type { Hex } from "viem";
import { errorSummary, type Platform } from "../../core/index.ts";
import { Chain, hashAt } from "../reader/chain.ts";
import type { BlockRef } from "../reader/known-head.ts";
import { blocksIn } from "../reader/rhythm.ts";
import type { Reached } from "./cursor.ts";
import type { RawLog } from "./decode.ts";
import { type Erc8004Log, LogReader, type Range } from "./log-reader.ts";
import { settleOrigin } from "./origin.ts";
import type { Erc8004Settings, Erc8004Source } from "./settings.ts";
import type { ChainRow } from "./tables.ts";

/** The pace is that of about the last minute, since logs are not spread evenly over a chain. */
const PACE_MEMORY_MS = 60_000;

/** The nodes could not be read. Its message names no more of a URL than the host. */
export class FeedError extends Error {}

export type Next =
  | { isUndone: true }
  | {
      isUndone: false;
      head: Reached;
      /** Undefined if no further block has its confirmations. */
      range: Range | undefined;
      /** Whether nothing is left to read after it. */
      isLevel: boolean;
    };

/** Gives what a node is asked, or else a {@link FeedError}. A node that hangs does not hold up a stop. */
export function fromNodes<Result>(signal: AbortSignal, ask: () => Promise<Result>): Promise<Result> {
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(signal.reason as Error);
    signal.addEventListener("abort", stop);
    ask()
      .then(resolve, (error: unknown) => reject(new FeedError(errorSummary(error))))
      .finally(() => signal.removeEventListener("abort", stop));
  });
}

/** All that one chain's follower asks of its nodes: what comes next, and whether what it has read still stands. */
export class Erc8004Feed {
  readonly settings: Erc8004Settings;
  readonly #source: Erc8004Source;
  readonly #signal: AbortSignal;
  readonly #chain: Chain;
  readonly #reader: LogReader;
  readonly #settleOrigin: () => Promise<string>;
  #origin: string | undefined;
  /** The head at which all that was read was last seen to stand. */
  #checkedAt: Hex | undefined;
  #pace = { block: 0, at: 0, blocks: 0, ms: 0 };

  constructor(
    source: Erc8004Source,
    settings: Erc8004Settings,
    { db, log }: Pick<Platform, "db" | "log">,
    signal: AbortSignal,
  ) {
    this.settings = settings;
    this.#source = source;
    this.#signal = signal;
    this.#chain = new Chain(settings.chain, { db, log });
    this.#reader = new LogReader(this.#chain.nodes, settings, signal);
    this.#settleOrigin = () => settleOrigin(db, this.#chain, settings);
  }

  /** Nothing is read, or taken back, until the node has been found to be of the right chain. */
  async origin(): Promise<string> {
    this.#origin ??= await fromNodes<string>(this.#signal, () => this.#source.check().then(this.#settleOrigin));
    return this.#origin;
  }

  /** @param lastLog The block of the newest applied log. */
  after(position: ChainRow, lastLog: BlockRef | undefined): Promise<Next> {
    return fromNodes(this.#signal, async () => {
      const next = await this.#after(position, lastLog);
      if (!next.isUndone) return next;
      this.#checkedAt = undefined;
      // The new branch may be shorter. Or the URL now leads to another chain, which undoes nothing.
      await this.#chain.watch?.forget();
      await this.#source.check();
      return next;
    });
  }

  understand(logs: RawLog[]): Promise<Erc8004Log[]> {
    return fromNodes(this.#signal, () => this.#reader.understand(logs));
  }

  /** By one answer, which is enough once a reorg is certain. */
  isReplaced({ blockNumber, blockHash }: BlockRef): Promise<boolean> {
    return fromNodes(this.#signal, async () => {
      const shown = await hashAt(this.#chain.client, blockNumber);
      return shown === undefined ? this.#chain.isDevelopment : shown !== blockHash;
    });
  }

  /** Blocks a second, once the last range has been applied up to this block. */
  paceAt(block: number): number {
    const pace = this.#pace;
    const ms = performance.now() - pace.at;
    const kept = Math.exp(-ms / PACE_MEMORY_MS);
    pace.blocks = pace.blocks * kept + block - pace.block;
    pace.ms = pace.ms * kept + ms;
    return (pace.blocks / pace.ms) * 1000;
  }

  async #after({ block, blockHash, headBlock: notedHead }: ChainRow, lastLog: BlockRef | undefined): Promise<Next> {
    const chain = this.#chain;
    const { startBlock } = this.settings;
    const from = Math.max(startBlock, (block ?? -1) + 1);
    Object.assign(this.#pace, { block: from - 1, at: performance.now() });
    // The newest block that anything applied rests on. If it stands, so does all before it.
    const tip =
      block !== null && blockHash && block >= (lastLog?.blockNumber ?? 0) ? { blockNumber: block, blockHash } : lastLog;

    // A re-index also forgets a height that a node once showed and the chain never had.
    if (block === null) await chain.watch?.forget();
    const head = await chain.head("shared");
    const { blockNumber: headBlock } = head;
    if (!(head.isLevel || head.isStuck) || headBlock < (tip?.blockNumber ?? 0)) {
      // A lower head is a node that knows less, unless it has another block in place of one that was read.
      if (await this.#isUndone(chain.isDevelopment ? tip : lastLog)) return { isUndone: true };
      const known = Math.max(headBlock, tip?.blockNumber ?? 0);
      throw new Error(`The RPC node is away, or behind the chain, which has reached at least block ${known}.`);
    }

    const confirmations = blocksIn(this.settings.confirmations, head.blockMs);
    const upTo = headBlock - confirmations;
    // What a stuck node has is still worth reading.
    if (head.isStuck && from > upTo)
      throw new Error(
        `The RPC node is stuck at block ${headBlock}, or far behind, though the chain made blocks steadily.`,
      );
    const range = from <= upTo ? await this.#reader.read(from, upTo, tip?.blockNumber === from - 1) : undefined;
    // Another worker may have been here. On a chain that moves, the next head brings the next check anyway.
    const isChecked = head.blockHash === this.#checkedAt || (head.blockMs > 0 && notedHead === headBlock);
    const needsCheck = range !== undefined || !isChecked;
    // After the range, so that a reorg in between cannot join two branches.
    if (tip && needsCheck && !(await chain.hasBlock(tip))) {
      if (await this.#isUndone(tip)) return { isUndone: true };
      throw new Error(`The RPC node lacks block ${tip.blockNumber}. It is behind, or has pruned it.`);
    }
    if (needsCheck) this.#checkedAt = head.blockHash;
    const isLevel = !head.isStuck && (range?.blockNumber ?? upTo) === upTo;
    return { isUndone: false, head: { headBlock, confirmations }, range, isLevel };
  }

  async #isUndone(block: BlockRef | undefined): Promise<boolean> {
    return block !== undefined && this.#chain.hasUndone(block);
  }
}
