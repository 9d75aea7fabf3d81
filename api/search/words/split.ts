/** Scripts whose words are not set apart by spaces, or not from their particles, by the length of their n-grams. */
const UNSPACED = {
  han: { letters: String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー`, gram: 2 },
  hangul: { letters: String.raw`\p{sc=Hangul}`, gram: 2 },
  thai: { letters: String.raw`\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`, gram: 3 },
} as const;
const SEMITIC = String.raw`\p{sc=Arabic}\p{sc=Hebrew}`;
const RUN = new RegExp(
  [
    ...Object.entries(UNSPACED).map(([script, { letters }]) => `(?<${script}>[${letters}]+)`),
    String.raw`[${SEMITIC}][${SEMITIC}\p{M}]*`,
    `[^${Object.values(UNSPACED).reduce((all, { letters }) => all + letters, SEMITIC)}]+`,
  ].join("|"),
  "gu",
);
const LETTERS = /[\p{L}\p{N}][\p{L}\p{M}\p{N}]*|\p{Extended_Pictographic}/gu;
const JOINT = /(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})|(?<=\p{L})(?=\p{N})|(?<=\p{N})(?=\p{L})/u;
/** As long as a hash in hex. */
const MAX_WORD_LENGTH = 66;

/** Conjunctions, prepositions and articles that Arabic and Hebrew write as part of the next word. */
const PROCLITICS = /^(?:[وف]?(?:[بكل]|[بك]?ال|لل)?|ו?(?:כ?ש)?(?:[בכלמ]?ה?))$/u;
const MOST_PROCLITICS = 4;

export type UnspacedScript = keyof typeof UNSPACED;

/** Letters of one script, as they were written: a word, or in an unspaced script any number of them. */
export interface Run {
  text: string;
  unspaced?: UnspacedScript | undefined;
}

export function runsOf(text: string): Run[] {
  const visible = text
    .normalize("NFKC")
    .replace(/[\u200b\u200c]/g, " ")
    .replace(/[\p{Default_Ignorable_Code_Point}\u0640]/gu, "");
  return (visible.match(LETTERS) ?? [])
    .flatMap((letters) => [...letters.matchAll(RUN)])
    .map(({ 0: run, groups = {} }) => ({
      text: run,
      unspaced: (Object.keys(UNSPACED) as UnspacedScript[]).find((script) => groups[script] !== undefined),
    }))
    .filter((run) => run.unspaced !== undefined || run.text.length <= MAX_WORD_LENGTH);
}

/** The words in an identifier such as getWeather or erc8004. DeFi and a hex number have none. */
export function partsOf(word: string): string[] {
  if (/^0x|^(?=.*\d)[\da-f]{8,}$/i.test(word)) return [];
  const parts = word.split(JOINT);
  return parts.length > 1 ? parts.filter((part) => part.length > 2 || /^\p{Lu}{2}$/u.test(part)) : [];
}

/** Each reading of a word as proclitics and a shorter word. Only a dictionary could tell which is meant. */
export function withoutProclitics(word: string, leastLength: number): string[] {
  return Array.from({ length: Math.min(MOST_PROCLITICS, word.length - leastLength) }, (_, index) => index + 1)
    .filter((length) => PROCLITICS.test(word.slice(0, length)))
    .map((length) => word.slice(length));
}

export function gramLength(script: UnspacedScript): number {
  return UNSPACED[script].gram;
}

/** The n-gram that starts at each letter. The last are shorter. */
export function gramsOf(text: string, script: UnspacedScript): string[] {
  const letters = [...text];
  return letters.map((_, start) => letters.slice(start, start + gramLength(script)).join(""));
}
