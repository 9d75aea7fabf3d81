import type { Db } from "../../core/index.ts";
import { fold } from "../terms.ts";
import { backward, MARK } from "./lexemes.ts";
import { gramLength, gramsOf, partsOf, runsOf, type UnspacedScript, withoutProclitics } from "./split.ts";
import { type Stemmer, stemmerFor } from "./stems.ts";

const MAX_QUERY_WORDS = 32;
/** A stop word in one language is a word in another, as "ai" is. */
const DOUBTFUL_SHARE = 0.3;
const KOREAN_PARTICLE = /[은는이가을를의에와과도로만]$/;

const segmenter = new Intl.Segmenter("en", { granularity: "word" });

/** Lexemes that must all be there. One that ends in * stands for any that starts so. */
type Clause = string[];

export interface QueryWord {
  /**
   * The ways to match it, closest first: as it is written, by its stem in its script's main language, by that in any
   * language, and as a part of a word. Any one clause of a tier will do.
   */
  tiers: [Clause[], Clause[], Clause[], Clause[]];
  /** How much of a word it counts as. */
  share: number;
}

type Read = QueryWord & { isStopWord: boolean };

/** The distinct words of a query. Stop words count only if there is no other. */
export async function readQuery(db: Db, query: string): Promise<QueryWord[]> {
  const runs = runsOf(query);
  const spaced = runs.flatMap(({ text, unspaced }) => (unspaced ? [] : [text, ...partsOf(text)]));
  const stem = await stemmerFor(db, [...spaced, ...spaced.flatMap((word) => withoutProclitics(fold(word), 3))]);
  const hasLowerCase = /\p{Ll}/u.test(query);

  const words = runs.flatMap(({ text, unspaced }): Read[] => {
    if (unspaced) return wordsInRun(fold(text), unspaced);
    const parts = partsOf(text).map((part) => spacedWord(part, stem));
    const word = spacedWord(text, stem);
    const isAcronym = hasLowerCase && /^\p{Lu}{2,}$/u.test(text);
    return [
      isAcronym ? { ...word, share: 1, isStopWord: false } : word,
      ...parts.map((part) => ({ ...part, share: part.share / Math.max(2, parts.length) })),
    ];
  });
  const telling = words.filter(({ isStopWord }) => !isStopWord);
  const alike = Map.groupBy(telling.length > 0 ? telling : words, ({ tiers }) => tiers[0].join());
  return [...alike.values()]
    .map((same) => same.reduce((best, word) => (word.share > best.share ? word : best)))
    .slice(0, MAX_QUERY_WORDS);
}

/** As a tsquery, what matches a word in this tier or a closer one. */
export function matching({ tiers }: QueryWord, tier: number, within: "name" | "text" = "text"): string {
  const mark = within === "name" ? MARK.inName : "";
  // Lexemes hold only letters, digits and emoji, so there is nothing to escape.
  const quoted = (lexeme: string): string => `'${mark}${lexeme}'`.replace("*'", "':*");
  const clauses = tiers.slice(0, tier + 1).flatMap((some) => some.map((clause) => clause.map(quoted).join(" & ")));
  return `(${[...new Set(clauses)].join(" | ")})`;
}

function spacedWord(word: string, stem: Stemmer): Read {
  const form = fold(word);
  const { main, others, stopWordIn } = stem(word);
  const bare = withoutProclitics(form, 3);
  const anyStem = [...main, ...others, ...bare.flatMap((one) => stem(one).main)];
  const isNumbered = /\d/.test(form);
  // Arabic and Hebrew write few vowels, so their words are shorter.
  const least = /^[\p{sc=Arabic}\p{sc=Hebrew}]/u.test(form) ? 3 : 4;

  // No stemmer joins "audit" and "auditor", so each also finds the other as its beginning.
  const roots = [form, ...bare, ...main, ...others.filter(({ length }) => length >= least + 2)].filter(
    (root, _, all) => root.length >= least && !all.some((one) => one.length >= least && isProperPrefix(one, root)),
  );
  const heads = [form, ...bare]
    .flatMap((whole) => [1, 2, 3].map((cut) => whole.slice(0, -cut)))
    .filter(({ length }) => length >= (least === 3 ? 3 : 5));
  const tails = [form, ...main].filter(({ length }) => length > least);
  const asPart = isNumbered
    ? form.startsWith("0x") && form.length >= 6
      ? [`${MARK.form}${form}*`]
      : []
    : [
        ...roots.map((root) => `${MARK.form}${root}*`),
        ...heads.flatMap((head) => [MARK.form + head, MARK.mainStem + head]),
        ...tails.map((tail) => `${backward(tail)}*`),
      ];
  const anyOf = (lexemes: string[]): Clause[] => lexemes.filter((one) => one.isWellFormed()).map((one) => [one]);
  return {
    tiers: [
      anyOf([MARK.form + form]),
      anyOf(main.map((one) => MARK.mainStem + one)),
      anyOf(anyStem.flatMap((one) => [MARK.mainStem + one, MARK.otherStem + one])),
      anyOf(asPart),
    ],
    share: stopWordIn === "other" ? DOUBTFUL_SHARE : 1,
    isStopWord: stopWordIn === "main",
  };
}

function isProperPrefix(start: string, word: string): boolean {
  return start !== word && word.startsWith(start);
}

/** Profiles are stored as n-grams, so a word is found however the segmenter would have cut the text around it. */
function wordsInRun(run: string, script: UnspacedScript): Read[] {
  if (script === "hangul") return [koreanWord(run)];
  const segments = [...segmenter.segment(run)].map(({ segment }) => segment);
  // A word that its dictionary lacks comes as single characters.
  const isSingle = (segment = ""): boolean => /^[\p{sc=Han}\p{sc=Katakana}]$/u.test(segment);
  const pairs = segments.flatMap((one, at) =>
    isSingle(one) && isSingle(segments[at + 1]) ? segments.slice(at, at + 2).join("") : [],
  );
  return [run, ...(segments.length > 1 ? [...segments, ...pairs] : [])].map((word) => {
    // Japanese inflects in hiragana, and writes its particles so.
    const uninflected = word.replace(/\p{sc=Hiragana}+$/u, "");
    const isSlight = uninflected === "" ? word.length <= 2 : [...word].length === 1;
    return {
      tiers: [[containing(word, script)], [], uninflected === "" ? [] : [containing(uninflected, script)], []],
      share: 1,
      isStopWord: word !== run && isSlight,
    };
  });
}

/** Particles and endings follow a Korean word, so it is also looked for without its last syllables. */
function koreanWord(word: string): Read {
  const start = (length: number): Clause[] => [containing(word.slice(0, length), "hangul")];
  const hasParticle = word.length > 1 && KOREAN_PARTICLE.test(word);
  return {
    tiers: [
      start(word.length),
      hasParticle && word.length > 2 ? start(-1) : [],
      hasParticle || word.length > 2 ? start(word.length > 3 ? -2 : -1) : [],
      start(2),
    ],
    share: 1,
    isStopWord: false,
  };
}

function containing(word: string, script: UnspacedScript): Clause {
  const whole = gramsOf(word, script).filter((gram) => [...gram].length === gramLength(script));
  return whole.length > 0 ? [...new Set(whole)].map((gram) => MARK.form + gram) : [`${MARK.form}${word}*`];
}
