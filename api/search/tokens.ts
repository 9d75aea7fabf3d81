import { INTENT_VALUES, intentParts, type Match } from "./ranking.ts";
import type { Terms } from "./terms.ts";

const MAX_TOKEN_LENGTH = 300;

/** Agents with any of these tokens, and the best that a factor can be for an agent with none of them. */
export interface Probe {
  tokens: string[];
  leaves: Match;
}

/** Cutting a token short can only bring in more candidates, which are then ranked by their whole terms. */
const tagged = (tag: string, terms: (string | undefined)[]): string[] => [
  ...new Set(
    terms.flatMap((term) => (term === undefined ? [] : [`${tag}:${term}`.slice(0, MAX_TOKEN_LENGTH).toWellFormed()])),
  ),
];

/** The index's look-ups for a query, the most telling first. After all, no agent that matches at all is left. */
export function probesFor({ intents, categories, words, tags }: Terms): Probe[] {
  const probes: Probe[] = [
    { tokens: tagged("intent", intents), leaves: { intent: INTENT_VALUES.twoParts } },
    {
      tokens: tagged(
        "intent2",
        intents.map((intent) => intentParts(intent, 2)),
      ),
      leaves: { intent: INTENT_VALUES.onePart },
    },
    { tokens: tagged("category", categories), leaves: { categories: 0 } },
    {
      tokens: tagged(
        "intent1",
        intents.map((intent) => intentParts(intent, 1)),
      ),
      leaves: { intent: 0 },
    },
    { tokens: tagged("tag", tags), leaves: { tags: 0 } },
    { tokens: tagged("word", words), leaves: { description: 0 } },
  ];
  return probes.filter(({ tokens }) => tokens.length > 0);
}

/** What an agent is indexed under. */
export function tokensOf(terms: Terms): string[] {
  return probesFor(terms).flatMap(({ tokens }) => tokens);
}
