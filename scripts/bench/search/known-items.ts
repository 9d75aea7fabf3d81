import { seededRandom } from "../random.ts";

// These queries are made by spelling rules and by counting. Nothing here comes from the engine or its stemmers.

const RARE_AT_MOST = 2;
const COMMON_WORDS = 40;
const COMMON_IN_QUERY = 3;
const QUERIES_PER_AGENT = 2;

/** The first that fits a word gives its other inflection. */
const INFLECTIONS: [ending: RegExp, other: string][] = [
  [/ies$/, "y"],
  [/(?<=ss|x|ch|sh)es$/, ""],
  [/(?<![sui])s$/, ""],
  [/ied$/, "ying"],
  [/(?<!e)ed$/, "ing"],
  [/(?<=[^aeiou])ying$/, "ied"],
  [/(?<=...)ing$/, "ed"],
  [/(?<=[^aeioul])y$/, "ies"],
  [/(?<=ss|x|ch|sh)$/, "es"],
  [/(?<![sy])$/, "s"],
];

export interface Described {
  agentId: string;
  name: string;
  description: string;
}

export interface KnownItem {
  query: string;
  agentId: string;
}

/** Each name that only one agent has, in upper case, lower case or as written. */
export function uniqueNames(agents: Described[]): KnownItem[] {
  const spellings = [
    (name: string) => name,
    (name: string) => name.toLowerCase(),
    (name: string) => name.toUpperCase(),
  ];
  return [...Map.groupBy(agents, ({ name }) => name.toLowerCase()).values()]
    .flatMap((alike) => (alike.length === 1 ? alike : []))
    .map(({ agentId, name }, index) => ({ agentId, query: spellings[index % spellings.length]?.(name) ?? name }));
}

/**
 * A rare word of a description in an inflection that the agent does not use, among common words.
 * @param common Whether those are the description's own commonest, or any of the commonest of all.
 */
export function rareWords(agents: Described[], common: "own" | "any"): KnownItem[] {
  const random = seededRandom(8004);
  const shuffled = (words: string[]): string[] =>
    words
      .map((word) => ({ word, place: random() }))
      .sort((a, b) => a.place - b.place)
      .map(({ word }) => word);
  const counts = new Map<string, number>();
  for (const { name, description } of agents)
    for (const word of wordsOf(`${name} ${description}`)) counts.set(word, (counts.get(word) ?? 0) + 1);
  const countOf = (word: string): number => counts.get(word) ?? 0;
  const byCount = (words: string[]): string[] => words.toSorted((a, b) => countOf(b) - countOf(a));
  const commonest = byCount([...counts.keys()]).slice(0, COMMON_WORDS);

  return agents.flatMap(({ agentId, name, description }) => {
    const [words, all] = [wordsOf(description), wordsOf(`${name} ${description}`)];
    const inflected = words.flatMap((word) => {
      const other = word.length >= 5 ? inflect(word) : undefined;
      return other && !all.includes(other) && countOf(word) + countOf(other) <= RARE_AT_MOST ? other : [];
    });
    const own = byCount(words).filter((word) => countOf(word) > RARE_AT_MOST);
    return shuffled(inflected)
      .slice(0, QUERIES_PER_AGENT)
      .map((word) => {
        const around = (common === "own" ? own : shuffled(commonest)).slice(0, COMMON_IN_QUERY);
        return { agentId, query: shuffled([word, ...around]).join(" ") };
      });
  });
}

function inflect(word: string): string | undefined {
  const rule = INFLECTIONS.find(([ending]) => ending.test(word));
  return rule && word.replace(...rule);
}

function wordsOf(text: string): string[] {
  const words = text.toLowerCase().split(/[^\p{L}\p{N}]+/u);
  return [...new Set(words.filter((word) => /^[a-z]{3,}$/.test(word)))];
}
