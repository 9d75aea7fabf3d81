import { type Hex, toHex } from "viem";
import { LOGS_PER_BLOCK } from "../../../indexer/columns.ts";
import { only } from "../../core/index.ts";
import { type BlockRange, isFarFromHead, widthOf } from "../reader/block-range.ts";
import type { RawBlock } from "../reader/node-state.ts";
import { RateLimit } from "../reader/rate-limit.ts";
import type { NodePool } from "../reader/node-pool.ts";
import { requestErrorOf, type RpcCall, type RpcNode } from "../reader/rpc-node.ts";
import type { BlockRef } from "../reader/known-head.ts";
import { blockTimes } from "./block-times.ts";
import { decodeLog, EVENT_TOPICS, type RawLog, type Said } from "./decode.ts";
import { RangeSize } from "./range-size.ts";
import type { Erc8004Settings } from "./settings.ts";

const LOGS_TIMEOUT_MS = 20_000;
/** A batch takes two calls beside those for logs, and its progress is stored only at its end. */
const MOST_RANGES = 100;
const BATCH_SECONDS = 20;
const CALLS_AT_ONCE = 20;
const TOO_MANY_REQUESTS = 429;

export interface Erc8004Log extends Said {
  sequence: number;
  blockHash: Hex;
  transactionHash: Hex;
  time: Date;
}

/** The logs of some blocks, oldest first, and the last of those blocks. */
export interface Range extends BlockRef {
  logs: RawLog[];
  /** The provider's limit, if it has one. */
  mostBlocksPerCall: number | undefined;
}

interface Attempt {
  followsOn: boolean;
  /** Set when a node has refused a range, and a narrower one is left to try. */
  canNarrow: boolean;
}

interface Answers {
  answers: RawLog[][];
  failure?: Error;
}

const sequenceOf = (log: RawLog): number => Number(log.blockNumber) * LOGS_PER_BLOCK + Number(log.logIndex);

/** Fetches the registries' logs, in ranges that the provider accepts, and only from a node that has all of a range. */
export class LogReader {
  readonly #nodes: NodePool;
  readonly #settings: Erc8004Settings;
  readonly #signal: AbortSignal;
  readonly #rate: RateLimit;
  readonly #sizes = new Map<RpcNode, RangeSize>();

  constructor(nodes: NodePool, settings: Erc8004Settings, signal: AbortSignal) {
    this.#nodes = nodes;
    this.#settings = settings;
    this.#signal = signal;
    this.#rate = new RateLimit(settings.requestsPerSecond);
  }

  /**
   * As many of these blocks as fit in one batch of calls.
   * @param followsOn Whether the caller checks that the node has the block before them.
   */
  async read(from: number, upTo: number, followsOn = false): Promise<Range> {
    for (;;) {
      const attempt = { followsOn, canNarrow: false };
      try {
        const range = await this.#nodes.ask((node) => this.#readFrom(node, from, upTo, attempt));
        if (!range) lacks(`blocks ${from} to ${upTo}`);
        const logs = range.logs.filter(({ removed }) => !removed).sort((a, b) => sequenceOf(a) - sequenceOf(b));
        return { ...range, logs };
      } catch (error) {
        if (!attempt.canNarrow) throw error;
      }
    }
  }

