import { agent, attestation } from "ponder:schema";
import { and, eq } from "ponder";
import type { Hex } from "viem";
import { isDelegated } from "../../../sdk/src/rules/score.ts";
import { type AgentRow, type Db, isVersion3, rulesSince } from "./mirror.ts";

type Review = typeof attestation.$inferSelect;

export const IS_REVIEW = eq(attestation.type, "peer-review");

/** Finds the reviews that a change to this agent, as a reviewer or as their subject, has made or unmade prunable. */
export async function reassessAround(db: Db, row: AgentRow): Promise<void> {
  if (!row.hasReviews || (await rulesSince(db)) === Infinity) return;
  for (const agentId of new Set([row.id, ...(await reviewedBy(db, row.id))])) await reassess(db, agentId);
}

export async function reviewedBy(db: Db, reviewerId: Hex): Promise<Hex[]> {
  const reviews = await db.sql
    .select({ agentId: attestation.agentId })
    .from(attestation)
    .where(and(eq(attestation.validatorId, reviewerId), IS_REVIEW));
  return reviews.map(({ agentId }) => agentId);
}

/** Marks those of an agent's reviews that can be pruned. */
export async function reassess(db: Db, agentId: Hex): Promise<void> {
  const subject = await db.find(agent, { id: agentId });
  const reviews = await db.sql
    .select()
    .from(attestation)
    .where(and(eq(attestation.agentId, agentId), IS_REVIEW));
  const kept = new Map<Hex | null, string>();
  for (const review of reviews.sort((a, b) => b.score - a.score || b.sequence - a.sequence)) {
    const isSound = review.givenBy !== subject?.controller && (await reviewerStands(db, review));
    const duplicateOf = (isSound && kept.get(review.givenBy)) || null;
    if (isSound && duplicateOf === null) kept.set(review.givenBy, review.validatorDid);
    const prunable = !isSound || duplicateOf !== null;
    if (prunable !== review.prunable || duplicateOf !== review.duplicateOf)
      await db.update(attestation, { agentId, place: review.place }).set({ prunable, duplicateOf });
  }
}

async function reviewerStands(db: Db, review: Review): Promise<boolean> {
  if (review.needsCurator && (await isVersion3(db))) return false;
  const reviewer = await db.find(agent, { id: review.validatorId });
  return (
    reviewer?.state === "active" &&
    isDelegated(reviewer) &&
    reviewer.controller === review.givenBy &&
    // A record that is younger than the review follows a reclaim.
    -reviewer.seniority < review.sequence
  );
}
