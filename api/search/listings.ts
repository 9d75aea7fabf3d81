import { eq, sql } from "drizzle-orm";
import { type ProfileListener, type PublicProfile, showPublicProfile } from "../agents/index.ts";
import { type Db, keyOf, upsertion } from "../core/index.ts";
import { agentTally, meritIn, type MeritListener, standingOf } from "../trust/index.ts";
import { type Listing, listing } from "./tables.ts";
import { termsOf } from "./terms.ts";
import { tokensOf } from "./tokens.ts";

export async function list(tx: Db, profile: PublicProfile): Promise<void> {
  const agentKey = keyOf(profile.agentId);
  // Under this lock the standing cannot change between being read here and the listing being there to follow it.
  await tx.select({ key: agentTally.key }).from(agentTally).where(eq(agentTally.key, agentKey)).for("share");
  await storeListings(tx, [{ profile, ...meritIn(await standingOf(tx, profile.agentId)) }]);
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
