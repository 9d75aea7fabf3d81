import { and, eq, sql } from "drizzle-orm";
import type { Hex } from "viem";
import { didHash } from "../../../sdk/src/agent-id.ts";
import { levelAt } from "../../../sdk/src/rules/autonomy.ts";
import { scoreAt } from "../../../sdk/src/rules/score.ts";
import { indexNotReady } from "../../chain/reader/index-status.ts";
import { agent, attestation, head, operator, scoreDay, validator } from "../../chain/reader/views.ts";
import { batched } from "../../core/database/coalesce.ts";
import { type Db, prepared } from "../../core/database/database.ts";
import { brief, Problem } from "../../core/http/problem.ts";
import { type AttestationFacts, type ProfileFacts, SCORE_HISTORY_DAYS, showProfile } from "./present.ts";
import type { AgentProfile } from "./schemas.ts";

const VOTES_IN_PROFILE = 100;

// One statement, so that every part is from the same block.
const profileQuery = prepared((db) =>
  db
    .select({
      head: { blockNumber: head.blockNumber, time: head.time },
      agent,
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
            order by vote.sequence desc limit ${sql.raw(String(VOTES_IN_PROFILE))})
        ) a left join ${validator} v on v.id = a.validator_id and a.type <> 'peer-review')`,
      scoreDays: sql<ProfileFacts["scoreDays"] | null>`(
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

const readProfile = batched(async (db, ids: Hex[]) => {
  const rows = await profileQuery(db).execute({ ids });
  if (rows.length === 0) throw indexNotReady();
  const byId = new Map(rows.map((row) => [row.agent?.id, row]));
  return ids.map((id) => byId.get(id));
});

export async function findProfileFacts(db: Db, did: string): Promise<ProfileFacts | undefined> {
  const row = await readProfile(db, didHash(did));
  if (!row?.agent) return undefined;

  // The listed figures are behind only while the indexer catches up after a stop.
  const { time } = row.head;
  const isBehind = row.agent.changesAt !== null && row.agent.changesAt <= time;
  return {
    head: row.head,
    agent: isBehind
      ? { ...row.agent, trustScore: scoreAt(row.agent, time), autonomyLevel: levelAt(row.agent, time) }
      : row.agent,
    operatorProven: row.operatorProof !== null && row.operatorProof !== "claimed",
    attestations: row.attestations ?? [],
    scoreDays: row.scoreDays ?? [],
  };
}

export async function requireProfileFacts(db: Db, did: string): Promise<ProfileFacts> {
  const facts = await findProfileFacts(db, did);
  if (!facts) throw agentNotFound(did);
  return facts;
}

export async function requireProfile(db: Db, did: string): Promise<AgentProfile> {
  return showProfile(await requireProfileFacts(db, did));
}

export function agentNotFound(did: string): Problem {
  return new Problem(404, "agent_not_found", `No agent ${brief(did)} is registered on chain`);
}
