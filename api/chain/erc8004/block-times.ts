const BLOCKS_AT_ONCE = 8;

/**
 * The times of blocks, for nodes whose logs do not have them. If two blocks are as close in time as the chain's slots
 * allow, the times of all between them follow. That holds for the many months in which Base made one
 * every two seconds.
 * @param blocks In rising order.
 */
export async function blockTimes(
  blocks: number[],
  timeOf: (block: number) => Promise<number>,
  slotSeconds: number | undefined,
): Promise<Map<number, number>> {
  const times = new Map<number, number>();
  async function fetch(some: number[]): Promise<void> {
    const wanted = [...new Set(some)].filter((block) => !times.has(block));
    await Promise.all(wanted.map(async (block) => times.set(block, await timeOf(block))));
  }

  async function fill(run: number[]): Promise<void> {
    const [first, last] = [run[0], run.at(-1)];
    if (first === undefined || last === undefined) return;
    if (slotSeconds !== undefined) {
      await fetch([first, last]);
      const timeAt = (block: number): number => Number(times.get(first)) + (block - first) * slotSeconds;
      if (timeAt(last) === times.get(last)) return run.forEach((block) => times.set(block, timeAt(block)));
    }
    if (run.length <= BLOCKS_AT_ONCE) return fetch(run);
    await fill(run.slice(0, run.length >> 1));
    await fill(run.slice(run.length >> 1));
  }

  await fill(blocks);
  return times;
}
