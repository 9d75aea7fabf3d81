import { and, gte, sql, type SQL } from "drizzle-orm";
import { arrayOf, type Db } from "../../core/index.ts";
import { agentTally, NEUTRAL_SCORE } from "../../trust/index.ts";
import { eligibleAmong, type Found, POOR, type SearchQuery } from "../leaders.ts";
import { meanOf } from "../ranking.ts";
import { hasAny, neededTokens } from "../sieve.ts";
import { GRADE, gradeOf, IS_WELL_JUDGED, listing } from "../tables.ts";
import { tokensByKind } from "../tokens.ts";
import { type Candidate, candidatesFor } from "./candidates.ts";
import { dampedBy } from "./relevance.ts";

export type FoundByWords = Found & Candidate;

/** The agents for a text, by relevance and then by verdict. The query's other criteria only leave agents out. */
export async function searchWords(db: Db, text: string, query: SearchQuery, now: Date): Promise<FoundByWords[]> {
  const waiting = ranked(await candidatesFor(db, text, narrowingFor(query)));
  const found: FoundByWords[] = [];
  for (let size = query.limit; waiting.length > 0 && found.length < query.limit; size *= 2)
    found.push(...(await eligible(db, waiting.splice(0, size), query, now)));
  return ranked(found).slice(0, query.limit);
}

/** The same order with nobody left out, not even the barred. */
export async function agentIdsByWords(db: Db, text: string, limit: number): Promise<string[]> {
  const best = ranked(await candidatesFor(db, text)).slice(0, limit);
  const listings = await listingsAt(db, best);
  return best.flatMap(({ key }) => listings.get(key)?.agentId ?? []);
}

function ranked<One extends Candidate>(candidates: One[]): (One & { rank: number })[] {
  const amongEquals = (a: One, b: One): number =>
    b.grade - a.grade || b.qualityPoints - a.qualityPoints || (a.key < b.key ? 1 : -1);
  const inOrder = candidates.toSorted((a, b) => b.relevance - a.relevance || amongEquals(a, b));
  return [...Map.groupBy(inOrder, ({ textKey }) => textKey).values()]
    .flatMap((alike) => alike.map((one, copies) => ({ ...one, rank: one.relevance * dampedBy(copies) })))
    .sort((a, b) => b.rank - a.rank || amongEquals(a, b));
}

async function eligible(db: Db, candidates: Candidate[], query: SearchQuery, now: Date): Promise<FoundByWords[]> {
  const listings = await listingsAt(db, candidates);
  const contenders = candidates.flatMap((candidate) => {
    const listed = listings.get(candidate.key);
    const mean = listed && meanOf(query.terms, listed);
    if (!mean) return [];
    const factors = { relevance: candidate.relevance, ...mean.factors };
    return { ...candidate, rank: candidate.relevance, factors, isQuarantined: listed.isQuarantined };
  });
  return eligibleAmong(db, contenders, query, now);
}

async function listingsAt(
  db: Db,
  candidates: Candidate[],
): Promise<Map<string, Parameters<typeof meanOf>[1] & { agentId: string }>> {
  const { agentKey: key, terms, quality, isQuarantined } = listing;
  const keys = candidates.map((candidate) => candidate.key);
  const rows = await db
    .select({ key, terms, quality, isQuarantined, agentId: sql<string>`profile ->> 'agentId'` })
    .from(listing)
    .where(sql`${key} = any(${arrayOf(keys, "uuid")})`);
  return new Map(rows.map((row) => [row.key, row]));
}

/** What PostgreSQL can tell of the other criteria, so that those who fail them do not take the candidates' places. */
function narrowingFor({ terms, minScore, minVerdict }: SearchQuery): SQL | undefined {
  const least = gradeOf(minVerdict ?? "poor");
  const languages = sql`${listing.terms} -> 'languages'`;
  const hasRecord = sql`select from ${agentTally} where key = ${listing.agentKey} and (total > 0 or chain_hash is not null)`;
  return and(
    ...neededTokens(tokensByKind(terms)).map(hasAny),
    terms.languages.length > 0
      ? sql`(${languages} = '[]' or ${languages} ?| ${arrayOf(terms.languages, "text")})`
      : undefined,
    least > POOR ? gte(GRADE, least) : undefined,
    least > gradeOf("unknown") ? IS_WELL_JUDGED : undefined,
    minScore > NEUTRAL_SCORE ? sql`exists (${hasRecord})` : undefined,
  );
}
