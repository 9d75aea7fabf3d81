import { and, asc, eq, sql } from "drizzle-orm";
import type { Address } from "viem";
import { anyOf, keyOf } from "../../core/index.ts";
import type { FeedbackVoidListener } from "../../trust/index.ts";
import { distinctPairs } from "./feedback-log.ts";
import { followFeedback } from "./follow-feedback.ts";
import { type Identity, identityOf } from "./identity.ts";
import { appliedLog } from "./tables.ts";
import type { TagScale } from "./tags.ts";

/** A reviewer's feedbacks share one vote. So when some are voided, or come back, it is shared out anew. */
export function votesFollowVoids(scales: TagScale[]): FeedbackVoidListener {
  return async (edit, names) => {
    const pairs = names.flatMap(({ agentId, sourceId }) => {
      const address = agentId.startsWith("erc8004:") && /:(0x[\da-f]{40})$/.exec(sourceId)?.[1];
      return address ? { agentKey: keyOf(agentId), address: address as Address } : [];
    });
    if (pairs.length === 0) return new Map();
    const keys = [...new Set(pairs.map(({ agentKey }) => agentKey))];
    const logs = await edit.tx
      .select()
      .from(appliedLog)
      .where(and(sql`${appliedLog.agentKey} = ${anyOf(keys)}`, eq(appliedLog.isFeedback, false)))
      .orderBy(asc(appliedLog.sequence));
    const byAgent = Map.groupBy(logs, ({ agentKey }) => agentKey);
    const identities = new Map(keys.map((key) => [key, identityOf(byAgent.get(key) ?? [])]));
    const rules = { scales, identityOf: (key: string) => identities.get(key) as Identity };
    const doubted = { single: [], pairs: distinctPairs(pairs), agentKeys: [] };
    return followFeedback(edit, rules, { logs: [], doubted, move: () => Promise.resolve([]) });
  };
}