  async #readFrom(node: RpcNode, from: number, upTo: number, attempt: Attempt): Promise<Range | null> {
    const size = this.#sizes.get(node) ?? new RangeSize(this.#settings.logRange);
    this.#sizes.set(node, size);
    const ranges = size.plan(from, upTo, Math.min(MOST_RANGES, Math.ceil(this.#rate.perSecond * BATCH_SECONDS)));
    const [first, { to }] = [only(ranges), only(ranges.slice(-1))];
    // A node answers for a range beyond its head with the logs that it has so far.
    const last = await this.#block(node, to);
    if (!last) return null;

    const { answers, failure } = await this.#logsOfEach(node, ranges, upTo);
    const failed = ranges[answers.length];
    if (failure && isRateLimit(failure)) this.#rate.slowDown();
    else if (failed && requestErrorOf(failure) && size.refused(widthOf(failed))) attempt.canNarrow = true;
    if (failure && answers.length === 0) throw failure;
    if (answers.length === 0) return null;
    // And for blocks that it has pruned, some say that there are no logs. The chain's first block has none.
    if (from < to && !attempt.followsOn && !(await this.#block(node, Math.max(1, from)))) return null;

    const [logs, blockNumber] = [answers.flat(), failed ? failed.from - 1 : to];
    const end = failed ? await this.#block(node, blockNumber) : last;
    // The hash of a batch that was cut short is read after its logs, so no reorg may have come between.
    if (!end || (failed && (await this.#block(node, to))?.hash !== last.hash)) return null;
    if (!failed) size.answered(widthOf(first), to - from + 1, logs.length);
    return { blockNumber, blockHash: end.hash, logs, mostBlocksPerCall: size.limit };
  }

  /** The logs of each range up to the first that has no sure answer, so that one bad call does not waste the rest. */
  async #logsOfEach(node: RpcNode, ranges: BlockRange[], upTo: number): Promise<Answers> {
    const logsOf = async (range: BlockRange): Promise<RawLog[] | null> => {
      const logs = await this.#logs(node, range);
      if (!logs || isFarFromHead(range, upTo)) return logs;
      return (await this.#logs(node, range))?.length === logs.length ? logs : null;
    };
    const answers: RawLog[][] = [];
    while (answers.length < ranges.length) {
      const wave = ranges.slice(answers.length, answers.length + CALLS_AT_ONCE);
      for (const answer of await Promise.allSettled(wave.map(logsOf))) {
        if (answer.status === "rejected") return { answers, failure: answer.reason as Error };
        if (!answer.value) return { answers };
        answers.push(answer.value);
      }
    }
    return { answers };
  }

  /** Decodes logs, and finds the times that the node left out. */
  async understand(logs: RawLog[]): Promise<Erc8004Log[]> {
    const { chain, reputation, slotSeconds } = this.#settings;
    const decoded = logs.flatMap((log) => {
      const said = decodeLog(log, chain.registry, reputation);
      // Some nodes give a time of 0.
      return said ? [{ log, said, block: Number(log.blockNumber), seconds: Number(log.blockTimestamp ?? 0) }] : [];
    });
    const timeless = new Set(decoded.filter(({ seconds }) => !seconds).map(({ block }) => block));
    const times = await blockTimes([...timeless], (block) => this.#timeOf(block), slotSeconds);
    return decoded.map(({ log, said, block, seconds }) => ({
      ...said,
      sequence: sequenceOf(log),
      blockHash: log.blockHash,
      transactionHash: log.transactionHash,
      time: new Date(Math.min((seconds || Number(times.get(block))) * 1000, 8.64e15)),
    }));
  }

  async #timeOf(number: number): Promise<number> {
    const block = await this.#nodes.ask((node) => this.#block(node, number));
    return Number((block ?? lacks(`block ${number}`)).timestamp);
  }

  #block(node: RpcNode, number: number): Promise<RawBlock | null> {
    return this.#ask(node, { method: "eth_getBlockByNumber", params: [toHex(number), false] });
  }

  #logs(node: RpcNode, { from, to }: BlockRange): Promise<RawLog[] | null> {
    const { chain, reputation } = this.#settings;
    const address = [...new Set([chain.registry, reputation ?? chain.registry])];
    const filter = { address, topics: [EVENT_TOPICS], fromBlock: toHex(from), toBlock: toHex(to) };
    return this.#ask(node, { method: "eth_getLogs", params: [filter] }, LOGS_TIMEOUT_MS);
  }

  async #ask<Result>(node: RpcNode, call: RpcCall, timeout?: number): Promise<Result> {
    this.#signal.throwIfAborted();
    await this.#rate.turn();
    return node.ask(call, timeout);
  }
}

function lacks(what: string): never {
  throw new Error(`The RPC node lacks ${what}. It is behind, or has pruned them.`);
}

/** The code -32005 is no sign of it, since providers also use that for too many logs. */
function isRateLimit(error: unknown): boolean {
  const cause = requestErrorOf(error) as { status?: number; code?: number } | undefined;
  return cause?.status === TOO_MANY_REQUESTS || cause?.code === TOO_MANY_REQUESTS;
}
