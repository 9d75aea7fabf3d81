/** Accents, and the vowel points of Hebrew and Arabic. Other scripts' marks make different letters, and stay. */
const ACCENTS = /[\u0300-\u036f\u0591-\u05c7\u064b-\u065f]/g;
const PLAIN_LETTERS: Record<string, string> = { ø: "o", ł: "l", đ: "d", æ: "ae", œ: "oe" };
/** An index entry has a size limit, and no real word is longer. */
const MAX_WORD_LENGTH = 64;

const segmenter = new Intl.Segmenter("en", { granularity: "word" });

/** What is compared of an agent or a query: all without case and accents, and with no repeats. */
export interface Terms {
  intents: string[];
  categories: string[];
  tags: string[];
  words: string[];
  /** The parts of a place's name. */
  place: string[];
  languages: string[];
}

export interface Described {
  intents?: string[] | undefined;
  categories?: string[] | undefined;
  tags?: string[] | undefined;
  description?: string | undefined;
  locationScope?: string | undefined;
  languages?: string[] | undefined;
}

export function termsOf({
  intents = [],
  categories = [],
  tags = [],
  description = "",
  locationScope = "",
  languages = [],
}: Described): Terms {
  // The segmenter also finds words in scripts that have no spaces.
  const words = [...segmenter.segment(description)]
    .filter(({ isWordLike }) => isWordLike)
    .map(({ segment }) => segment);
  return {
    intents: folded(intents),
    categories: folded(categories),
    tags: folded(tags),
    words: folded(words).filter((word) => word.length <= MAX_WORD_LENGTH),
    place: folded(locationScope.split(/[,;/>|、，]/)),
    // pt and pt-BR are one language.
    languages: folded(languages.map((tag) => tag.split(/[-_]/)[0] ?? "")),
  };
}

function folded(texts: string[]): string[] {
  return [...new Set(texts.map(fold))].filter((text) => text !== "");
}

/** Without case and accents. */
export function fold(text: string): string {
  return (
    text
      .normalize("NFKD")
      .replace(ACCENTS, "")
      // By way of upper case, ß becomes ss, and ı becomes i.
      .toUpperCase()
      .toLowerCase()
      .replace(/[øłđæœ]/g, (letter) => PLAIN_LETTERS[letter] ?? letter)
      .replace(/\s+/g, " ")
      .normalize("NFC")
      .trim()
  );
}
