import { scaleAt } from "../../trust/index.ts";
import type { AppliedLog } from "./tables.ts";
import { ratingOf, type TagScale } from "./tags.ts";

/** A vote is made of the newest few, so that one more feedback changes few pieces of evidence. */
const IN_VOTE = 10;

export interface Scored {
  sequence: number;
  time: Date;
  tag: string;
  rating: number;
  /** Its part in the reviewer's one vote. */
  share: number;
}

/**
 * The feedback that is neither revoked nor off its scale. A chain has no limit on repeats, so even an anchor has one
 * vote here: the shares make the decayed mean of the newest ten count as one piece, given at the time of the last.
 * @param logs One reviewer's logs on one agent, oldest first.
 */
export function voteOf(logs: Pick<AppliedLog, "sequence" | "time" | "facts">[], scales: TagScale[]): Scored[] {
  const revoked = new Set(logs.flatMap(({ facts }) => (facts.name === "FeedbackRevoked" ? facts.index : [])));
  const scored = logs.flatMap(({ sequence, time, facts }) => {
    if (facts.name !== "NewFeedback" || revoked.has(facts.index)) return [];
    const rating = ratingOf(scales, facts);
    return typeof rating === "number" ? [{ sequence, time, tag: facts.tag1, rating, share: 0 }] : [];
  });
  const newest = scored.slice(-IN_VOTE);
  const sizes = newest.map(({ time }) => scaleAt(time));
  const share = Math.max(...sizes) / sizes.reduce((sum, size) => sum + size, 0);
  for (const piece of newest) piece.share = share;
  return scored;
}
