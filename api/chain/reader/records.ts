import { type SQL, sql } from "drizzle-orm";
import { createKeccak, type IHasher } from "hash-wasm";
import { canonicalAgentId, didHash, isDid } from "../../../sdk/src/agent-id.ts";
import { batched, brief, type Db, jsonOf, only, prepared, Problem } from "../../core/index.ts";
import { indexNotReady } from "./index-status.ts";
import { agent, type AgentRow, head } from "./views.ts";

const columns = {
  id: agent.id,
  seniority: agent.seniority,
  registeredAt: agent.registeredAt,
  stamp: agent.stamp,
  stampBlock: agent.stampBlock,
  trustScore: agent.trustScore,
  autonomyLevel: agent.autonomyLevel,
  state: agent.state,
  totalActions: agent.totalActions,
  successfulActions: agent.successfulActions,
  revokedByController: agent.revokedByController,
  revokedByReporter: agent.revokedByReporter,
  controller: agent.controller,
  proof: agent.proof,
};

/** The little of a chain record that scores and decisions need. */
export type ChainRecord = Pick<AgentRow, keyof typeof columns>;

// Not awaited, since drizzle-kit cannot load a module that waits at its top.
let keccak: IHasher | undefined;
void createKeccak(256).then((hasher) => (keccak = hasher));

/** The SDK's `didHash` in a sixth of the time. Null for an id that is no DID. */
export function recordHashOf(agentId: string): string | null {
  if (!isDid(agentId)) return null;
  return keccak ? `0x${keccak.init().update(canonicalAgentId(agentId)).digest()}` : didHash(agentId);
}

/** Straight from the index, never from a copy, so that a suspension counts as soon as it is indexed. */
export function recordAt(hash: SQL): SQL<ChainRecord | null> {
  return jsonOf(columns, sql`${agent} where ${agent.id} = ${hash}`);
}

/** Until then, that there is no record means nothing. */
export const IS_INDEXED: SQL<boolean> = sql`exists (select from ${head})`;

const recordsQuery = prepared((db) =>
  db
    .select({
      isIndexed: IS_INDEXED,
      records: sql<(ChainRecord | null)[]>`json_agg(${recordAt(sql`wanted.hash`)} order by place)`,
    })
    .from(sql`unnest(${sql.placeholder("hashes")}::text[]) with ordinality wanted(hash, place)`)
    .prepare("chain_records"),
);

const readRecords = batched(async (db, dids: string[]) => {
  const { isIndexed, records } = only(await recordsQuery(db).execute({ hashes: dids.map(recordHashOf) }));
  if (!isIndexed) throw indexNotReady();
  return records.map((record) => record ?? undefined);
});

export function findChainRecord(db: Db, agentId: string): Promise<ChainRecord | undefined> {
  return isDid(agentId) ? readRecords(db, agentId) : Promise.resolve(undefined);
}

export function notOnChain(did: string): Problem {
  return new Problem(404, "agent_not_found", `No agent ${brief(did)} is registered on chain`);
}
