import { and, eq, type SQL, sql } from "drizzle-orm";
import { anyOf, type Db, executeOften, fromJson, type JsonObject, keyOf } from "../../core/index.ts";
import { evidence, source, sourceTally } from "../evidence/tables.ts";
import { HAS_WEIGHT } from "../evidence/votes.ts";
import type { SourceFeedback } from "./metrics.ts";
import { feedback, feedbackTally } from "./tables.ts";

/** What sources with weight have said of these agents, and what the agents' own sides have. */
export async function feedbackOn(tx: Db, agentKeys: string[]): Promise<SourceFeedback[]> {
  if (agentKeys.length === 0) return [];
  const rows = await executeOften<{ said: JsonObject; source: JsonObject; isOwnSide: boolean | null }>(
    tx,
    sql`
    select to_json(said) as said, by.source,
      (select is_own_side from ${sourceTally} where agent_key = said.agent_key and source_key = said.source_key) as "isOwnSide"
    from ${feedbackTally} said, lateral (
      select to_json(source) as source from ${source} where key = source_key and (${HAS_WEIGHT} or self_ratings > 0) offset 0) by
    where agent_key = ${anyOf(agentKeys)}`,
  );
  return rows.map((row) => ({ ...row, said: fromJson(feedbackTally, row.said), source: fromJson(source, row.source) }));
}

export async function countOwnSpam(tx: Db, sourceId: string, agentId: string): Promise<void> {
  await tx
    .update(feedbackTally)
    .set({ ownSpam: sql`${feedbackTally.ownSpam} + 1` })
    .where(isTallyOf(keyOf(agentId), keyOf(sourceId)));
}

/** The feedback keeps its discount, and is no longer fraud. What an ERC-8004 owner said is the chain's to tell. */
export async function clearBlame(tx: Db, agentKey: string, sourceKey: string): Promise<void> {
  await tx.execute(sql`
    update ${feedback} f set is_self_rating = false from ${evidence} e
    where e.id = f.id and agent_key = ${agentKey} and source_key = ${sourceKey} and channel = 'feedback'`);
  await tx.update(feedbackTally).set({ ownSpam: 0 }).where(isTallyOf(agentKey, sourceKey));
}

function isTallyOf(agentKey: string, sourceKey: string): SQL | undefined {
  return and(eq(feedbackTally.agentKey, agentKey), eq(feedbackTally.sourceKey, sourceKey));
}
