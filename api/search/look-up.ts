import { ilike, sql } from "drizzle-orm";
import { canonicalAgentId, InvalidAgentIdError } from "../../sdk/src/agent-id.ts";
import { agent } from "../chain/index.ts";
import { arrayOf, type Db, keyOf } from "../core/index.ts";
import { agentTally } from "../trust/index.ts";
import { search } from "./search.ts";
import { listing } from "./tables.ts";
import { termsOf } from "./terms.ts";

export const FOUND_AT_MOST = 20;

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
