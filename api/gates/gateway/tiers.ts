import { and, asc, eq, lte } from "drizzle-orm";
import { executeTogether, upsertion } from "../../core/database/bulk.ts";
import type { Db } from "../../core/database/database.ts";
import type { Announce, Notice } from "../../core/jobs/notices.ts";
import type { ProfileListener } from "../../agents/profiles/profiles.ts";
import { nextConfigExpiry, TIER_NAMES, trustOf } from "./composite.ts";
import { type Facts, factsOfAll } from "./facts.ts";
import { type ChainEnd, chainEnd } from "./tables.ts";

const SWEEP_BATCH = 500;

/** Works out a chain end's composite and tier again, and gives the notice if the tier has changed. */
export function reassess(end: ChainEnd, facts: Facts, now: Date): Notice[] {
  const previousTier = end.tier;
  const { compositeScore, tier } = trustOf(end, facts, facts.settings, now);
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
  const isDue = and(lte(chainEnd.dueAt, now), accountId === undefined ? undefined : eq(chainEnd.accountId, accountId));
  for (let swept = SWEEP_BATCH; swept === SWEEP_BATCH;) {
    swept = await db.transaction(async (tx) => {
      const ends = await tx
        .select()
        .from(chainEnd)
        .where(isDue)
        .orderBy(asc(chainEnd.dueAt))
        .limit(SWEEP_BATCH)
        .for("update", { skipLocked: true });
      if (ends.length === 0) return 0;
      const facts = await factsOfAll(tx, ends);
      const notices = ends.flatMap((end, index) => reassess(end, facts[index] as Facts, now));
      await executeTogether(tx, [upsertion(chainEnd, ["accountId", "agentKey"], ends)]);
      await announce(tx, notices, now);
      return ends.length;
    });
  }
}

/** Locks in the order in which receipts do, so that the two cannot deadlock. */
export async function markDue(tx: Db, of: { accountId: string } | { agentKey: string }): Promise<void> {
  const which = "accountId" in of ? eq(chainEnd.accountId, of.accountId) : eq(chainEnd.agentKey, of.agentKey);
  await tx
    .select({ agentKey: chainEnd.agentKey })
    .from(chainEnd)
    .where(which)
    .orderBy(chainEnd.accountId, chainEnd.agentKey)
    .for("update");
  await tx
    .update(chainEnd)
    .set({ dueAt: new Date(0) })
    .where(which);
}

export const tiersFollowProfiles: ProfileListener = {
  saved: (tx, { agentKey }) => markDue(tx, { agentKey }),
  erased: (tx, { agentKey }) => markDue(tx, { agentKey }),
};
