import { sql } from "drizzle-orm";
import type { Hex } from "viem";
import type { LinkableRecord } from "../../agents/index.ts";
import { agent, attestation, head, penalty } from "../../chain/index.ts";
import { arrayOf, type Db } from "../../core/index.ts";
import type { ChainSummary } from "../evidence/tables.ts";
import type { BarringRecord } from "../verdict/barred.ts";
import { type ChainFact, summarizeChain } from "./points.ts";

/** Twenty of the smallest reach the floor of -100, and the breakdown counts a hundred. */
const PENALTIES_READ = 100;

export interface SummarizedAgent extends LinkableRecord, BarringRecord {
  did: string;
  stamp: string;
  stampBlock: number;

  summary: ChainSummary;
}

/** Reads these agents' attestations and penalties in one statement, so that each summary fits its stamp. */
export async function summarizeAgents(db: Db, hashes: Hex[], now: Date): Promise<SummarizedAgent[]> {
  const { rows } = await db.execute<
    Pick<SummarizedAgent, Exclude<keyof SummarizedAgent, "summary">> & { facts: ChainFact[] | null }
  >(sql`
    select a.id, seniority, controller, proof, did, stamp, stamp_block as "stampBlock", state,
      revoked_by_controller as "revokedByController", revoked_by_reporter as "revokedByReporter", (
      select json_agg(fact) from (
        select sequence, issued_at as time, type, score as value, validator_did as details, false as "isPenalty"
        from ${attestation} where agent_id = a.id and (ends_at is null or ends_at > (select time from ${head}))
        union all
        (select sequence, time, cause, points, reason, true from ${penalty} where agent_id = a.id order by sequence desc limit ${PENALTIES_READ})
      ) fact) as facts
    from ${agent} a where a.id = any(${arrayOf(hashes, "text")})`);
  return rows.map(({ facts, ...row }) => ({ ...row, summary: summarizeChain(facts ?? [], now) }));
}
