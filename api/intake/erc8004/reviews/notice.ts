import { and, eq, gt, sql } from "drizzle-orm";
import { anyOf, type Db } from "../../../core/index.ts";
import { agentTally, countsWith, HAS_WEIGHT, source, sourceTally } from "../../../trust/index.ts";
import type { TokenAgent } from "../tables.ts";
import { review } from "./tables.ts";

const UNSCORED = "has a tag with no scale, or a value out of range";
const SCALES = "The registry's admin gives tags their scales.";
const ANCHORS = "The registry's admin chooses the anchors.";

const WHY = {
  revoked: "all has been revoked.",
  unscored: `all that is not revoked ${UNSCORED}. ${SCALES}`,
  owed: `the only reviewers with weight whose feedback is scored owe that weight to this agent, or own it, or once did. ${ANCHORS}`,
  mismatched: `what reviewers with weight have said ${UNSCORED}, and the rest is from reviewers without weight. ${SCALES}`,
  weightless: `no reviewer has weight, either as an anchor or earned from one. ${ANCHORS}`,
};

/** Looks up why none of each agent's feedback counts. That is null if some does, or if it has none. */
export async function noticesOn(db: Db, agents: TokenAgent[]): Promise<(agent: TokenAgent) => string | null> {
  const keys = agents.flatMap(({ agentKey, feedbackCount }) => (feedbackCount > 0 ? agentKey : []));
  const stands = and(sql`${review.agentKey} = ${anyOf(keys)}`, gt(review.standing, 0));
  const scored = await db
    .selectDistinct({ key: review.agentKey })
    .from(review)
    .where(and(stands, gt(review.scored, 0)));
  const weighty = await db
    .select({
      agent: agentTally,
      scored: review.scored,
      said: sourceTally,
      source,
    })
    .from(review)
    .innerJoin(source, and(eq(source.key, review.sourceKey), HAS_WEIGHT))
    .innerJoin(agentTally, eq(agentTally.key, review.agentKey))
    .leftJoin(sourceTally, and(eq(sourceTally.agentKey, review.agentKey), eq(sourceTally.sourceKey, review.sourceKey)))
    .where(stands);

  function why({ agentKey, feedbackCount, revokedCount }: TokenAgent): string | null {
    const reviewers = weighty.filter(({ agent }) => agent.key === agentKey);
    const heard = reviewers.filter(({ scored }) => scored > 0);
    if (feedbackCount === 0 || heard.some((row) => row.said && countsWith(row.agent, row.source, row.said)))
      return null;
    if (revokedCount === feedbackCount) return WHY.revoked;
    if (!scored.some(({ key }) => key === agentKey)) return WHY.unscored;
    if (heard.length > 0) return WHY.owed;
    return reviewers.length > 0 ? WHY.mismatched : WHY.weightless;
  }
  return (agent) => {
    const reason = why(agent);
    return reason && `None of its feedback counts: ${reason}`;
  };
}
