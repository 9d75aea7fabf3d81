import { type SQL, sql } from "drizzle-orm";
import { scaleAt } from "./decay.ts";
import { type AgentTally, type Source, source, type SourceTally } from "./tables.ts";

/** However much one anchor says, it supports a score as much as this many separate voices. */
const MAX_SUPPORT_OF_ONE = 3;

export type Said = Pick<SourceTally, "sourceKey" | "sum" | "mass" | "lastAt">;
export type Weighed = Pick<Source, "key" | "anchorWeight" | "earnedWeight" | "branch" | "weightWithout">;

/** The agent that is spoken of. */
export type Subject = Pick<AgentTally, "key" | "ownerKey">;

export interface Vote {
  /** What the source counts for with this agent. */
  weight: number;
  /** Running values, to be added to the agent's tally. */
  contribution: number;
  support: number;
}

export const HAS_WEIGHT: SQL = sql`coalesce(${source.anchorWeight}, ${source.earnedWeight}) > 0`;

export function weightOf(source: Pick<Source, "anchorWeight" | "earnedWeight">): number {
  return source.anchorWeight ?? source.earnedWeight;
}

/** A source's weight before any sharing. Its praise does not count with the weight that it has from the one praised. */
export function weightToward(source: Weighed, { key, ownerKey }: Subject, isPraise: boolean): number {
  if (source.anchorWeight !== null || !isPraise) return weightOf(source);
  // An owner may have all its weight from this very agent.
  if (source.key === ownerKey) return 0;
  const without = (giver: string): number => source.weightWithout?.[giver] ?? source.earnedWeight;
  return ownerKey === null ? without(key) : Math.min(without(key), without(ownerKey));
}

/** Whether a source, whose evidence on the agent comes to this sum, counts for anything with it. */
export function countsWith(agent: Subject, source: Weighed, sum: number): boolean {
  return weightToward(source, agent, sum > 0) > 0;
}

/**
 * What each of the sources that speak of one agent counts for. Those in one branch share one vote, as strong as the
 * strongest of them, so that splitting into many identities gains nothing.
 */
export function sharedWeights(agent: Subject, voices: { source: Weighed; isPraise: boolean }[]): number[] {
  const own = voices.map(({ source, isPraise }) => weightToward(source, agent, isPraise));
  const branches = new Map<string | null, { total: number; strongest: number }>();
  const shares = voices.map(({ source }, index) => {
    if (source.anchorWeight !== null) return undefined;
    const branch = branches.get(source.branch) ?? { total: 0, strongest: 0 };
    branches.set(source.branch, branch);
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
  return { weight, contribution: weight * said.sum, support: weight * support };
}

/** Any other source has one vote however often it speaks: the mean of its points, as of the last time. */
function singleVote({ sum, mass, lastAt }: Said, weight: number): Vote {
  const scale = weight * scaleAt(lastAt);
  return { weight, contribution: (sum / mass) * scale, support: scale };
}

/** The votes on one agent. If a source of some branch is among them, all of that branch that spoke must be. */
export function votesOn(agent: Subject, spoken: { said: Said; source: Weighed }[]): Vote[] {
  const weights = sharedWeights(
    agent,
    spoken.map(({ said, source }) => ({ source, isPraise: said.sum > 0 })),
  );
  return spoken.map(({ said, source }, index) =>
    (source.anchorWeight === null ? singleVote : anchorVote)(said, weights[index] ?? 0),
  );
}

export function totalOf(votes: Vote[]): Omit<Vote, "weight"> {
  return {
    contribution: votes.reduce((sum, vote) => sum + vote.contribution, 0),
    support: votes.reduce((sum, vote) => sum + vote.support, 0),
  };
}
