import { setTimeout as sleep } from "node:timers/promises";
import { type Hex, toHex } from "viem";
import type { Chain } from "../../api/chain/reader/chain.ts";
import type { HeadWatch, RawBlock } from "../../api/chain/reader/head-watch.ts";
import type { RpcCall, RpcNode } from "../../api/chain/reader/rpc-node.ts";
import { PrunedPast } from "./pruned-past.ts";

/** Just under Ponder's own. */
export const PONDER_TIMEOUT_MS = 9500;
const HEAD_PATIENCE_MS = 1000;
/** One URL may be a pool, where the node that gives its height is not the one that gives the logs. */
const ASK_TWICE_BLOCKS = 10_000;
const BLOCKS_REMEMBERED = 1000;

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
  /** Hashes of blocks whose bloom shows that they have logs. */
  readonly #withLogs = new Set<Hex>();
  #head: RawBlock | undefined;
  #following: Promise<void> | undefined;

  constructor(chain: Chain, watch: HeadWatch, startBlock: number) {
    this.#chain = chain;
    this.#watch = watch;
    this.#past = new PrunedPast(startBlock, (number) => this.#fetch("eth_getBlockByNumber", toHex(number), false));
  }

  async answer(call: RpcCall): Promise<unknown> {
    const [first, isWhole] = (call.params ?? []) as [unknown, boolean];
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
      node.ask<RawBlock | null>({ method, params: [which, isWhole] }),
    );
    return block && this.#note(block);
  }

  #note(block: RawBlock): RawBlock {
    if (!/^0x0*$/.test(block.logsBloom)) this.#withLogs.add(block.hash);
    const [oldest] = this.#withLogs;
    if (oldest && this.#withLogs.size > BLOCKS_REMEMBERED) this.#withLogs.delete(oldest);
    return block;
  }

  async #logs(call: RpcCall, { blockHash, fromBlock, toBlock }: LogFilter): Promise<unknown[]> {
    const { nodes } = this.#chain;
    const logsOf = (node: RpcNode): Promise<unknown[] | null> => node.ask(call, PONDER_TIMEOUT_MS);
    if (blockHash) {
      if (this.#past.isStandIn(blockHash)) return [];
      const ofBlock = async (node: RpcNode): Promise<unknown[] | null> => {
        const logs = await logsOf(node);
        return logs?.length === 0 && this.#withLogs.has(blockHash) ? null : logs;
      };
      return known(await nodes.ask(ofBlock));
    }

    await this.#past.requireFrom(Number(fromBlock));
    // A node answers for a range beyond its head with the logs that it has so far.
    const ofRange = async (node: RpcNode): Promise<unknown[] | null> =>
      Number(await node.ask({ method: "eth_blockNumber" })) >= Number(toBlock) ? logsOf(node) : null;
    const logs = known(await nodes.ask(ofRange));
    if (Number(this.#head?.number) - Number(toBlock) > ASK_TWICE_BLOCKS) return logs;
    return known((await nodes.ask(ofRange))?.length === logs.length ? logs : null);
  }
}

function known<Answer>(answer: Answer | null | undefined): Answer {
  if (answer === null || answer === undefined) throw new Error("The node is behind, or has pruned what was asked for");
  return answer;
}
