// What the nodes say of their own state, and of the chain's pace.
import { type Hex, toHex } from "viem";
import type { SeenBlock } from "./known-head.ts";
import type { NodePool } from "./node-pool.ts";
import { type Rhythm, rhythmOfPast } from "./rhythm.ts";

/** A node whose head is older than this is asked whether it is syncing. */
export const OLD_HEAD_MS = 60_000;
/** A node says that it is syncing for a moment at many a new block. */
const SYNCING_BLOCKS = 2;

/** As the node sent it. */
export interface RawBlock {
  number: Hex;
  hash: Hex;
  parentHash: Hex;
  timestamp: Hex;
  logsBloom: Hex;
  transactions?: unknown[];
}

/** False too if the node will not say. */
export async function isSyncing(pool: NodePool): Promise<boolean> {
  const progress = await pool
    .ask((node) => node.ask<false | null | { currentBlock?: Hex; highestBlock?: Hex }>({ method: "eth_syncing" }))
    .catch(() => null);
  return !!progress && !(Number(progress.highestBlock) - Number(progress.currentBlock) <= SYNCING_BLOCKS);
}

/** The mean time between the chain's last blocks, or 0 if it shows no rhythm. For a command that has no database. */
export async function measureBlockMs(pool: NodePool): Promise<number> {
  const head = await blockAt(pool, "latest");
  return head ? (await pastRhythm(pool, seenOf(head), Date.now())).blockMs : 0;
}

/** Whether it is Hardhat or Anvil, making a block only for a transaction. */
export async function minesOnDemand(pool: NodePool): Promise<boolean> {
  return (await pool.ask((node) => node.ask({ method: "hardhat_getAutomine" })).catch(() => false)) === true;
}

export async function pastRhythm(pool: NodePool, head: SeenBlock, now: number): Promise<Rhythm> {
  const past = await rhythmOfPast(head, async (number) => {
    const block = await blockAt(pool, toHex(number));
    return block ? timeOf(block) : undefined;
  });
  // A developer's fork has a real chain's past, and blocks that were mined in bulk are dated ahead.
  const isMadeUp = past.isTimed && (head.time > now + OLD_HEAD_MS || (await minesOnDemand(pool)));
  return isMadeUp ? { ...past, isTimed: false } : past;
}

function blockAt(pool: NodePool, which: Hex | "latest"): Promise<RawBlock | null> {
  const call = { method: "eth_getBlockByNumber", params: [which, false] };
  return pool.ask((node) => node.ask<RawBlock | null>(call)).catch(() => null);
}

export function timeOf({ timestamp }: RawBlock): number {
  return Number(timestamp) * 1000;
}

export function seenOf(block: RawBlock): SeenBlock {
  const { number, hash, transactions } = block;
  return { blockNumber: Number(number), blockHash: hash, time: timeOf(block), isEmpty: transactions?.length === 0 };
}
