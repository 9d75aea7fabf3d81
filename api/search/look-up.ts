import { ilike, sql } from "drizzle-orm";
import { canonicalAgentId, InvalidAgentIdError } from "../../sdk/src/agent-id.ts";
import { agent } from "../chain/index.ts";
import { arrayOf, type Db, keyOf } from "../core/index.ts";
import { tokensNamed } from "../intake/index.ts";
import { agentTally } from "../trust/index.ts";
import { listing } from "./tables.ts";
import { agentIdsByWords } from "./words/search.ts";

const MOST_WORDS = 8;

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
export async function findAgents(db: Db, text: string, most: number): Promise<string[]> {
  const pattern = containing(text);
  const [byId, byWords, byName, byDid, byToken] = await Promise.all([
    findById(db, text),
    agentIdsByWords(db, text, most),
    idsIn(
      db
        .select({ id: sql<string>`profile ->> 'agentId'` })
        .from(listing)
        .where(sql`profile ->> 'name' ilike ${pattern}`)
        .limit(most),
    ),
    idsIn(db.select({ id: agent.did }).from(agent).where(ilike(agent.did, pattern)).limit(most)),
    tokensNamed(db, text, text.split(/\s+/).slice(0, MOST_WORDS).map(containing), most),
  ]);
  // An agent that is not listed has no words, and must not come after all that merely share a word with its name.
  const isNamed = ({ name }: { name: string }): boolean => name.trim().toLowerCase() === text.toLowerCase();
  const [named, partlyNamed] = [byToken.filter(isNamed), byToken].map((tokens) => tokens.map(({ id }) => id));
  // The words in a part of a DID, such as "web", would find much else.
  const others = /^\S+[:.]\S*$/.test(text) ? [byDid, byWords, byName] : [byWords, byName, byDid];
  return [...new Set([byId, named ?? [], ...others, partlyNamed ?? []].flat())].slice(0, most);
}

/** The agent whose id this is, in any spelling, if it is known. */
export function findById(db: Db, text: string): Promise<string[]> {
  return idsIn(
    db
      .select({ id: agentTally.id })
      .from(agentTally)
      .where(sql`${agentTally.key} = ${keyOf(idIn(text))}`),
  );
}

const containing = (text: string): string => `%${text.replace(/[\\%_]/g, "\\$&")}%`;
const idsIn = async (rows: Promise<{ id: string }[]>): Promise<string[]> => (await rows).map(({ id }) => id);

function idIn(text: string): string {
  try {
    return canonicalAgentId(text);
  } catch (error) {
    if (error instanceof InvalidAgentIdError) return "";
    throw error;
  }
}
