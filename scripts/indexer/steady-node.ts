import { setTimeout as sleep } from "node:timers/promises";
import { type Hex, toHex } from "viem";
import type { Chain } from "../../api/chain/reader/chain.ts";
import type { HeadWatch } from "../../api/chain/reader/head-watch.ts";
import type { RawBlock } from "../../api/chain/reader/node-state.ts";
import { isFarFromHead } from "../../api/chain/reader/block-range.ts";
import type { RateLimit } from "../../api/chain/reader/rate-limit.ts";
import type { RpcCall, RpcNode } from "../../api/chain/reader/rpc-node.ts";
import { PrunedPast } from "./pruned-past.ts";

/** Just under Ponder's own. */
export const PONDER_TIMEOUT_MS = 9500;
const HEAD_PATIENCE_MS = 1000;
/** So that a backfill takes about one call a range. */
const HEIGHT_MEMORY_MS = 2000;
const BLOCKS_REMEMBERED = 1000;
/** A call that waited longer for its turn would be one that Ponder has given up. */
const LONGEST_TURN_MS = 4000;

/** Tells Ponder to slow down. */
export class TooManyCalls extends Error {}

interface LogFilter {
  blockHash?: Hex;
  fromBlock?: Hex;
  toBlock?: Hex;
}

/**
 * Shows Ponder a node that never knows less than it did. Ponder takes a lower head for a reorg, gives up on a block
 * that is null, and stores the logs of a range as complete for good. What is missing is an error here, which it retries.
 */
export class SteadyNode {
  readonly #chain: Chain;
  readonly #watch: HeadWatch;
  readonly #past: PrunedPast;
  readonly #rate: RateLimit | undefined;
  /** By a block's hash. Left out where it has transactions and an empty bloom, since some chains fill in none. */
  readonly #hasLogs = new Map<Hex, boolean>();
  readonly #heights = new Map<RpcNode, { height: Promise<number>; askedAt: number }>();
  #head: RawBlock | undefined;
  #following: Promise<void> | undefined;

  /** @param rate For a limit that Ponder cannot be set to. */
  constructor(chain: Chain, watch: HeadWatch, startBlock: number, rate: RateLimit | undefined) {
    this.#rate = rate;
    this.#chain = chain;
    this.#watch = watch;
    this.#past = new PrunedPast(startBlock, (number) => this.#fetch("eth_getBlockByNumber", toHex(number), false));
  }

  async answer(call: RpcCall): Promise<unknown> {
    const [first, isWhole] = (call.params ?? []) as [unknown, boolean];
    if (first !== "latest" && Number(this.#rate?.waitMs) > LONGEST_TURN_MS)
      throw new TooManyCalls("More calls are waiting than RPC_REQUESTS_PER_SECOND allows");
    switch (call.method) {
      case "eth_getLogs":
        return this.#logs(call, first as LogFilter);
      case "eth_getBlockByHash":
        return known(await this.#fetch(call.method, first as Hex, isWhole));
      case "eth_getBlockByNumber":
        if (first === "latest") return this.#latest();
        return known(
          await this.#past.blockAt(Number(first), isWhole, () => this.#fetch(call.method, first as Hex, isWhole)),
        );
      default:
        return this.#chain.nodes.ask((node) => node.ask(call));
    }
  }

  /** While the nodes are away or behind, the chain merely seems to stand still. */
  async #latest(): Promise<RawBlock> {
    this.#following ??= this.#follow().finally(() => (this.#following = undefined));
    if (!this.#head) await this.#following;
    else await Promise.race([this.#following.catch(() => undefined), sleep(HEAD_PATIENCE_MS, null, { ref: false })]);
    return known(this.#head);
  }

  async #follow(): Promise<void> {
    let seen: RawBlock | undefined;
    const { blockHash, isLevel } = await this.#watch.shared((block) => (seen = block));
    if (blockHash === this.#head?.hash) return;
    if (seen?.hash === blockHash) this.#head = this.#note(seen);
    else if (isLevel) this.#head = (await this.#fetch("eth_getBlockByHash", blockHash, true)) ?? this.#head;
  }

  async #fetch(method: string, which: Hex, isWhole: boolean): Promise<RawBlock | null> {
    const block = await this.#chain.nodes.ask((node) =>
      this.#ask<RawBlock | null>(node, { method, params: [which, isWhole] }),
    );
    return block && this.#note(block);
  }

  #note(block: RawBlock): RawBlock {
    const hasLogs = !/^0x0*$/.test(block.logsBloom);
    if (hasLogs || block.transactions?.length === 0) this.#hasLogs.set(block.hash, hasLogs);
    const [oldest] = this.#hasLogs.keys();
    if (oldest && this.#hasLogs.size > BLOCKS_REMEMBERED) this.#hasLogs.delete(oldest);
    return block;
  }

  async #ask<Result>(node: RpcNode, call: RpcCall, timeout?: number): Promise<Result> {
    await this.#rate?.turn();
    return node.ask(call, timeout);
  }

  async #logs(call: RpcCall, { blockHash, fromBlock, toBlock }: LogFilter): Promise<unknown[]> {
    const { nodes } = this.#chain;
    const logsOf = (node: RpcNode): Promise<unknown[] | null> => this.#ask(node, call, PONDER_TIMEOUT_MS);
    if (blockHash) {
      if (this.#past.isStandIn(blockHash) || this.#hasLogs.get(blockHash) === false) return [];
      const ofBlock = async (node: RpcNode): Promise<unknown[] | null> => {
        const logs = await logsOf(node);
        return logs?.length === 0 && this.#hasLogs.get(blockHash) ? null : logs;
      };
      return known(await nodes.ask(ofBlock));
    }

    await this.#past.requireFrom(Number(fromBlock));
    const isOld = isFarFromHead({ from: Number(fromBlock), to: Number(toBlock) }, Number(this.#head?.number));
    // A node answers for a range beyond its head with the logs that it has so far.
    const ofRange = async (node: RpcNode): Promise<unknown[] | null> =>
      (await this.#heightOf(node, isOld)) >= Number(toBlock) ? logsOf(node) : null;
    const logs = known(await nodes.ask(ofRange));
    if (isOld) return logs;
    return known((await nodes.ask(ofRange))?.length === logs.length ? logs : null);
  }

  #heightOf(node: RpcNode, mayBeRecent: boolean): Promise<number> {
    const [last, now] = [this.#heights.get(node), performance.now()];
    if (mayBeRecent && last && now - last.askedAt < HEIGHT_MEMORY_MS) return last.height;
    const height = this.#ask<Hex>(node, { method: "eth_blockNumber" }).then(Number);
    this.#heights.set(node, { height, askedAt: now });
    return height;
  }
}

function known<Answer>(answer: Answer | null | undefined): Answer {
  if (answer === null || answer === undefined) throw new Error("The node is behind, or has pruned what was asked for");
  return answer;
}
