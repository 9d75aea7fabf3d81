import { MAX_QUALITY_POINTS, qualityPointsOf, type Quality } from "../trust/index.ts";
import type { Terms } from "./terms.ts";

/** With the four of {@link Quality}, these are the nine factors. */
export const MATCH_WEIGHTS = { intent: 25, geography: 20, description: 10, categories: 10, tags: 7 } as const;
export const INTENT_VALUES = { exact: 1, twoParts: 0.6, onePart: 0.3 } as const;
export const LEAST_RANK = 0.4;

const GEOGRAPHY = { exact: 1, leastPartial: 0.3, mostPartial: 0.8, global: 0.3, elsewhere: 0.2 } as const;
const QUARANTINE_PENALTY = 0.3;

/** Only those that the query asks about. */
export type Match = Partial<Record<keyof typeof MATCH_WEIGHTS, number>>;

export interface Candidate {
  terms: Terms;
  quality: Quality;
  isQuarantined: boolean;
}

export interface Ranked {
  rank: number;
  /** A search in words adds `relevance`. */
  factors: Match & Quality & { relevance?: number };
}

/** An agent's rank for a query, or nothing if it is left out. */
export function rankOf(query: Terms, candidate: Candidate): Ranked | undefined {
  const ranked = meanOf(query, candidate);
  return ranked && ranked.rank >= LEAST_RANK ? ranked : undefined;
}

/** Its rank however low that is, or nothing if it does not meet the criteria. */
export function meanOf(query: Terms, { terms, quality, isQuarantined }: Candidate): Ranked | undefined {
  if (query.languages.length > 0 && terms.languages.length > 0 && overlap(query.languages, terms.languages) === 0)
    return undefined;
  const match = matchOf(query, terms);
  const { geography = 1, ...aboutTheJob } = match;
  const values = Object.values(aboutTheJob);
  if (geography < GEOGRAPHY.leastPartial || (values.length > 0 && values.every((value) => value === 0)))
    return undefined;

  const rank = weightedMean(match, qualityPointsOf(quality)) - (isQuarantined ? QUARANTINE_PENALTY : 0);
  return { rank, factors: { ...match, ...quality } };
}

export function matchOf(query: Terms, agent: Terms): Match {
  const match: Match = {};
  if (query.intents.length > 0)
    match.intent = Math.max(
      0,
      ...query.intents.map((wanted) => Math.max(0, ...agent.intents.map((offered) => intentValue(wanted, offered)))),
    );
  if (query.place.length > 0) match.geography = geographyValue(query.place, agent.place);
  if (query.words.length > 0) match.description = overlap(query.words, agent.words);
  if (query.categories.length > 0) match.categories = overlap(query.categories, agent.categories);
  if (query.tags.length > 0) match.tags = overlap(query.tags, agent.tags);
  return match;
}

/** @param qualityPoints The quality's factors, weighted and added up. */
export function weightedMean(match: Match, qualityPoints: number): number {
  const { sum, weights } = weightedSum(match, qualityPoints);
  return sum / weights;
}

export function weightedSum(match: Match, qualityPoints: number): { sum: number; weights: number } {
  let [sum, weights] = [qualityPoints, MAX_QUALITY_POINTS];
  for (const [name, weight] of Object.entries(MATCH_WEIGHTS)) {
    const value = match[name as keyof Match];
    if (value !== undefined) [sum, weights] = [sum + weight * value, weights + weight];
  }
  return { sum, weights };
}

export function intentParts(intent: string, count: number): string | undefined {
  const parts = intent.split(".");
  return parts.length >= count ? parts.slice(0, count).join(".") : undefined;
}

function intentValue(wanted: string, offered: string): number {
  const share = (count: number): boolean =>
    intentParts(wanted, count) !== undefined && intentParts(wanted, count) === intentParts(offered, count);
  return wanted === offered
    ? INTENT_VALUES.exact
    : share(2)
      ? INTENT_VALUES.twoParts
      : share(1)
        ? INTENT_VALUES.onePart
        : 0;
}

function geographyValue(wanted: string[], offered: string[]): number {
  const shared = wanted.filter((part) => offered.includes(part)).length / Math.max(wanted.length, offered.length);
  if (shared > 0) return geographyAtMost(shared);
  return offered.includes("global") ? GEOGRAPHY.global : GEOGRAPHY.elsewhere;
}

/** For a place that has this share of its parts in common with the one asked for. With none, it may be global. */
export function geographyAtMost(shared: number): number {
  return shared === 1
    ? GEOGRAPHY.exact
    : GEOGRAPHY.leastPartial + (GEOGRAPHY.mostPartial - GEOGRAPHY.leastPartial) * shared;
}

/** The share of what is wanted that is offered. */
function overlap(wanted: string[], offered: string[]): number {
  return wanted.filter((term) => offered.includes(term)).length / wanted.length;
}
