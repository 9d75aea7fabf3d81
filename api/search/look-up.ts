import { ilike, sql } from "drizzle-orm";
import { canonicalAgentId, InvalidAgentIdError } from "../../sdk/src/agent-id.ts";
import { agent } from "../chain/index.ts";
import { arrayOf, type Db, keyOf } from "../core/index.ts";
import { tokensNamed } from "../intake/index.ts";
import { agentMeantBy, agentTally } from "../trust/index.ts";
import { listing } from "./tables.ts";
import { agentIdsByWords } from "./words/search.ts";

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
  const pattern = `%${text.replace(/[\\%_]/g, "\\$&")}%`;
  const byPartOfName = (): Promise<string[]> =>
    idsIn(
      db
        .select({ id: sql<string>`profile ->> 'agentId'` })
        .from(listing)
        .where(sql`profile ->> 'name' ilike ${pattern}`)
        .limit(most),
    );
  const byPartOfDid = (): Promise<string[]> =>
    idsIn(db.select({ id: agent.did }).from(agent).where(ilike(agent.did, pattern)).limit(most));
  // The words in a part of a DID, such as "web", would find much else.
  const isLikeDid = /^\S+[:.]\S*$/.test(text);
  const [byId, [named, partlyNamed], byDid, byWords] = await Promise.all([
    findById(db, text),
    tokensNamed(db, text, most),
    isLikeDid ? byPartOfDid() : [],
    agentIdsByWords(db, text, most),
  ]);
  // An agent that is not listed has no words, and must not come after all that merely share a word with its name.
  const first = new Set([...byId, ...named, ...byDid, ...byWords, ...partlyNamed]);
  // No index serves these, so they wait until the others leave room.
  const rest = first.size < most ? await Promise.all([byPartOfName(), isLikeDid ? [] : byPartOfDid()]) : [];
  return [...new Set([...first, ...rest.flat()])].slice(0, most);
}

/** The agent whose id this is, in any spelling, if it is known. */
export async function findById(db: Db, text: string): Promise<string[]> {
  const agentId = await agentMeantBy(db, idIn(text));
  return idsIn(
    db
      .select({ id: agentTally.id })
      .from(agentTally)
      .where(sql`${agentTally.key} = ${keyOf(agentId)}`),
  );
}

const idsIn = async (rows: Promise<{ id: string }[]>): Promise<string[]> => (await rows).map(({ id }) => id);

function idIn(text: string): string {
  try {
    return canonicalAgentId(text);
  } catch (error) {
    if (error instanceof InvalidAgentIdError) return "";
    throw error;
  }
}
