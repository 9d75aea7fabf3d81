import { findChainRecord } from "../../chain/index.ts";
import type { Db } from "../../core/index.ts";
import { isSuperseded } from "../ownership/chain-link.ts";
import { showPublicProfile } from "../profiles/present.ts";
import { findProfile, type FoundProfile } from "../profiles/profiles.ts";
import type { PublicProfile } from "../profiles/schemas.ts";
import { UNVERIFIED, type Verification, verificationOf } from "../verification/status.ts";

/** Who an agent is, as the public may know it. The profile is null if it has none of its own. */
export async function describeAgent(
  db: Db,
  agentId: string,
  now: Date,
): Promise<{ profile: PublicProfile | null; verification: Verification }> {
  const found = await ownProfileOf(db, agentId);
  if (!found) return { profile: null, verification: UNVERIFIED };
  const profile = { ...showPublicProfile(found), proven: found.claim.proof === "holder" };
  return { profile, verification: await verificationOf(db, found, now) };
}

export async function publicEndpointOf(db: Db, agentId: string): Promise<string | undefined> {
  const found = await ownProfileOf(db, agentId);
  return found && showPublicProfile(found).endpoint;
}

/** A former controller's words about the agent are not the agent's. */
async function ownProfileOf(db: Db, agentId: string): Promise<FoundProfile | undefined> {
  const found = await findProfile(db, agentId);
  return found && !isSuperseded(found.claim, await findChainRecord(db, agentId)) ? found : undefined;
}
