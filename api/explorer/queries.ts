import { ilike, sql } from "drizzle-orm";
import { canonicalAgentId, InvalidAgentIdError } from "../../sdk/src/agent-id.ts";
import { agent } from "../chain/reader/views.ts";
import { arrayOf } from "../core/database/bulk.ts";
import type { Db } from "../core/database/database.ts";
import { keyOf } from "../core/database/ids.ts";
import { NEUTRAL_SCORE, scaleAt } from "../trust/evidence/decay.ts";
import { INCIDENT_MS } from "../trust/evidence/points.ts";
import { agentTally } from "../trust/evidence/tables.ts";
import { type Overview, overviewOf } from "./overview/overview.ts";
import { snapshotOf } from "../trust/verdict/judge.ts";
import { search } from "../search/search.ts";
import { listing } from "../search/tables.ts";
import { termsOf } from "../search/terms.ts";
import { type Verdict, verdictOf } from "../trust/verdict/verdict.ts";

export const BOARDS = ["score", "trustScore"] as const;
export type Board = (typeof BOARDS)[number];
export const FOUND_AT_MOST = 20;

export interface Judged {
  agent: Overview;
  verdict: Verdict;
}

export async function judge(db: Db, agentId: string, now: Date): Promise<Judged> {
  const [agent, { incidentAt }] = await Promise.all([overviewOf(db, agentId, now), snapshotOf(db, agentId, now)]);
  return {
    agent,
    verdict: verdictOf(agent, incidentAt !== null && now.getTime() - incidentAt.getTime() <= INCIDENT_MS),
  };
}

/** Public names, and who is quarantined, by agent id. */
export async function listingsOf(
  db: Db,
  agentIds: string[],
): Promise<Map<string, { name?: string; isQuarantined: boolean }>> {
  const rows = await db
    .select({ profile: listing.profile, isQuarantined: listing.isQuarantined })
    .from(listing)
    .where(sql`${listing.agentKey} = any(${arrayOf(agentIds.map(keyOf), "uuid")})`);
  return new Map(rows.map(({ profile, isQuarantined }) => [profile.agentId, { name: profile.name, isQuarantined }]));
}

/** How many of a leaderboard's agents have a score of 0 to 9, 10 to 19, and so on up to 90 to 100. */
export async function distributionOf(db: Db, by: Board, now: Date): Promise<number[]> {
  const scores =
    by === "score"
      ? sql`select round(${NEUTRAL_SCORE} + total / ${scaleAt(now)}::float8) from ${agentTally} where is_ranked`
      : sql`select trust_score from ${agent} where state = 'active'`;
  const { rows } = await db.execute<{ band: number; agents: number }>(sql`
    select least(9, greatest(0, floor(score / 10)))::int as band, count(*)::int as agents from (${scores}) s(score) group by 1`);
  return Array.from({ length: 10 }, (_, band) => rows.find((row) => row.band === band)?.agents ?? 0);
}

/** What a person might mean: an id, a part of a name or DID, or a job. Unlike ranked search, it shows barred agents too. */
export async function findAgents(db: Db, text: string, now: Date): Promise<string[]> {
  const pattern = `%${text.replace(/[\\%_]/g, "\\$&")}%`;
  const ranked = async (described: Parameters<typeof termsOf>[0]): Promise<string[]> => {
    const terms = termsOf(described);
    if (Object.values(terms).every((list: string[]) => list.length === 0)) return [];
    return (await search(db, { terms, minScore: 0, limit: FOUND_AT_MOST }, now)).map(({ profile }) => profile.agentId);
  };
  const byId = await db
    .select({ id: agentTally.id })
    .from(agentTally)
    .where(sql`${agentTally.key} = ${keyOf(idIn(text))}`);
  const byName = await db
    .select({ id: sql<string>`profile ->> 'agentId'` })
    .from(listing)
    .where(sql`profile ->> 'name' ilike ${pattern}`)
    .limit(FOUND_AT_MOST);
  const byDid = await db.select({ id: agent.did }).from(agent).where(ilike(agent.did, pattern)).limit(FOUND_AT_MOST);
  const job = text.slice(0, 128);
  const byJob = [
    ...(await ranked({ intents: [job] })),
    ...(await ranked({ description: job })),
    ...(await ranked({ tags: [job] })),
  ];
  return [...new Set([...[...byId, ...byName, ...byDid].map(({ id }) => id), ...byJob])].slice(0, FOUND_AT_MOST);
}

function idIn(text: string): string {
  try {
    return canonicalAgentId(text);
  } catch (error) {
    if (error instanceof InvalidAgentIdError) return "";
    throw error;
  }
}
