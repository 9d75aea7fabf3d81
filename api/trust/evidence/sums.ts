// The one rule by which what sources have said is summed up in an agent's tally.
import {
  faded,
  fromSource,
  NO_OUTCOME_PARTS,
  type Outcomes,
  plus,
  RECENT_LIFE_MS,
  TRUSTED,
} from "../reliability/outcomes.ts";
import { lastOutcomeAt } from "./count.ts";
import { outcomeScaleAt } from "./decay.ts";
import { INCIDENT_POINTS } from "./points.ts";
import { type AgentTally, type Counted, KINDS, type SourceTally } from "./tables.ts";
import { type Vote, votesOn, type Weighed, weightOf } from "./votes.ts";

export const HISTORY_LENGTH = 10;

export interface Spoken {
  said: Omit<SourceTally, "summed" | "vouchedAt" | "outcomeMass" | "praisedAt" | "blamedAt">;
  source: Weighed;
}

export function nothingCounted(): Counted {
  return { count: 0, positive: 0, neutral: 0, negative: 0, voices: [] };
}

/** Sums a tally up anew. Outcomes of sources that are no anchors stay, since the recompute of weights makes those. */
export function sumUp(tally: AgentTally, spoken: Spoken[], now: Date): void {
  const earnedOutcomes = tally.ownSide?.earnedOutcomes;
  const ownSide = earnedOutcomes ? { lowersScore: false, anchorOutcomes: null, earnedOutcomes } : null;
  Object.assign(tally, { ledgerSum: 0, support: 0, incidentAt: null, counted: null, anchorOutcomes: null, ownSide });
  addVotes(tally, spoken, now);
}

/**
 * Adds sources to a tally, or with -1 takes out what they added. A write does both for the few whose votes it changes.
 * @param spoken As for {@link votesOn}.
 */
export function addVotes(tally: AgentTally, spoken: Spoken[], now: Date, sign: 1 | -1 = 1): Vote[] {
  const votes = votesOn(tally, spoken);
  const counted = { ...(tally.counted ?? nothingCounted()) };
  const lastSpoke = new Map(counted.voices);
  for (const [index, { said, source }] of spoken.entries()) {
    const vote = votes[index] as Vote;
    tally.ledgerSum += sign * vote.contribution;
    tally.support += sign * vote.support;
    if (vote.isInScore) {
      // Between a change of weight and the rescoring that follows it, more can be taken out than was put in.
      for (const name of ["count", ...KINDS] as const) counted[name] = Math.max(0, counted[name] + sign * said[name]);
      if (sign > 0) lastSpoke.set(said.sourceKey, said.lastAt.getTime());
      else lastSpoke.delete(said.sourceKey);
    }
    for (const [points, at] of Object.entries(said.grave ?? {}))
      if (Number(points) * weightOf(source) <= INCIDENT_POINTS && at > Number(tally.incidentAt))
        tally.incidentAt = new Date(at);
    if (said.isOwnSide && vote.weight > 0)
      tally.ownSide = { ...NO_OUTCOME_PARTS, ...tally.ownSide, lowersScore: sign > 0 && vote.isInScore };
    if (!source.anchorWeight) continue;
    const parts = (said.isOwnSide && tally.ownSide) || tally;
    const sum = faded(parts.anchorOutcomes, TRUSTED, now.getTime());
    parts.anchorOutcomes = plus(sum, anchorOutcomes(said, source.anchorWeight, sum.at), sign);
  }
  tally.counted = { ...counted, voices: [...lastSpoke].sort(([, a], [, b]) => b - a).slice(0, HISTORY_LENGTH) };
  return votes;
}

/** Every outcome of an anchor counts, at its weight. */
function anchorOutcomes(said: Spoken["said"], weight: number, at: number): Outcomes {
  const scale = weight / outcomeScaleAt(new Date(at));
  const recent = weight * 2 ** ((lastOutcomeAt(said) - at) / RECENT_LIFE_MS);
  const counts = {
    good: (said.good ?? 0) * scale,
    bad: (said.bad ?? 0) * scale,
    recentGood: (said.recentGood ?? 0) * recent,
    recentBad: (said.recentBad ?? 0) * recent,
    lastGoodAt: Number(said.lastGoodAt),
  };
  return fromSource(counts, TRUSTED, at, !said.isOwnSide);
}
