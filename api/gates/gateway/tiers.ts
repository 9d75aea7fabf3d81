import { and, asc, eq, lte } from "drizzle-orm";
import type { ProfileListener } from "../../agents/index.ts";
import { type Announce, type Db, executeTogether, type Notice, upsertion } from "../../core/index.ts";
import { compositeOf, nextConfigExpiry, TIER_NAMES } from "./composite.ts";
import { type Facts, factsOfAll } from "./facts.ts";
import { type ReceiptChain, receiptChain } from "./tables.ts";

const SWEEP_BATCH = 500;

/** Works out a chain end's composite and tier again, and gives the notice if the tier has changed. */
export function reassess(end: ReceiptChain, facts: Facts, now: Date): Notice[] {
  const previousTier = end.tier;
  const { compositeScore, tier } = compositeOf(end, facts, facts.settings, now);
  Object.assign(end, { composite: compositeScore, tier, dueAt: nextConfigExpiry(facts, now) });
  if (tier === previousTier) return [];
  return [
    {
      type: "tier.changed",
      agentId: end.agentId,
      onlyFor: end.accountId,
      details: { previousTier, tier, tierName: TIER_NAMES[tier], compositeScore },
    },
  ];
}

/** Catches up with what changes a tier besides a receipt: the profile, the account's settings, and time. */
export async function sweepTiers(db: Db, announce: Announce, now: Date, accountId?: string): Promise<void> {
  const isDue = and(
    lte(receiptChain.dueAt, now),
    accountId === undefined ? undefined : eq(receiptChain.accountId, accountId),
  );
  for (let swept = SWEEP_BATCH; swept === SWEEP_BATCH;) {
    swept = await db.transaction(async (tx) => {
      const ends = await tx
        .select()
        .from(receiptChain)
        .where(isDue)
        .orderBy(asc(receiptChain.dueAt))
        .limit(SWEEP_BATCH)
        .for("update", { skipLocked: true });
      if (ends.length === 0) return 0;
      const facts = await factsOfAll(tx, ends);
      const notices = ends.flatMap((end, index) => reassess(end, facts[index] as Facts, now));
      await executeTogether(tx, [upsertion(receiptChain, ["accountId", "agentKey"], ends)]);
      await announce(tx, notices, now);
      return ends.length;
    });
  }
}

/** Locks in the order in which receipts do, so that the two cannot deadlock. */
export async function markDue(tx: Db, of: { accountId: string } | { agentKey: string }): Promise<void> {
  const which = "accountId" in of ? eq(receiptChain.accountId, of.accountId) : eq(receiptChain.agentKey, of.agentKey);
  await tx
    .select({ agentKey: receiptChain.agentKey })
    .from(receiptChain)
    .where(which)
    .orderBy(receiptChain.accountId, receiptChain.agentKey)
    .for("update");
  await tx
    .update(receiptChain)
    .set({ dueAt: new Date(0) })
    .where(which);
}

export const tiersFollowProfiles: ProfileListener = {
  saved: (tx, { agentKey }) => markDue(tx, { agentKey }),
  erased: (tx, { agentKey }) => markDue(tx, { agentKey }),
};
