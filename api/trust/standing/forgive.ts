import { eq, sql } from "drizzle-orm";
import { kinshipOf } from "../../agents/index.ts";
import { columnOf } from "../../core/index.ts";
import { past } from "../evidence/past.ts";
import { recount } from "../evidence/recount.ts";
import { source } from "../evidence/tables.ts";
import type { TallyEdit } from "../evidence/tally-edit.ts";
import { clearBlame } from "./feedback-tallies.ts";
import type { Standings } from "./standings.ts";
import { feedbackTally } from "./tables.ts";

/**
 * After a squatter has lost these ids, stops holding against them what the squatter's side did as their owner.
 * @param hasSameKeys Whether what an agent signed itself is still its own doing.
 */
export async function forgiveFormerOwners(
  edit: TallyEdit,
  standings: Standings,
  { hasSameKeys }: { hasSameKeys: boolean },
): Promise<void> {
  const { tx, now } = edit;
  const blamed = await tx
    .select({ agentKey: feedbackTally.agentKey, sourceKey: source.key, sourceId: source.id })
    .from(feedbackTally)
    .innerJoin(source, eq(source.key, feedbackTally.sourceKey))
    .where(sql`agent_key = any(${columnOf(edit.tallies, "key")}) and self_ratings + own_spam > 0`);

  const forgiven = new Set<string>();
  for (const { agentKey, sourceKey, sourceId } of blamed) {
    const agentId = edit.tally(agentKey).id;
    const isStillOwn =
      sourceId === agentId ? hasSameKeys : (await kinshipOf(tx, past, sourceId, agentId, now)) !== "stranger";
    if (isStillOwn) continue;
    await clearBlame(tx, agentKey, sourceKey);
    await recount(edit, [{ agentId, sourceId }]);
    forgiven.add(agentKey);
  }
  if (forgiven.size > 0) await standings.reassess(edit, { forgiven });
}
