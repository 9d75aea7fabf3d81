/** Ten narrow ranges on a fast chain are only seconds, but more would double the calls of a provider that wants them. */
const NEAR_HEAD = { ranges: 10, blocks: 10_000 };

export interface BlockRange {
  from: number;
  to: number;
}

export function widthOf({ from, to }: BlockRange): number {
  return to - from + 1;
}

/**
 * One URL may be a pool, where the node that shows a block is not the one that gives its logs. So the logs of a range
 * are asked for twice, unless every node can be expected to have it.
 */
export function isFarFromHead(range: BlockRange, head: number): boolean {
  return head - range.to >= Math.min(NEAR_HEAD.blocks, NEAR_HEAD.ranges * widthOf(range));
}
