import { findClaim, recordCounts } from "../../agents/index.ts";
import type { ChainRecord } from "../../chain/index.ts";
import type { Db } from "../../core/index.ts";
import type { AgentTally, ChainSummary } from "../evidence/tables.ts";
import { summarizeAgents } from "./facts.ts";

/**
 * A chain record and its summary, unless it may be a squatter's. The tally's copy says both while it is current, which
 * it is not for a moment after a change, or until that has its confirmations.
 */
export async function countedPartOf(
  db: Db,
  agentId: string,
  tally: Pick<AgentTally, "chainStamp" | "chainCounts" | "chain"> | undefined,
  record: ChainRecord | undefined,
  now: Date,
): Promise<{ record?: ChainRecord; chain: ChainSummary | null }> {
  if (!record) return { chain: null };
  if (tally?.chainStamp === record.stamp) return tally.chainCounts ? { record, chain: tally.chain } : { chain: null };
  if (!(await recordCounts(db, record, await findClaim(db, agentId)))) return { chain: null };
  return { record, chain: (await summarizeAgents(db, [record.id], now))[0]?.summary ?? null };
}
