// How often a chain makes a block, and whether it does so by the clock or only for transactions.

/** Blocks that are slower or quicker than this are no rhythm to go by. The quicker ones were mined in bulk. */
const BLOCK_MS = { least: 50, most: 30_000 };
/** Timestamps are whole seconds, so quicker blocks share one. */
const TIMESTAMP_MS = 1000;
const MEAN_MEMORY_MS = 60_000;
const STEADY_BLOCKS = 20;
/** How long a chain must keep its pace to pass for one that goes by the clock. A busy one may only seem to. */
const STEADY_MS = { withEmptyBlocks: 5000, busy: 5 * 60_000 };
/** So many blocks at this pace are no burst of transactions. */
const SLOW_BLOCK_MS = 2000;
const BREAK_MS = 3000;
/** For a wait in seconds on a chain that shows no rhythm. */
const ASSUMED_BLOCK_MS = 2000;
const PAST_DEPTHS = [20, 80, 320, 1280, 5120, 20_480];

/** Times are in milliseconds. */
export interface Rhythm {
  /** Between the last two blocks. */
  gapMs: number;
  /** 0 while the chain shows no rhythm. */
  blockMs: number;
  /** Whether blocks come by the clock, so that a silence is the node's fault. Undefined until its past was looked at. */
  isTimed?: boolean;
  /** The blocks that have come without a break. `recent` fades, for their mean. */
  run?: Run & { since: number; recent: Span };
}

interface Span {
  blocks: number;
  ms: number;
}

interface Run {
  blocks: number;
  hasEmptyBlock: boolean;
}

/** How long something has to stand on the chain: for both this many blocks and this long. */
export type Wait = Span;

export const NO_RHYTHM: Rhythm = { gapMs: 0, blockMs: 0 };

/** Whether it makes more than one block a second. */
export function isFastChain(blockMs: number): boolean {
  return blockMs > 0 && blockMs < TIMESTAMP_MS;
}

export function blocksIn({ blocks, ms }: Wait, blockMs: number): number {
  return blockMs > 0 ? Math.max(blocks, Math.ceil(ms / blockMs)) : blocks || Math.ceil(ms / ASSUMED_BLOCK_MS);
}

/** Two gaps must agree, allowing for a missed slot, since a chain that mines on demand also has long ones. */
export function afterBlocks(last: Rhythm, step: Span & { isEmpty: boolean }, now: number): Rhythm {
  const gapMs = step.ms / step.blocks;
  if (gapMs > BLOCK_MS.most) return { gapMs, blockMs: 0, isTimed: false, run: undefined };
  const [shorter, longer] = [Math.min(gapMs, last.gapMs), Math.max(gapMs, last.gapMs)];
  if (longer > 2 * shorter + TIMESTAMP_MS) return { ...afterBreak(last), gapMs };

  const before = last.run ?? { blocks: 0, hasEmptyBlock: false, since: now, recent: { blocks: 0, ms: 0 } };
  const kept = Math.exp(-step.ms / MEAN_MEMORY_MS);
  const recent = { blocks: before.recent.blocks * kept + step.blocks, ms: before.recent.ms * kept + step.ms };
  const run = {
    ...{ since: before.since, recent, blocks: before.blocks + step.blocks },
    hasEmptyBlock: before.hasEmptyBlock || step.isEmpty,
  };
  // Whole seconds say little of the first few blocks.
  const mean = recent.ms < 3 * TIMESTAMP_MS && last.blockMs > 0 ? last.blockMs : recent.ms / recent.blocks;
  const blockMs = usable(shorter > TIMESTAMP_MS ? shorter : mean);
  return { gapMs, blockMs, run, isTimed: last.isTimed || isSteady(run, blockMs, now - run.since) };
}

/** After a look that found no new block. */
export function afterSilence(last: Rhythm, overdueMs: number): Rhythm {
  return overdueMs > 2 * last.blockMs + BREAK_MS ? afterBreak(last) : last;
}

/** What the blocks before the head say, for a node that may have stood still since before the first look. */
export async function rhythmOfPast(
  head: { blockNumber: number; time: number; isEmpty: boolean },
  timeOf: (blockNumber: number) => Promise<number | undefined>,
): Promise<Rhythm> {
  const spans: Span[] = [];
  for (const blocks of PAST_DEPTHS.filter((depth) => depth < head.blockNumber)) {
    const [last, time] = [spans.at(-1), await timeOf(head.blockNumber - blocks)];
    if (time === undefined || (last && !isSamePace(last, { blocks, ms: head.time - time }))) break;
    spans.push({ blocks, ms: head.time - time });
    if (last && head.time - time >= STEADY_MS.busy) break;
  }
  const { blocks, ms } = spans.at(-1) ?? { blocks: 1, ms: 0 };
  const blockMs = usable(ms / blocks);
  const isTimed = spans.length > 1 && isSteady({ blocks, hasEmptyBlock: head.isEmpty }, blockMs, ms);
  return { gapMs: blockMs, blockMs, isTimed };
}

function afterBreak({ gapMs, blockMs, isTimed }: Rhythm): Rhythm {
  return { gapMs, blockMs: isTimed ? blockMs : 0, isTimed, run: undefined };
}

function isSteady({ blocks, hasEmptyBlock }: Run, blockMs: number, forMs: number): boolean {
  if (blockMs === 0 || blocks < STEADY_BLOCKS) return false;
  return blockMs >= SLOW_BLOCK_MS || forMs >= (hasEmptyBlock ? STEADY_MS.withEmptyBlocks : STEADY_MS.busy);
}

function isSamePace(near: Span, far: Span): boolean {
  const expectedMs = (far.ms * near.blocks) / far.blocks;
  return Math.abs(near.ms - expectedMs) <= expectedMs / 2 + TIMESTAMP_MS;
}

function usable(blockMs: number): number {
  return blockMs >= BLOCK_MS.least && blockMs <= BLOCK_MS.most ? blockMs : 0;
}
