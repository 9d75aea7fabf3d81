import { type SQL, sql } from "drizzle-orm";
import { scaleAt } from "./decay.ts";
import { type AgentTally, type Source, source, type SourceTally } from "./tables.ts";

/** However much one anchor says, it supports a score as much as this many separate sources. */
const MAX_SUPPORT_OF_ONE = 3;

export type Said = Pick<SourceTally, "sum" | "mass" | "lastAt" | "isOwnSide">;
export type Weighed = Pick<Source, "key" | "anchorWeight" | "earnedWeight" | "branch" | "weightWithout">;

/** The agent that is spoken of. */
export type Subject = Pick<AgentTally, "key" | "ownerKey" | "sideKeys">;

export interface Vote {
  /** What the source counts for with this agent. */
  weight: number;
  /** False without weight, and for an own side that would raise the score. */
  isInScore: boolean;
  /** Running values, to be added to the agent's tally. */
  contribution: number;
  support: number;
}

export const HAS_WEIGHT: SQL = sql`coalesce(${source.anchorWeight}, ${source.earnedWeight}) > 0`;

export function weightOf(source: Pick<Source, "anchorWeight" | "earnedWeight">): number {
  return source.anchorWeight ?? source.earnedWeight;
}

/** A source's weight before any sharing. Its praise does not count with what it has from the one praised, or its side. */
export function weightToward(source: Weighed, { key, ownerKey, sideKeys }: Subject, isPraise: boolean): number {
  if (source.anchorWeight !== null || !isPraise) return weightOf(source);
  const without = (giver: string | null): number => source.weightWithout?.[giver ?? key] ?? source.earnedWeight;
  return (sideKeys ?? []).reduce(
    (least, giver) => Math.min(least, without(giver)),
    Math.min(without(key), without(ownerKey)),
  );
}

/** {@link Vote.isInScore} for one source, from its agent's tally. */
export function countsWith(
  agent: Subject & Pick<AgentTally, "ownSide">,
  source: Weighed,
  { sum, isOwnSide }: Pick<Said, "sum" | "isOwnSide">,
): boolean {
  return weightToward(source, agent, sum > 0) > 0 && (!isOwnSide || agent.ownSide?.lowersScore === true);
}

/**
 * What each of the sources that speak of one agent counts for. Those in one branch share one vote, as strong as the
 * strongest of them, so that splitting into many identities gains nothing.
 */
export function sharedWeights(
  agent: Subject,
  speakers: { source: Weighed; isPraise: boolean; isOwnSide?: boolean | null }[],
): number[] {
  const own = speakers.map(({ source, isPraise }) => weightToward(source, agent, isPraise));
  const branches = new Map<string | null, { total: number; strongest: number }>();
  const shares = speakers.map(({ source, isOwnSide }, index) => {
    if (source.anchorWeight !== null) return undefined;
    // Otherwise the own side could water down a complaint from its branch.
    const name = isOwnSide ? `own ${source.branch}` : source.branch;
    const branch = branches.get(name) ?? { total: 0, strongest: 0 };
    branches.set(name, branch);
    branch.total += own[index] ?? 0;
    branch.strongest = Math.max(branch.strongest, own[index] ?? 0);
    return branch;
  });
  return own.map((weight, index) => {
    const branch = shares[index];
    return branch && weight > 0 ? (weight * branch.strongest) / branch.total : weight;
  });
}

/** Every piece of an anchor's evidence counts, at the anchor's weight. */
export function anchorVote(said: Said, weight: number): Vote {
  const support = Math.min(said.mass, MAX_SUPPORT_OF_ONE * scaleAt(said.lastAt));
  return { weight, isInScore: weight > 0, contribution: weight * said.sum, support: weight * support };
}

/** Any other source has one vote however often it speaks: the mean of its points, as of the last time. */
function singleVote({ sum, mass, lastAt }: Said, weight: number): Vote {
  const support = mass > 0 ? weight * scaleAt(lastAt) : 0;
  return { weight, isInScore: weight > 0, contribution: support && (sum / mass) * support, support };
}

/** The votes on one agent. If a source of some branch or of the own side is among them, all of that which spoke must be. */
export function votesOn(agent: Subject, spoken: { said: Said; source: Weighed }[]): Vote[] {
  const weights = sharedWeights(
    agent,
    spoken.map(({ said, source }) => ({ source, isPraise: said.sum > 0, isOwnSide: said.isOwnSide })),
  );
  const votes = spoken.map(({ said, source }, index) =>
    (source.anchorWeight === null ? singleVote : anchorVote)(said, weights[index] ?? 0),
  );
  const own = votes.filter((_, index) => spoken[index]?.said.isOwnSide);
  if (own.reduce((sum, vote) => sum + vote.contribution, 0) >= 0)
    for (const vote of own) Object.assign(vote, { isInScore: false, contribution: 0, support: 0 });
  return votes;
}
