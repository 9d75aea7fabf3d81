import { and, eq, sql } from "drizzle-orm";
import { type Db, keyOf } from "../../core/index.ts";
import { agentTally, type HistoryItem, sourceTally } from "../evidence/tables.ts";
import { anchorVote } from "../evidence/votes.ts";
import { findLeavers, hasLeavers, subtract } from "../evidence/window.ts";
import { assess, type Assessment, NO_SUMS } from "./assessment.ts";
import { historyOf, newestEvidence } from "./history.ts";

/** An agent as one account's own evidence shows it. That counts in full here, whatever weight others give it. */
export async function ownViewOf(
  db: Db,
  accountId: string,
  agentId: string,
  now: Date,
): Promise<Assessment & { history: HistoryItem[] }> {
  const [agentKey, sourceKey] = [keyOf(agentId), keyOf(accountId)];
  const history = newestEvidence(sql`source_key = ${sourceKey} and agent_key = ${agentKey}`);
  const [row] = await db
    .select({ pair: sourceTally, window: agentTally, history })
    .from(sourceTally)
    .innerJoin(agentTally, eq(agentTally.key, sourceTally.agentKey))
    .where(and(eq(sourceTally.agentKey, agentKey), eq(sourceTally.sourceKey, sourceKey)));
  if (!row) return { ...assess(NO_SUMS, null, now), history: [] };

  const { contribution, support } = anchorVote(row.pair, 1);
  const sums = { ...NO_SUMS, ...row.pair, ledgerSum: contribution, support };
  const leavers = hasLeavers(row.window, now) ? await findLeavers(db, [row.window], now) : [];
  for (const left of leavers) if (left.sourceKey === sourceKey) subtract(sums, left);
  return { ...assess(sums, null, now), history: historyOf(row.history) };
}
