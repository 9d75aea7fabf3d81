import { ilike, sql } from "drizzle-orm";
import { canonicalAgentId, InvalidAgentIdError } from "../../sdk/src/agent-id.ts";
import { agent } from "../chain/index.ts";
import { arrayOf, type Db, keyOf } from "../core/index.ts";
import { agentTally } from "../trust/index.ts";
import { listing } from "./tables.ts";
import { agentIdsByWords } from "./words/search.ts";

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

/** What a person might mean: an id, words, or a part of a name or DID. Unlike ranked search, it shows barred agents too. */
export async function findAgents(db: Db, text: string): Promise<string[]> {
  const pattern = `%${text.replace(/[\\%_]/g, "\\$&")}%`;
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
  const byWords = (await agentIdsByWords(db, text, FOUND_AT_MOST)).map((id) => ({ id }));
  // The words in a part of a DID, such as "web", would find much else.
  const found = /^\S+[:.]\S*$/.test(text) ? [byId, byDid, byWords, byName] : [byId, byWords, byName, byDid];
  return [...new Set(found.flat().map(({ id }) => id))].slice(0, FOUND_AT_MOST);
}

function idIn(text: string): string {
  try {
    return canonicalAgentId(text);
  } catch (error) {
    if (error instanceof InvalidAgentIdError) return "";
    throw error;
  }
}
