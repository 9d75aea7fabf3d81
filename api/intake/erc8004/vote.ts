import { scaleAt } from "../../trust/index.ts";

/** A vote is made of the newest few under each tag, so that one more feedback changes few pieces of evidence. */
export const IN_VOTE = 10;

/**
 * Each feedback's part in its reviewer's vote. A chain has no limit on repeats, so even an anchor has one vote here.
 * Each tag first comes to the decayed mean of its feedbacks, as of the last of them, so that a stream of pings does not
 * drown a review. The tags together then count as one piece, given at the time of the very last.
 */
export function sharesOf(inVote: { tag: string; time: Date }[]): number[] {
  const tags = new Map<string, { newest: number; sum: number }>();
  for (const { tag, time } of inVote) {
    const { newest = 0, sum = 0 } = tags.get(tag) ?? {};
    tags.set(tag, { newest: Math.max(newest, scaleAt(time)), sum: sum + scaleAt(time) });
  }
  const newest = [...tags.values()].map((tag) => tag.newest);
  const ofVote = Math.max(...newest) / newest.reduce((sum, size) => sum + size, 0);
  const shares = new Map([...tags].map(([tag, { newest, sum }]) => [tag, (ofVote * newest) / sum]));
  return inVote.map(({ tag }) => shares.get(tag) ?? 0);
}
