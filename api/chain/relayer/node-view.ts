import {
  type Address,
  BaseError,
  BlockNotFoundError,
  type Hex,
  isAddressEqual,
  type PublicClient,
  type TransactionReceipt,
  TransactionReceiptNotFoundError,
} from "viem";
import type { Chain } from "../reader/chain.ts";
import type { Wait } from "../reader/rhythm.ts";

const DEVELOPMENT_CHAIN_ID = 31337;
const SETTLED_AFTER: Wait = { blocks: 2, ms: 24_000 };
/** For a chain that makes no empty blocks. */
const SETTLED_AFTER_MS = 30_000;

export interface Market {
  head: number;
  baseFee: bigint;
}

/**
 * What the RPC says of the relayer's account. Each answer may come from another node of a pool, and that one may lag.
 * So what a node lacks proves nothing, and only what a block holds does.
 */
export class NodeView {
  readonly isDevelopment: boolean;
  readonly #chain: Chain;
  readonly #client: PublicClient;
  readonly #address: Address;

  constructor(chain: Chain, address: Address) {
    this.isDevelopment = chain.settings.chainId === DEVELOPMENT_CHAIN_ID;
    this.#chain = chain;
    this.#client = chain.client;
    this.#address = address;
  }

  nonce(at: "pending" | "latest" | bigint): Promise<number> {
    const block = typeof at === "bigint" ? { blockNumber: at } : { blockTag: at };
    return this.#client.getTransactionCount({ address: this.#address, ...block });
  }

  /** The fee history has the next block's base fee too, but not every node serves it. */
  async market(): Promise<Market> {
    const history = await this.#client.getFeeHistory({ blockCount: 1, rewardPercentiles: [] }).catch(() => undefined);
    const [last, next = 0n] = history?.baseFeePerGas ?? [];
    if (history && last !== undefined) return { head: Number(history.oldestBlock), baseFee: next > last ? next : last };
    const { number, baseFeePerGas } = await this.#client.getBlock();
    return { head: Number(number), baseFee: baseFeePerGas ?? 0n };
  }

  async receipt(hashes: Hex[]): Promise<TransactionReceipt | undefined> {
    for (const hash of hashes) {
      try {
        return await this.#client.getTransactionReceipt({ hash });
      } catch (error) {
        if (!(error instanceof TransactionReceiptNotFoundError)) throw error;
      }
    }
    return undefined;
  }

  /** Whether there is a block at that height, and it does not hold the transaction. */
  async isLeftOut(hash: Hex, blockNumber: number): Promise<boolean> {
    try {
      return !(await this.#client.getBlock({ blockNumber: BigInt(blockNumber) })).transactions.includes(hash);
    } catch (error) {
      if (error instanceof BlockNotFoundError) return false;
      throw error;
    }
  }

  /** The mined transaction with that nonce. Undefined if the node cannot show it, being behind or pruned. */
  async userOf(nonce: number): Promise<{ hash: Hex; blockNumber: bigint } | undefined> {
    try {
      const blockNumber = await this.#firstBlockPast(nonce);
      const { transactions } = await this.#client.getBlock({ blockNumber, includeTransactions: true });
      const found = transactions.find((sent) => sent.nonce === nonce && isAddressEqual(sent.from, this.#address));
      return found && { hash: found.hash, blockNumber };
    } catch (error) {
      if (error instanceof BaseError) return undefined;
      throw error;
    }
  }

  /** Whether a block is past the reach of an everyday reorg, which could revive a transaction that was given up. */
  async isSettled(blockNumber: bigint): Promise<boolean> {
    if (this.isDevelopment) return true;
    const depth = (await this.#client.getBlockNumber()) - blockNumber;
    if (depth >= (await this.#chain.blocksIn(SETTLED_AFTER))) return true;
    const { timestamp } = await this.#client.getBlock({ blockNumber });
    return Date.now() - Number(timestamp) * 1000 > SETTLED_AFTER_MS;
  }

  /** Searches back from the head, since most nodes keep only recent state. */
  async #firstBlockPast(nonce: number): Promise<bigint> {
    const isPast = async (block: bigint): Promise<boolean> => block >= 0n && (await this.nonce(block)) > nonce;
    let past = await this.#client.getBlockNumber();
    let step = 1n;
    for (; await isPast(past - step); step *= 2n) past -= step;
    for (step /= 2n; step > 0n; step /= 2n) if (await isPast(past - step)) past -= step;
    return past;
  }
}
