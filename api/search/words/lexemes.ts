import type { PublicProfile } from "../../agents/index.ts";
import { keyOf } from "../../core/index.ts";
import { fold } from "../terms.ts";
import { gramsOf, partsOf, type Run, runsOf, withoutProclitics } from "./split.ts";
import type { Stemmer } from "./stems.ts";

/** The first character of a lexeme tells its kind. One from the name is there a second time, after `inName`. */
export const MARK = { form: "=", mainStem: "/", otherStem: "~", backward: "<", inName: "^", wholeName: "@" } as const;

/** From this length a word may be a compound, and is also stored backward to be found by its last part. */
const COMPOUND_LENGTH = 9;
/** Well within what a tsvector holds. The name and the description come first, and always fit. */
const MAX_CHARACTERS = 150_000;

/** What is searched of an agent. */
export interface Text {
  name: string | undefined;
  inName: Run[];
  elsewhere: Run[];
  /** The same for agents whose descriptions differ only in their own names, and in numbers and addresses. */
  key: string;
}

export function textOf(profile: PublicProfile, tools: string[]): Text {
  const { name, description = "", capabilities = [], tasks = [], intents = [], tags = [], categories = [] } = profile;
  const lists = [...tags, ...categories, ...capabilities, ...intents, ...tools, ...tasks].join(" ");
  const gist = [name ? description.replaceAll(name, " ") : description, `${name ?? ""} ${lists}`]
    .map((text) => runsOf(text).flatMap((run) => (/^(\d+|0x[\da-f]+)$/i.test(run.text) ? [] : run.text)))
    .find((words) => words.length > 0);
  return {
    name,
    inName: searchedRuns(name ?? ""),
    elsewhere: searchedRuns(`${description} ${lists}`),
    key: keyOf(gist ? fold(gist.join(" ")) : profile.agentId),
  };
}

function searchedRuns(text: string): Run[] {
  const distinct = new Map(runsOf(text).map((run) => [run.text, run]));
  return [...distinct.values()].flatMap((run) =>
    run.unspaced
      ? [run]
      : [run.text, ...partsOf(run.text), ...withoutProclitics(fold(run.text), 2)].map((word) => ({ text: word })),
  );
}

export function wordsIn({ inName, elsewhere }: Text): string[] {
  return [...inName, ...elsewhere].flatMap(({ text, unspaced }) => (unspaced ? [] : text));
}

/** A set, so a word that is repeated is there once. */
export function lexemesOf({ name, inName, elsewhere }: Text, stem: Stemmer): string[] {
  const ofName = inName.flatMap((run) => lexemesOfRun(run, stem));
  const all = new Set([
    ...(name === undefined ? [] : [wholeNameLexeme(name)]),
    ...ofName.map((lexeme) => MARK.inName + lexeme),
    ...ofName,
    ...elsewhere.flatMap((run) => lexemesOfRun(run, stem)),
  ]);
  let room = MAX_CHARACTERS;
  return [...all].filter((lexeme) => (room -= lexeme.length) >= 0);
}

export function wholeNameLexeme(name: string): string {
  return MARK.wholeName + keyOf(fold(name));
}

export function backward(word: string): string {
  return MARK.backward + [...word].reverse().join("");
}

function lexemesOfRun({ text, unspaced }: Run, stem: Stemmer): string[] {
  const form = fold(text);
  if (unspaced) return gramsOf(form, unspaced).map((gram) => MARK.form + gram);
  const { main, others } = stem(text);
  return [
    MARK.form + form,
    ...main.map((one) => MARK.mainStem + one),
    ...others.map((one) => MARK.otherStem + one),
    ...(form.length >= COMPOUND_LENGTH && !/\d/.test(form) ? [backward(form)] : []),
  ];
}
