import { and, eq, sql } from "drizzle-orm";
import type { Hex } from "viem";
import { didHash } from "../../../sdk/src/agent-id.ts";
import { levelAt } from "../../../sdk/src/rules/autonomy.ts";
import { scoreAt } from "../../../sdk/src/rules/score.ts";
import {
  agent,
  AGENT_FORFEITED,
  AGENT_SURPLUS,
  attestation,
  head,
  indexNotReady,
  notOnChain,
  operator,
  RULES_SINCE,
  scoreDay,
  validator,
} from "../../chain/index.ts";
import { batched, type Db, prepared } from "../../core/index.ts";
import { type AttestationFacts, type RecordFacts, SCORE_HISTORY_DAYS, showChainAgent } from "./present.ts";
import type { ChainAgent } from "./schemas.ts";

const VOTES_SHOWN = 100;

// One statement, so that every part is from the same block.
const recordQuery = prepared((db) =>
  db
    .select({
      head: { blockNumber: head.blockNumber, time: head.time },
      agent,
      surplus: AGENT_SURPLUS,
      forfeited: AGENT_FORFEITED,
      rulesSince: RULES_SINCE,
      operatorProof: operator.proof,
      attestations: sql<AttestationFacts[] | null>`(
        select json_agg(json_build_object(
          'validatorDid', a.validator_did, 'validatorName', v.name, 'type', a.type, 'score', a.score,
          'issuedAt', a.issued_at, 'expiresAt', a.expires_at, 'evidenceHash', a.evidence_hash
        ) order by a.ends_at is null, a.sequence desc)
        from (
          (select * from ${attestation} seat
            where seat.agent_id = ${agent.id} and seat.ends_at > ${head.time}
              and seat.place in ('safety-audit', 'capability-verification', 'compliance-certificate'))
          union all
          (select * from ${attestation} vote
            where ${agent.voteCount} > 0 and vote.agent_id = ${agent.id} and vote.ends_at is null
            order by vote.sequence desc limit ${sql.raw(String(VOTES_SHOWN))})
        ) a left join ${validator} v on v.id = a.validator_id and a.type <> 'peer-review')`,
      scoreDays: sql<RecordFacts["scoreDays"] | null>`(
        select json_agg(d order by d.day desc) from (
          select day, score from ${scoreDay} s where s.agent_id = ${agent.id}
          order by day desc limit ${sql.raw(String(SCORE_HISTORY_DAYS))}
        ) d)`,
    })
    .from(head)
    .leftJoin(agent, sql`${agent.id} = any(${sql.placeholder("ids")})`)
    .leftJoin(operator, and(eq(operator.id, agent.operatorId), eq(operator.generation, agent.operatorGeneration)))
    .prepare("chain_profile"),
);

const readRecord = batched(async (db, ids: Hex[]) => {
  const rows = await recordQuery(db).execute({ ids });
  if (rows.length === 0) throw indexNotReady();
  const byId = new Map(rows.map((row) => [row.agent?.id, row]));
  return ids.map((id) => byId.get(id));
});

export async function findRecordFacts(db: Db, did: string): Promise<RecordFacts | undefined> {
  const row = await readRecord(db, didHash(did));
  if (!row?.agent) return undefined;

  // The listed figures are behind only while the indexer catches up after a stop.
  const { time } = row.head;
  const isBehind = row.agent.changesAt !== null && row.agent.changesAt <= time;
  const standing = {
    ...row.agent,
    surplus: row.surplus ?? 0,
    forfeited: row.forfeited ?? 0,
    rulesSince: row.rulesSince ?? Infinity,
  };
  return {
    head: row.head,
    agent: isBehind
      ? { ...standing, trustScore: scoreAt(standing, time), autonomyLevel: levelAt(standing, time) }
      : standing,
    operatorProven: row.operatorProof !== null && row.operatorProof !== "claimed",
    attestations: row.attestations ?? [],
    scoreDays: row.scoreDays ?? [],
  };
}

export async function requireRecordFacts(db: Db, did: string): Promise<RecordFacts> {
  const facts = await findRecordFacts(db, did);
  if (!facts) throw notOnChain(did);
  return facts;
}

export async function requireChainAgent(db: Db, did: string): Promise<ChainAgent> {
  return showChainAgent(await requireRecordFacts(db, did));
}

export async function findChainAgent(db: Db, did: string): Promise<ChainAgent | undefined> {
  const facts = await findRecordFacts(db, did);
  return facts && showChainAgent(facts);
}
