import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { type Address, BaseError, BlockNotFoundError, type Hex, type PublicClient } from "viem";
import { getHolding, type Holding } from "../../../sdk/src/read.ts";
import type { Db } from "../../core/index.ts";
import { type ChainHead, HeadWatch } from "./head-watch.ts";
import { storedDeployment } from "./inherited.ts";
import { SECOND_ANSWER_MS, settleName, storedName } from "./names.ts";
import { NodePool } from "./node-pool.ts";
import { blocksIn, type Wait } from "./rhythm.ts";
import { isRefusal } from "./rpc-node.ts";
import type { BlockRef, Pace } from "./known-head.ts";

/** The one chain that may be reset, so that a head that goes back is believed. */
export const DEVELOPMENT_CHAIN_ID = 31_337;
/** In place of the hash of a first block that no node has shown. */
export const PRUNED = "pruned";
const DEPLOYMENT_CACHE_MS = 1000;

export interface ChainSettings extends Pace {
  /** One URL or several. */
  rpcUrl: string;
  chainId: number;
  registry: Address;
}

export function rpcClient(rpcUrl: string, chainId?: number): PublicClient {
  return new NodePool(rpcUrl, chainId).client;
}

/** Undefined if the node has not come so far, or has pruned it. Nodes word both in many ways. */
export async function hashAt(client: PublicClient, blockNumber: number): Promise<Hex | undefined> {
  try {
    return (await client.getBlock({ blockNumber: BigInt(blockNumber) })).hash;
  } catch (error) {
    if (error instanceof BlockNotFoundError || isRefusal(error)) return undefined;
    throw error;
  }
}

/** The registry as the RPC nodes see it, for the few questions that cannot wait for the index. */
export class Chain {
  readonly settings: ChainSettings;
  readonly nodes: NodePool;
  readonly client: PublicClient;
  /** Undefined where the node's last word counts: on a development chain, or with no database to remember in. */
  readonly watch: HeadWatch | undefined;
  readonly #db: Db | undefined;
  readonly #subject: string;
  #deployment: { id: string; readAt: number } | undefined;

  constructor(settings: ChainSettings, { db, log }: { db?: Db; log?: Logger } = {}) {
    this.settings = settings;
    this.nodes = new NodePool(settings.rpcUrl, settings.chainId, (message) => log?.warn(message));
    this.client = this.nodes.client;
    this.#subject = `${settings.chainId}:${settings.registry}:`.toLowerCase();
    this.#db = this.isDevelopment ? undefined : db;
    this.watch = this.#db && new HeadWatch(this.#db, this.nodes, settings, () => this.deploymentId());
  }

  get isDevelopment(): boolean {
    return this.settings.chainId === DEVELOPMENT_CHAIN_ID;
  }

  /** Names this registry on this chain. A new development chain repeats the id and the address, but not the genesis. */
  async deploymentId(): Promise<string> {
    const known = this.#deployment;
    if (known && performance.now() - known.readAt <= DEPLOYMENT_CACHE_MS) return known.id;
    if (!known || !this.#db) return this.identify();
    // Not waited for: the caller may hold the pool's last connection.
    known.readAt = performance.now();
    storedName(this.#db, this.#subject).then(
      (id) => (known.id = id ?? known.id),
      () => undefined,
    );
    return known.id;
  }

  /** Like {@link deploymentId}, but asks the node whether this is still the same chain. */
  async identify(): Promise<string> {
    const [db, subject] = [this.#db, this.#subject];
    const derive = async (): Promise<string | undefined> => {
      const genesis = await hashAt(this.client, 0);
      return genesis && subject + genesis.toLowerCase();
    };
    const id = db
      ? await settleName(db, {
          subject,
          derive,
          otherwise: async () => (await storedDeployment(db, subject)) ?? subject + PRUNED,
        })
      : ((await derive()) ?? this.#deployment?.id ?? subject + PRUNED);
    this.#deployment = { id, readAt: performance.now() };
    return id;
  }

  /** @param look Whether the node must be asked now, or the look that all processes share will do. */
  async head(look: "now" | "shared"): Promise<ChainHead> {
    if (this.watch) return look === "now" ? this.watch.look() : this.watch.shared();
    const { number, hash } = await this.client.getBlock();
    return { blockNumber: Number(number), blockHash: hash, isLevel: true, isCurrent: true, isStuck: false, blockMs: 0 };
  }

  /** How many blocks that wait takes at the chain's present pace. Asks no node. */
  async blocksIn(wait: Wait): Promise<number> {
    return blocksIn(wait, (await this.watch?.last())?.blockMs ?? 0);
  }

  /** Whether the node shows that very block. If not, it may only know less: see {@link hasUndone}. */
  async hasBlock({ blockNumber, blockHash }: BlockRef): Promise<boolean> {
    return (await hashAt(this.client, blockNumber)) === blockHash;
  }

  /** Whether another block has taken its place, by two answers. On a development chain it is enough that it is gone. */
  async hasUndone(block: BlockRef): Promise<boolean> {
    if (this.isDevelopment) return !(await this.hasBlock(block));
    const differs = async (): Promise<boolean> =>
      ((await hashAt(this.client, block.blockNumber)) ?? block.blockHash) !== block.blockHash;
    return (await differs()) && sleep(SECOND_ANSWER_MS).then(differs);
  }

  holdingOf(as: "agent" | "operator", did: string): Promise<Holding> {
    return getHolding(this.client, { registry: this.settings.registry, as, did });
  }
}

export function isChainError(error: unknown): boolean {
  return error instanceof BaseError;
}
