import { and, sql, type SQL } from "drizzle-orm";
import { arrayOf } from "../core/index.ts";
import { geographyAtMost, INTENT_VALUES, MATCH_WEIGHTS } from "./ranking.ts";
import { listing } from "./tables.ts";
import { GLOBAL_TOKEN, type Tokens } from "./tokens.ts";

// What PostgreSQL can tell from a listing's tokens, so that it sends only agents that might make the list. It may
// overrate an agent, and must never underrate one.

/** With more terms than this, any one of them counts as all. */
const COUNTED_SINGLY = 24;

export function hasAny(tokens: string[]): SQL {
  return sql`${listing.tokens} && ${arrayOf(tokens, "text")}`;
}

/** The tokens of which an agent needs one, or none if the query says nothing about the job. */
export function jobTokens({ place, ...aboutTheJob }: Tokens): string[] {
  return Object.values(aboutTheJob).flat();
}

/** An agent that lacks all tokens of one of these lists is left out. */
export function neededTokens(tokens: Tokens): string[][] {
  const needs = [jobTokens(tokens), tokens.place.length > 0 ? [...tokens.place, GLOBAL_TOKEN] : []];
  return needs.filter((some) => some.length > 0);
}

/** False for an agent that is left out whatever its rank. Hidden from the planner, since the probe tells it more. */
export function mayBeListed(tokens: Tokens): SQL | undefined {
  return and(...neededTokens(tokens).map((some) => sql`(${hasAny(some)}) is true`));
}

/** The most that an agent's factors, weighted and added up, can come to. */
export function pointsAtMost(tokens: Tokens): SQL {
  const { exact, twoParts, onePart } = INTENT_VALUES;

  const factors: [keyof typeof MATCH_WEIGHTS, string[], SQL][] = [
    [
      "intent",
      tokens.intent,
      sql`case when ${hasAny(tokens.intent)} then ${exact}::float8 when ${hasAny(tokens.intent2)} then ${twoParts}
        when ${hasAny(tokens.intent1)} then ${onePart} else 0 end`,
    ],
    ["geography", tokens.place, geographyOf(tokens.place)],
    ["description", tokens.words, shareOf(tokens.words)],
    ["categories", tokens.categories, shareOf(tokens.categories)],
    ["tags", tokens.tags, shareOf(tokens.tags)],
  ];
  const asked = factors
    .filter(([, some]) => some.length > 0)
    .map(([name, , value]) => sql`${MATCH_WEIGHTS[name]}::float8 * ${value}`);
  return sql.join([listing.qualityPoints, ...asked], sql` + `);
}

/** The ranking's own values for each number of shared parts, so that its formula is not repeated here. */
function geographyOf(place: string[]): SQL {
  const tests = testsFor(place);
  const values = Array.from({ length: tests.length + 1 }, (_, shared) => geographyAtMost(shared / tests.length));
  return sql`(${arrayOf(values, "float8")})[1 + ${countOf(tests)}]`;
}

function shareOf(tokens: string[]): SQL {
  const tests = testsFor(tokens);
  return sql`${countOf(tests)} / ${tests.length}::float8`;
}

function testsFor(tokens: string[]): SQL[] {
  return tokens.length > COUNTED_SINGLY
    ? [hasAny(tokens)]
    : tokens.map((token) => sql`${token} = any(${listing.tokens})`);
}

function countOf(tests: SQL[]): SQL {
  return sql`(${sql.join(
    tests.map((isThere) => sql`(${isThere})::int`),
    sql` + `,
  )})`;
}
