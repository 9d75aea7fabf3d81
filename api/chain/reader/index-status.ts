import { getTableName, sql } from "drizzle-orm";
import { type Db, poll, type Problem, sqlState, unavailable } from "../../core/index.ts";
import { type Chain, isChainError } from "./chain.ts";
import { isFastChain } from "./rhythm.ts";
import { type Head, head, VIEWS_SCHEMA } from "./views.ts";

const UNDEFINED_TABLE = "42P01";
/** Ponder takes each block in turn, so on a fast chain it is often a few seconds behind, and yet keeps up. */
const FAST_CHAIN_PATIENCE_MS = 4000;

export interface IndexStatus {
  caughtUp: boolean;
  /** Whether the node has just shown less than the chain is known to have. */
  isNodeBehind: boolean;
  /** Whether no node has shown the chain's head for some time. */
  isHeadLost: boolean;
  chainBlock: number;
  indexedBlock: number | null;
}

export function lagOf({ chainBlock, indexedBlock }: IndexStatus): number {
  return Math.max(0, chainBlock - (indexedBlock ?? 0));
}

export function indexNotReady(): Problem {
  return unavailable("index_not_ready", "The index of the chain is still being built. /ready tells when it is done.");
}

/** The views do not exist until the first backfill ends. */
export function isIndexMissing(error: unknown): boolean {
  return sqlState(error) === UNDEFINED_TABLE && error instanceof Error && error.message.includes('"chain.');
}

export function explainChainFailure(error: unknown): Problem | undefined {
  if (isIndexMissing(error)) return indexNotReady();
  return isChainError(error)
    ? unavailable("chain_unavailable", "The chain's RPC node does not answer. Try again shortly.")
    : undefined;
}

/** For loops, which would otherwise fill PostgreSQL's log with errors during a backfill. */
export async function hasViews(db: Db): Promise<boolean> {
  return (
    (await db.execute(sql`select where to_regclass(${`${VIEWS_SCHEMA}.${getTableName(head)}`}) is not null`)).rows
      .length > 0
  );
}

export async function readHead(db: Db): Promise<Head | undefined> {
  try {
    return (await hasViews(db)) ? (await db.select().from(head))[0] : undefined;
  } catch (error) {
    if (isIndexMissing(error)) return undefined;
    throw error;
  }
}

/**
 * Gives the index a moment to reach the block that is the newest now. If it does, a read sees every transaction mined
 * before this call; and on a busy chain, always being a block behind does not count as lagging.
 */
export async function awaitIndex(db: Db, chain: Chain, look: "now" | "shared" = "now"): Promise<IndexStatus> {
  let newest = await chain.head(look);
  // The next request may reach another node of a pool.
  if (look === "now" && !newest.isLevel) newest = await chain.head(look);
  const { blockNumber: chainBlock, isLevel, isCurrent } = newest;
  const isSure = look === "now" ? isLevel : isCurrent;
  const isOnChain = async (indexed: Head): Promise<boolean> =>
    indexed.blockHash === newest.blockHash ||
    indexed.blockHash === (await chain.watch?.last())?.blockHash ||
    chain.hasBlock(indexed);
  const read = async (): Promise<IndexStatus> => {
    const indexed = await readHead(db);
    const caughtUp = isSure && indexed !== undefined && indexed.blockNumber >= chainBlock && (await isOnChain(indexed));
    const indexedBlock = indexed?.blockNumber ?? null;
    return { caughtUp, isNodeBehind: !isLevel, isHeadLost: !isCurrent, chainBlock, indexedBlock };
  };
  // An index that is ahead waits for the node, which is not worth asking again at once.
  const isSettled = ({ caughtUp, indexedBlock }: IndexStatus): boolean =>
    caughtUp || !isSure || indexedBlock === null || (!chain.isDevelopment && indexedBlock > chainBlock);
  const status = await poll(read, isSettled, chain.settings.pollIntervalMs + 800);
  const isClose = isFastChain(newest.blockMs) && lagOf(status) * newest.blockMs < FAST_CHAIN_PATIENCE_MS;
  return isClose && !isSettled(status) ? poll(read, isSettled, FAST_CHAIN_PATIENCE_MS) : status;
}
