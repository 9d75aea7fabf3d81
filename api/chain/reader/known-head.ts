import type { Hex } from "viem";

/** Slower blocks than these are no rhythm to go by. */
const LONGEST_BLOCK_MS = 30_000;
/** Each look comes this much earlier in the block's time than the last, until one is too early. */
const LEAD_MS = 300;
const LONGEST_PAUSE_MS = 4000;
const LEAST_PATIENCE_MS = 5000;
/** One bad answer from a pool is no reason to warn. */
const TROUBLE_PATIENCE_MS = 3000;
/** After this many blocks in a steady rhythm, a long silence is a stuck node, and not a chain with nothing to do. */
const STEADY = { blocks: 20, leastBlockMs: 2000 };
export const SILENCE_MS = 60_000;

export interface BlockRef {
  blockNumber: number;
  blockHash: Hex;
}

export interface Pace {
  pollIntervalMs: number;
  /** Whether to wait until the next block is due, rather than look at every interval. */
  followsBlockTime?: boolean;
}

/** The highest block that any node has shown, and when to look again. Times are in milliseconds. */
export interface KnownHead extends BlockRef {
  /** The block's own. Null if it is only known to have been there. */
  time: number | null;
  /** Whether the last look found this block, as opposed to less or nothing. */
  isLevel: boolean;
  /** Until then it counts as the chain's head. */
  trustedUntil: number;
  dueAt: number;
  expectedAt: number;
  /** Between the last two blocks. */
  gapMs: number;
  /** 0 while the chain shows no rhythm. */
  blockMs: number;
  steadyBlocks: number;
  /** Whether the node says that it is syncing, and when it was asked. */
  syncing?: { isSo: boolean; askedAt: number };
}

export function unseen({ blockNumber, blockHash }: BlockRef): KnownHead {
  const never = { trustedUntil: 0, dueAt: 0, expectedAt: 0 };
  return { blockNumber, blockHash, time: null, isLevel: false, ...never, gapMs: 0, blockMs: 0, steadyBlocks: 0 };
}

/** @param block What the node gave as its newest. Undefined if it gave nothing. */
export function afterLook(
  last: KnownHead,
  block: (BlockRef & { time: number }) | undefined,
  now: number,
  { pollIntervalMs, followsBlockTime }: Pace,
): KnownHead {
  if (!block || block.blockNumber < last.blockNumber) return doubted(last, now + pollIntervalMs, now);

  const next = { ...last, ...block };
  if (block.blockHash !== last.blockHash || last.time === null) Object.assign(next, rhythm(last, block, now));
  const overdueMs = now - next.expectedAt;
  const pauseMs = followsBlockTime
    ? Math.max(pollIntervalMs, -overdueMs, Math.min(overdueMs / 4, LONGEST_PAUSE_MS))
    : pollIntervalMs;
  const dueAt = now + pauseMs;
  const isStuck = next.steadyBlocks >= STEADY.blocks && overdueMs > SILENCE_MS;
  if (isStuck || next.syncing?.isSo) return doubted(next, dueAt, now);
  return { ...next, isLevel: true, dueAt, trustedUntil: dueAt + Math.max(LEAST_PATIENCE_MS, 5 * pollIntervalMs) };
}

function doubted(known: KnownHead, dueAt: number, now: number): KnownHead {
  return {
    ...known,
    isLevel: false,
    dueAt,
    trustedUntil: Math.min(known.trustedUntil, now + TROUBLE_PATIENCE_MS),
  };
}

/** Two gaps must agree, allowing for a missed slot, since a chain that mines on demand also has long ones. */
function rhythm(last: KnownHead, block: BlockRef & { time: number }, now: number): Partial<KnownHead> {
  const blocks = block.blockNumber - last.blockNumber;
  const gapMs = last.time === null || blocks === 0 ? last.gapMs : (block.time - last.time) / blocks;
  const [shorter, longer] = [Math.min(gapMs, last.gapMs), Math.max(gapMs, last.gapMs)];
  const blockMs = longer <= Math.min(2 * shorter + 1000, LONGEST_BLOCK_MS) ? shorter : 0;
  // From when the look was due, so that being late for one block does not make us late for all that follow.
  const arrivedAt = last.isLevel ? Math.min(now, last.dueAt) : now;
  // After a gap in the looks, nothing says how long ago this block came.
  const expectedAt = blocks === 1 ? arrivedAt + blockMs - LEAD_MS : now;
  const steadyBlocks = blockMs >= STEADY.leastBlockMs ? last.steadyBlocks + 1 : 0;
  return { gapMs, blockMs, steadyBlocks, expectedAt };
}
