import {
  type Address,
  BaseError,
  BlockNotFoundError,
  createPublicClient,
  type Hex,
  http,
  type PublicClient,
} from "viem";
import { getHolding, type Holding } from "../../../sdk/src/read.ts";

const RPC_TIMEOUT_MS = 5000;
const DEPLOYMENT_CACHE_MS = 1000;

export interface ChainSettings {
  rpcUrl: string;
  chainId: number;
  registry: Address;
  pollIntervalMs: number;
  erc8004?: Erc8004Settings | undefined;
}

export interface Erc8004Settings {
  /** Its `registry` is the Identity registry. */
  chain: ChainSettings;
  reputation: Address | undefined;
  startBlock: number;
  /** A hash of all that decides which logs are read. */
  origin: string;
  /** The id under which Ponder knows that chain, unless it is our own. */
  foreignId: number | undefined;
}

export function rpcClient(rpcUrl: string): PublicClient {
  return createPublicClient({ transport: http(rpcUrl, { timeout: RPC_TIMEOUT_MS, retryCount: 1 }), cacheTime: 0 });
}

/** The registry as the RPC node sees it, for the few questions that cannot wait for the index. */
export class Chain {
  readonly settings: ChainSettings;
  readonly client: PublicClient;
  #deployment: { id: string; readAt: number } | undefined;

  constructor(settings: ChainSettings) {
    this.settings = settings;
    this.client = rpcClient(settings.rpcUrl);
  }

  /** Names this registry on this chain. A new development chain repeats the id and the address, but not the genesis. */
  async deploymentId(): Promise<string> {
    if (!this.#deployment || performance.now() - this.#deployment.readAt > DEPLOYMENT_CACHE_MS) {
      const { hash } = await this.client.getBlock({ blockNumber: 0n });
      const id = `${this.settings.chainId}:${this.settings.registry}:${hash}`.toLowerCase();
      this.#deployment = { id, readAt: performance.now() };
    }
    return this.#deployment.id;
  }

  /** Whether that very block is part of the chain. */
  async hasBlock(block: { blockNumber: number; blockHash: Hex }): Promise<boolean> {
    try {
      return (await this.client.getBlock({ blockNumber: BigInt(block.blockNumber) })).hash === block.blockHash;
    } catch (error) {
      if (error instanceof BlockNotFoundError) return false;
      throw error;
    }
  }

  holdingOf(as: "agent" | "operator", did: string): Promise<Holding> {
    return getHolding(this.client, { registry: this.settings.registry, as, did });
  }
}

export function isChainError(error: unknown): boolean {
  return error instanceof BaseError;
}
