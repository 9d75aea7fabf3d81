import { geographyAtMost, INTENT_VALUES, intentParts, type Match } from "./ranking.ts";
import type { Terms } from "./terms.ts";

const MAX_TOKEN_LENGTH = 300;

/** Agents with any of these tokens, and the best that a factor can be for an agent with none of them. */
export interface Probe {
  tokens: string[];
  leaves: Match;
}

/** Cutting a token short can only bring in more candidates, which are then ranked by their whole terms. */
function tagged(tag: string, terms: (string | undefined)[]): string[] {
  return terms.flatMap((term) =>
    term === undefined ? [] : [`${tag}:${term}`.slice(0, MAX_TOKEN_LENGTH).toWellFormed()],
  );
}

export const GLOBAL_TOKEN = "place:global";

export type Tokens = Record<"intent" | "intent2" | "intent1" | "categories" | "tags" | "words" | "place", string[]>;

export function tokensByKind({ intents, categories, words, tags, place }: Terms): Tokens {
  return {
    intent: tagged("intent", intents),
    intent2: tagged(
      "intent2",
      intents.map((intent) => intentParts(intent, 2)),
    ),
    intent1: tagged(
      "intent1",
      intents.map((intent) => intentParts(intent, 1)),
    ),
    categories: tagged("category", categories),
    tags: tagged("tag", tags),
    words: tagged("word", words),
    place: tagged("place", place),
  };
}

/** What an agent is indexed under. */
export function tokensOf(terms: Terms): string[] {
  return [...new Set(Object.values(tokensByKind(terms)).flat())];
}

/** The index's look-ups for a query, the most telling first. After all, no agent that matches the job is left. */
export function probesFor(tokens: Tokens): Probe[] {
  const parts = tokens.place.length;
  const probes: Probe[] = [
    { tokens: tokens.intent, leaves: { intent: INTENT_VALUES.twoParts } },
    { tokens: tokens.intent2, leaves: { intent: INTENT_VALUES.onePart } },
    { tokens: tokens.tags, leaves: { tags: 0 } },
    { tokens: tokens.categories, leaves: { categories: 0 } },
    // A place is written from narrow to wide, so its first part is the rarest.
    { tokens: tokens.place.slice(0, 1), leaves: { geography: geographyAtMost((parts - 1) / parts) } },
    { tokens: tokens.intent1, leaves: { intent: 0 } },
    { tokens: tokens.words, leaves: { description: 0 } },
  ];
  return probes.filter((probe) => probe.tokens.length > 0);
}
