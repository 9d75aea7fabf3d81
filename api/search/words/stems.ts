import { sql } from "drizzle-orm";
import { arrayOf, type Db } from "../../core/index.ts";
import { fold } from "../terms.ts";

/**
 * PostgreSQL's Snowball stemmers, all there since version 14. A profile is too short to tell its language by, so a word
 * is stemmed in each language of its script. The first is the script's main one.
 */
const LANGUAGES: [script: RegExp, languages: string][] = [
  [/^\p{sc=Latin}+$/u, "english spanish french german portuguese italian dutch swedish finnish turkish indonesian"],
  [/^\p{sc=Cyrillic}+$/u, "russian"],
  [/^\p{sc=Greek}+$/u, "greek"],
  [/^\p{sc=Arabic}+$/u, "arabic"],
  [/^\p{sc=Devanagari}+$/u, "hindi nepali"],
  [/^\p{sc=Armenian}+$/u, "armenian"],
  [/^\p{sc=Tamil}+$/u, "tamil"],
];
/** A shorter stem in a language that the word may not be in would join too many words. */
const LEAST_OTHER_STEM = 4;

/** All without case and accents. */
interface Stems {
  main: string[];
  others: string[];
  stopWordIn: "main" | "other" | undefined;
}

export type Stemmer = (word: string) => Stems;

/** A stemmer for these words. It takes any other for its own stem. */
export async function stemmerFor(db: Db, words: string[]): Promise<Stemmer> {
  const spellings = [...new Set([...new Set(words)].flatMap(spellingsOf))];
  const lexized = new Map<string, (string | null)[]>();
  for (const [script, languages] of LANGUAGES) {
    const some = spellings.filter((spelling) => script.test(spelling));
    if (some.length === 0) continue;
    const stems = languages.split(" ").map((language) => `(ts_lexize('pg_catalog.${language}_stem', word))[1]`);
    const { rows } = await db.execute<{ word: string; stems: (string | null)[] }>(
      sql`select word, json_build_array(${sql.raw(stems.join())}) as stems from unnest(${arrayOf(some, "text")}) word`,
    );
    for (const { word, stems } of rows) lexized.set(word, stems);
  }

  const known = new Map<string, Stems>();
  return (word) => {
    const stems = known.get(word) ?? stemsAmong(word, lexized);
    known.set(word, stems);
    return stems;
  };
}

/** Stemmers go by accents, and people leave them out. */
function spellingsOf(word: string): string[] {
  return [...new Set([word.toLowerCase(), fold(word)])];
}

/** @param lexized By spelling, its stem in each language, or null where it is a stop word. */
function stemsAmong(word: string, lexized: Map<string, (string | null)[]>): Stems {
  const found = spellingsOf(word).map((spelling) => lexized.get(spelling) ?? [spelling]);
  const folded = (stems: (string | null)[]): string[] => [...new Set([...new Set(stems)].map((s) => fold(s || word)))];
  const main = folded(found.map(([stem]) => stem ?? null));
  const [asWritten = []] = found;
  return {
    main,
    others: folded(found.flat()).filter((stem) => stem.length >= LEAST_OTHER_STEM && !main.includes(stem)),
    stopWordIn: asWritten[0] === null ? "main" : asWritten.includes(null) ? "other" : undefined,
  };
}
