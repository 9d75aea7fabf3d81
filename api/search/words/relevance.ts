/** What a match is worth in each tier of a query's word, closest first. */
const CLOSENESS = [1, 0.9, 0.7, 0.5];
const NAME_WEIGHT = 2;
/** Only the agent whose name is the whole query gets more. */
const MOST_BY_WORDS = 0.9;
/** Of agents with one text, so many are ranked as if they were alone. */
const UNDAMPED_COPIES = 2;

export const TIERS: number[] = [...CLOSENESS.keys()];

export interface Spread {
  share: number;
  /** By tier, the agents that have the word so closely or closer. */
  agents: number[];
}

/** For each word of the query, the closest tier in which an agent has it. */
export interface Hits {
  isWholeName: boolean;
  inText: (number | null)[];
  inName: (number | null)[];
}

/** By word and tier, what a match is worth. BM25's measure of rarity is squared, so that a rare word outweighs several common ones. */
export function worthOf(spreads: Spread[], total: number): number[][] {
  const rarity = (agents: number): number => Math.log((Math.max(total, agents) + 1) / (agents + 0.5)) ** 2;
  return spreads.map(({ share, agents }) => {
    // A tier that nobody is in is worth no more than the next.
    const fewest = agents.find((count) => count > 0);
    return CLOSENESS.map((closeness, tier) =>
      fewest === undefined ? 0 : share * closeness * rarity(Math.max(fewest, agents[tier] ?? 0)),
    );
  });
}

/** From 0 to 1. A word counts once, where it counts most. */
export function relevanceOf({ isWholeName, inText, inName }: Hits, worth: number[][]): number {
  if (isWholeName) return 1;
  let [sum, most] = [0, 0];
  for (const [word, byTier] of worth.entries()) {
    const valueOf = (tier: number | null | undefined): number => byTier[tier ?? -1] ?? 0;
    sum += Math.max(valueOf(inText[word]), NAME_WEIGHT * valueOf(inName[word]));
    most += NAME_WEIGHT * valueOf(0);
  }
  return most > 0 ? MOST_BY_WORDS * (sum / most) : 0;
}

/** What is left of an agent's relevance after so many better agents with the same text. */
export function dampedBy(copies: number): number {
  return copies < UNDAMPED_COPIES ? 1 : 1 / copies;
}
