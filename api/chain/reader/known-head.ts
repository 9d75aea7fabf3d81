import type { Hex } from "viem";
import { afterBlocks, afterSilence, NO_RHYTHM, type Rhythm } from "./rhythm.ts";

/** Each look comes this much earlier in the block's time than the last, until one is too early. */
const LEAD_MS = 300;
const LONGEST_PAUSE_MS = 4000;
const LEAST_PATIENCE_MS = 5000;
/** One bad answer from a pool is no reason to warn. */
const TROUBLE_PATIENCE_MS = 3000;
/** On a chain that goes by the clock, a node is stuck once a block is this late. */
const STUCK_MS = 50_000;

export interface BlockRef {
  blockNumber: number;
  blockHash: Hex;
}

export interface SeenBlock extends BlockRef {
  /** The block's own, in milliseconds. */
  time: number;
  isEmpty: boolean;
}

export interface Pace {
  pollIntervalMs: number;
  /** Whether to wait until the next block is due, rather than look at every interval. */
  followsBlockTime?: boolean;
  /** The pause after a new block of a chain that goes by the clock, for a reader that need not see each one. */
  restMs?: number;
}

/** The highest block that any node has shown, and when to look again. Times are in milliseconds. */
export interface KnownHead extends BlockRef, Rhythm {
  /** The block's own. Null if it is only known to have been there. */
  time: number | null;
  seenAt?: number;
  /** The least age that a head has had when it was seen, which is how far our clock is ahead of the chain's. */
  leastAgeMs?: number;
  /** Whether the last look found this block, as opposed to less or nothing. */
  isLevel: boolean;
  /** Whether it did, but the chain must have gone on without the node. */
  isStuck?: boolean;
  /** Until then it counts as the chain's head. */
  trustedUntil: number;
  dueAt: number;
  expectedAt: number;
  /** Whether the node says that it is syncing, and when it was asked. */
  syncing?: { isSo: boolean; askedAt: number };
}

export function unseen({ blockNumber, blockHash }: BlockRef): KnownHead {
  const never = { trustedUntil: 0, dueAt: 0, expectedAt: 0 };
  return { blockNumber, blockHash, time: null, isLevel: false, ...never, ...NO_RHYTHM };
}

/** @param block What the node gave as its newest. Undefined if it gave nothing. */
export function afterLook(last: KnownHead, block: SeenBlock | undefined, now: number, pace: Pace): KnownHead {
  const { pollIntervalMs, followsBlockTime, restMs = 0 } = pace;
  if (!block || block.blockNumber < last.blockNumber)
    return doubted({ ...last, isStuck: false }, now + pollIntervalMs, now);

  const isNew = block.blockHash !== last.blockHash || last.time === null;
  const next = isNew ? afterNewHead(last, block, now) : { ...last, ...afterSilence(last, now - last.expectedAt) };
  const lateMs = Math.max(now - (next.seenAt ?? now), latenessOf(next, block.time, now));
  const isStuck = next.isTimed === true && lateMs > STUCK_MS + next.blockMs;
  const overdueMs = now - next.expectedAt;
  const rest = isNew && next.isTimed && lateMs <= next.blockMs + LONGEST_PAUSE_MS ? restMs : 0;
  const pauseMs = followsBlockTime
    ? Math.max(pollIntervalMs, rest, -overdueMs, Math.min(overdueMs / 4, LONGEST_PAUSE_MS))
    : pollIntervalMs;
  const dueAt = now + pauseMs;
  if (isStuck || next.syncing?.isSo) return doubted({ ...next, isStuck }, dueAt, now);
  const trustedUntil = dueAt + Math.max(LEAST_PATIENCE_MS, 5 * pollIntervalMs);
  return { ...next, isLevel: true, isStuck, dueAt, trustedUntil };
}

/** How much older a head of that time is than this chain's heads usually are. */
export function latenessOf({ leastAgeMs }: KnownHead, time: number, now: number): number {
  return leastAgeMs === undefined ? 0 : now - time - leastAgeMs;
}

function afterNewHead(last: KnownHead, { isEmpty, ...block }: SeenBlock, now: number): KnownHead {
  const blocks = block.blockNumber - last.blockNumber;
  const step = { blocks, ms: Math.max(0, block.time - (last.time ?? 0)), isEmpty };
  const rhythm = last.time === null || blocks === 0 ? last : afterBlocks(last, step, now);
  // From when the look was due, so that being late for one block does not make us late for all that follow.
  const arrivedAt = last.isLevel ? Math.min(now, last.dueAt) : now;
  // After a gap in the looks, nothing says how long ago this block came.
  const expectedAt = blocks === 1 ? arrivedAt + rhythm.blockMs - LEAD_MS : now;
  const leastAgeMs = Math.min(last.leastAgeMs ?? Infinity, Math.max(0, now - block.time));
  return { ...last, ...rhythm, ...block, expectedAt, seenAt: now, leastAgeMs };
}

function doubted(known: KnownHead, dueAt: number, now: number): KnownHead {
  return {
    ...known,
    isLevel: false,
    dueAt,
    trustedUntil: Math.min(known.trustedUntil, now + TROUBLE_PATIENCE_MS),
  };
}
