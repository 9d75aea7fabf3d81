import { isDelegated } from "../../../sdk/src/rules/score.ts";
import type { ChainRecord } from "../../chain/index.ts";
import type { AgentTally } from "../evidence/tables.ts";

export type BarringRecord = Pick<ChainRecord, "state" | "revokedByController" | "revokedByReporter" | "stampBlock">;

/**
 * Why nobody should deal with an agent, whatever its score. Completes "The agent …". Null if it is not barred.
 * @param record The chain record, if it counts toward this agent.
 */
export function barredReason(
  tally: Pick<AgentTally, "isBanned" | "chainBar" | "chainCounts"> | undefined,
  record: BarringRecord | undefined,
): string | null {
  if (tally?.isBanned) return "is banned";
  // An indexer that restarts goes back to its last final block, which must not lift a confirmed bar meanwhile.
  const copied = tally?.chainCounts ? tally.chainBar : null;
  const aheadOfIndex = copied && copied.block > (record?.stampBlock ?? -1) ? copied.reason : null;
  return (record && barOf(record)) ?? aheadOfIndex;
}

export function barOf(record: BarringRecord): string | null {
  if (record.state === "suspended" || record.state === "decommissioned") return `is ${record.state} on chain`;
  return isDelegated(record) ? null : "has no valid delegation on chain";
}
