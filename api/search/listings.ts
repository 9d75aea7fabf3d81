import { eq, sql } from "drizzle-orm";
import type { VerdictLevel } from "../../sdk/src/enums.ts";
import { type ProfileListener, type PublicProfile, showPublicProfile } from "../agents/index.ts";
import { type Announce, type Db, keyOf, upsertion } from "../core/index.ts";
import { agentTally, meritIn, type MeritListener, standingOf } from "../trust/index.ts";
import { gradeOf, type Listing, listing } from "./tables.ts";
import { termsOf } from "./terms.ts";
import { tokensOf } from "./tokens.ts";

export async function list(tx: Db, profile: PublicProfile): Promise<void> {
  const agentKey = keyOf(profile.agentId);
  // Under this lock the standing and the verdict cannot change between being read here and the listing being there to follow it.
  const [tally] = await tx
    .select({ level: agentTally.observedVerdict })
    .from(agentTally)
    .where(eq(agentTally.key, agentKey))
    .for("share");
  await storeListings(tx, [
    { profile, grade: gradeOf(tally?.level ?? "unknown"), ...meritIn(await standingOf(tx, profile.agentId)) },
  ]);
}

export async function storeListings(tx: Db, listed: Omit<Listing, "agentKey" | "terms" | "tokens">[]): Promise<void> {
  const rows = listed.map((row) => {
    const terms = termsOf(row.profile);
    return { ...row, agentKey: keyOf(row.profile.agentId), terms, tokens: tokensOf(terms) };
  });
  await tx.execute(upsertion(listing, ["agentKey"], rows));
}

export async function unlist(tx: Db, agentKey: string): Promise<void> {
  await tx.select({ key: agentTally.key }).from(agentTally).where(eq(agentTally.key, agentKey)).for("share");
  await tx.delete(listing).where(eq(listing.agentKey, agentKey));
}

export const listingsFollowProfiles: ProfileListener = {
  saved: (tx, { agentId }, profile) => list(tx, showPublicProfile({ agentId, profile, key: null })),
  erased: (tx, { agentKey }) => unlist(tx, agentKey),
};

export const listingsFollowStandings: MeritListener = async (tx, saved) => {
  const rows = JSON.stringify(saved);
  await tx.execute(sql`
    update ${listing} set quality = n.quality, merit = n.merit, is_quarantined = n."isQuarantined"
    from json_to_recordset(${rows}) n(key uuid, quality jsonb, merit float8, "isQuarantined" boolean) where agent_key = n.key`);
};

export const listingsFollowVerdicts: Announce = async (tx, notices) => {
  const changed = notices.filter(({ type }) => type === "verdict.changed");
  if (changed.length === 0) return;
  const rows = changed.map(({ agentId, details }) => ({
    key: keyOf(agentId),
    grade: gradeOf(details?.level as VerdictLevel),
  }));
  await tx.execute(sql`
    update ${listing} set grade = n.grade from json_to_recordset(${JSON.stringify(rows)}) n(key uuid, grade int) where agent_key = n.key`);
};
