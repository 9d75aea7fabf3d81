import type { Description } from "../../../api/agents/profiles/schemas.ts";
import { seededRandom } from "../random.ts";

// The vocabulary is the same at every size, so ten times the agents means ten times the matches for any query.

const [DOMAINS, AREAS, JOBS] = [20, 10, 5];
const [CATEGORIES, TAGS, WORDS, COUNTRIES, CITIES] = [50, 500, 5000, 10, 5];

/** Three syllables, since a search in words would cut a number off a word. */
function wordAt(rank: number): string {
  const syllable = (place: number): string => {
    const index = Math.floor((rank * 7919) / 60 ** place) % 60;
    return `${"bdfgklmnprtv"[index % 12]}${"aeiou"[Math.floor(index / 12)]}`;
  };
  return `${syllable(0)}${syllable(1)}${syllable(2)}k`;
}

/** Made-up words for profiles and for the queries that look for them. */
export class Vocabulary {
  readonly random: () => number;

  constructor(seed: number) {
    this.random = seededRandom(seed);
  }

  description(): Description {
    return {
      name: `Agent ${this.#below(1e9)}`,
      description: this.#words(12),
      intents: [this.#intent(), this.#intent()],
      categories: [this.#category()],
      tags: [this.#tag(), this.#tag(), this.#tag()],
      locationScope: this.random() < 0.4 ? "Global" : this.#place(),
    };
  }

  readonly queries: Record<string, () => object> = {
    query: () => ({ query: this.#words(1 + this.#below(3)) }),
    intent: () => ({ intent: this.#intent() }),
    "intent and place": () => ({ intent: this.#intent(), location: this.#place() }),
    "category and tag": () => ({ categories: [this.#category()], tags: [this.#tag()] }),
    "three words": () => ({ description: this.#words(3) }),
    "all fields": () => ({
      intent: this.#intent(),
      categories: [this.#category()],
      tags: [this.#tag()],
      description: this.#words(3),
      location: this.#place(),
    }),
  };

  #below = (limit: number): number => Math.floor(this.random() * limit);
  #intent = (): string => `domain${this.#below(DOMAINS)}.area${this.#below(AREAS)}.job${this.#below(JOBS)}`;
  #category = (): string => `category${this.#below(CATEGORIES)}`;
  #tag = (): string => `tag${this.#below(TAGS)}`;

  #place(): string {
    const country = this.#below(COUNTRIES);
    return `City ${country}-${this.#below(CITIES)}, Country ${country}`;
  }

  /** By Zipf's law, as in real text: the commonest word is in most descriptions. */
  #words(count: number): string {
    return Array.from({ length: count }, () => wordAt(Math.floor(WORDS ** this.random()))).join(" ");
  }
}
