import { sql } from "drizzle-orm";
import { didHash, isDid } from "../../../sdk/src/agent-id.ts";
import { batched, brief, type Db, prepared, Problem } from "../../core/index.ts";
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

const recordsQuery = prepared((db) =>
  db
    .select({ indexedBlock: head.blockNumber, record: columns })
    .from(head)
    .leftJoin(agent, sql`${agent.id} = any(${sql.placeholder("hashes")})`)
    .prepare("chain_records"),
);

const readRecords = batched(async (db, dids: string[]) => {
  const hashes = dids.map(didHash);
  const rows = await recordsQuery(db).execute({ hashes });
  if (rows.length === 0) throw indexNotReady();
  const records = new Map(rows.map(({ record }) => [record?.id, record ?? undefined]));
  return hashes.map((hash) => records.get(hash));
});

/** Straight from the index, never from a copy, so that a suspension counts as soon as it is indexed. */
export function findChainRecord(db: Db, agentId: string): Promise<ChainRecord | undefined> {
  return isDid(agentId) ? readRecords(db, agentId) : Promise.resolve(undefined);
}

export function notOnChain(did: string): Problem {
  return new Problem(404, "agent_not_found", `No agent ${brief(did)} is registered on chain`);
}
