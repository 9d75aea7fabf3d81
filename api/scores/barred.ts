import { isDelegated } from "../../sdk/src/rules/score.ts";
import type { ChainRecord } from "../chain/records.ts";

export interface BarFacts {
  isBanned: boolean;
  /** The chain record, if it counts toward this agent. */
  record: Pick<ChainRecord, "state" | "revokedByController" | "revokedByReporter"> | undefined;
}

/** Why nobody should deal with an agent, whatever its score. Completes "The agent …". Null if it is not barred. */
export function barredReason({ isBanned, record }: BarFacts): string | null {
  if (isBanned) return "is banned";
  if (!record) return null;
  if (record.state === "suspended" || record.state === "decommissioned") return `is ${record.state} on chain`;
  return isDelegated(record) ? null : "has no valid delegation on chain";
}
