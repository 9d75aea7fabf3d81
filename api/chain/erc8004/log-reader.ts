import { setTimeout as sleep } from "node:timers/promises";
import { type Hex, toHex } from "viem";
import { LOGS_PER_BLOCK } from "../../../indexer/columns.ts";
import type { RawBlock } from "../reader/head-watch.ts";
import type { NodePool } from "../reader/node-pool.ts";
import { requestErrorOf, type RpcCall, type RpcNode } from "../reader/rpc-node.ts";
import type { BlockRef } from "../reader/known-head.ts";
import { blockTimes } from "./block-times.ts";
import { decodeLog, EVENT_TOPICS, type RawLog, type Said } from "./decode.ts";
import { RangeSize } from "./range-size.ts";
import type { Erc8004Settings } from "./settings.ts";

const LOGS_TIMEOUT_MS = 20_000;
/** One URL may be a pool, where the node that shows a block is not the one that gives its logs. */
const ASK_TWICE_BLOCKS = 10_000;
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
}

const sequenceOf = (log: RawLog): number => Number(log.blockNumber) * LOGS_PER_BLOCK + Number(log.logIndex);

/** Fetches the registries' logs, in ranges that the provider accepts, and only from a node that has all of a range. */
export class LogReader {
  readonly #nodes: NodePool;
  readonly #settings: Erc8004Settings;
  readonly #signal: AbortSignal;
  readonly #size: RangeSize;
  #nextCallAt = 0;
  #readUpTo: number | undefined;

  constructor(nodes: NodePool, settings: Erc8004Settings, signal: AbortSignal) {
    this.#nodes = nodes;
    this.#settings = settings;
    this.#signal = signal;
    this.#size = new RangeSize(settings.logRange);
  }

  /** As many of these blocks as fit in one request. */
  async read(from: number, upTo: number): Promise<Range> {
    for (;;) {
      const to = Math.min(upTo, from + this.#size.blocks - 1);
      let isTooWide = false;
      const logsOf = (node: RpcNode): Promise<RawLog[] | null> =>
        this.#logs(node, from, to).catch((error: unknown) => {
          isTooWide ||= !isRateLimit(error);
          throw error;
        });
      const ofNode = async (node: RpcNode): Promise<Range | null> => {
        // A node answers for a range beyond its head with the logs that it has so far.
        const last = await this.#block(node, to);
        const logs = last && (await logsOf(node));
        if (!last || !logs) return null;
        if (upTo - to < ASK_TWICE_BLOCKS && (await logsOf(node))?.length !== logs.length) return null;
        // And for blocks that it has pruned, some say that there are no logs. The chain's first block has none.
        const followsOn = from - 1 === this.#readUpTo;
        if (from < to && !followsOn && !(await this.#block(node, Math.max(1, from)))) return null;
        return { blockNumber: to, blockHash: last.hash, logs };
      };
      try {
        const range = (await this.#nodes.ask(ofNode)) ?? lacks(`blocks ${from} to ${to}`);
        this.#readUpTo = to;
        this.#size.answered(to - from + 1, range.logs.length);
        const logs = range.logs.filter(({ removed }) => !removed).sort((a, b) => sequenceOf(a) - sequenceOf(b));
        return { ...range, logs };
      } catch (error) {
        if (!isTooWide || !requestErrorOf(error) || !this.#size.refused(to - from + 1)) throw error;
      }
    }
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

  #logs(node: RpcNode, from: number, to: number): Promise<RawLog[] | null> {
    const { chain, reputation } = this.#settings;
    const address = [...new Set([chain.registry, reputation ?? chain.registry])];
    const filter = { address, topics: [EVENT_TOPICS], fromBlock: toHex(from), toBlock: toHex(to) };
    return this.#ask(node, { method: "eth_getLogs", params: [filter] }, LOGS_TIMEOUT_MS);
  }

  async #ask<Result>(node: RpcNode, call: RpcCall, timeout?: number): Promise<Result> {
    this.#signal.throwIfAborted();
    const waitMs = Math.max(0, this.#nextCallAt - performance.now());
    this.#nextCallAt = performance.now() + waitMs + 1000 / this.#settings.requestsPerSecond;
    if (waitMs >= 1) await sleep(waitMs);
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
