import { scaleAt } from "./decay.ts";
import type { Source, SourceTally } from "./tables.ts";

/** However much one anchor says, it supports a score as much as this many separate voices. */
const MAX_SUPPORT_OF_ONE = 3;

export type Vote = Pick<SourceTally, "weight" | "contribution" | "support">;

export const NO_VOTE: Vote = { weight: 0, contribution: 0, support: 0 };

/** Every piece of an anchor's evidence counts, at the anchor's weight. */
export function anchorVote(tally: SourceTally, weight: number): Vote {
  const support = Math.min(tally.mass, MAX_SUPPORT_OF_ONE * scaleAt(tally.lastAt));
  return { weight, contribution: weight * tally.sum, support: weight * support };
}

export function voteOf(tally: SourceTally, source: Source): Vote {
  return source.anchorWeight === null ? NO_VOTE : anchorVote(tally, source.anchorWeight);
}
