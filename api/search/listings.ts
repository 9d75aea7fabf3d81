import { eq, sql } from "drizzle-orm";
import { upsertion } from "../core/database/bulk.ts";
import type { Db } from "../core/database/database.ts";
import { keyOf } from "../core/database/ids.ts";
import { agentTally } from "../trust/evidence/tables.ts";
import { showPublicProfile } from "../agents/profiles/present.ts";
import type { ProfileListener } from "../agents/profiles/profiles.ts";
import type { PublicProfile } from "../agents/profiles/schemas.ts";
import { meritOf, qualityOf } from "../trust/standing/quality.ts";
import { type StandingListener, standingOf } from "../trust/standing/standings.ts";
import type { Standing } from "../trust/standing/tables.ts";
import { type Listing, listing } from "./tables.ts";
import { termsOf } from "./terms.ts";
import { tokensOf } from "./tokens.ts";

function fromStanding({ metrics, status }: Standing): Pick<Listing, "quality" | "merit" | "isQuarantined"> {
  const quality = qualityOf(metrics);
  return { quality, merit: meritOf(quality), isQuarantined: status === "quarantine" };
}

export async function list(tx: Db, profile: PublicProfile): Promise<void> {
  const agentKey = keyOf(profile.agentId);
  // Under this lock the standing cannot change between being read here and the listing being there to follow it.
  await tx.select({ key: agentTally.key }).from(agentTally).where(eq(agentTally.key, agentKey)).for("share");
  await storeListings(tx, [{ profile, ...fromStanding(await standingOf(tx, profile.agentId)) }]);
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

export const listingsFollowStandings: StandingListener = async (tx, saved) => {
  const rows = JSON.stringify(saved.map((row) => ({ key: row.agentKey, ...fromStanding(row) })));
  await tx.execute(sql`
    update ${listing} set quality = n.quality, merit = n.merit, is_quarantined = n."isQuarantined"
    from json_to_recordset(${rows}) n(key uuid, quality jsonb, merit float8, "isQuarantined" boolean) where agent_key = n.key`);
};
