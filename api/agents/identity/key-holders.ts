import { and, eq, or } from "drizzle-orm";
import type { VerificationLevel } from "../../../sdk/src/enums.ts";
import type { PublicKey } from "../../../sdk/src/http/keys.ts";
import { findChainRecord } from "../../chain/index.ts";
import { brief, type Db, keyOf, Problem } from "../../core/index.ts";
import { isSuperseded } from "../ownership/chain-link.ts";
import { type AgentClaim, agentClaim } from "../ownership/tables.ts";
import { publicDescription } from "../profiles/present.ts";
import { agentKey, type AgentKeyRow, profile, type ProfileRow } from "../profiles/tables.ts";
import { verificationOf } from "../verification/status.ts";

export interface KeyHolder {
  claim: AgentClaim;
  profile: ProfileRow;
  key: AgentKeyRow & { publicKey: PublicKey };
}

/**
 * The agent that a key speaks for. A key that is not yet bound speaks for one only in a request that names it.
 * @param status 401 where a signature is being checked, and 404 for a look-up.
 */
export async function requireKeyHolder(
  db: Db,
  keyId: string,
  named: string | undefined,
  status: 401 | 404,
): Promise<KeyHolder> {
  const rows = await db
    .select({ key: agentKey, claim: agentClaim, profile })
    .from(agentKey)
    .innerJoin(agentClaim, eq(agentClaim.agentKey, agentKey.agentKey))
    .leftJoin(profile, eq(profile.agentKey, agentKey.agentKey))
    .where(
      and(
        eq(agentKey.keyId, keyId),
        or(eq(agentKey.status, "bound"), named === undefined ? undefined : eq(agentKey.agentKey, keyOf(named))),
      ),
    );
  const found = rows.find(({ key }) => key.status === "bound") ?? rows[0];
  if (!found) throw await unknownKey(db, keyId, named, status);

  const { key, claim } = found;
  if (named !== undefined && claim.agentId !== named)
    throw new Problem(status, "key_mismatch", `This key belongs to another agent than ${brief(named)}`);
  if (!key.publicKey || !found.profile) throw rotated(status);
  if (isSuperseded(claim, await findChainRecord(db, claim.agentId)))
    throw new Problem(status, "key_rotated", "The agent has a new controller on chain, which ended this key");
  return { claim, profile: found.profile, key: { ...key, publicKey: key.publicKey } };
}

async function unknownKey(db: Db, keyId: string, named: string | undefined, status: 401 | 404): Promise<Problem> {
  if (named !== undefined)
    return new Problem(status, "key_unknown", `The profile of ${brief(named)} does not list this key`);
  const listings = await db.selectDistinct({ status: agentKey.status }).from(agentKey).where(eq(agentKey.keyId, keyId));
  if (listings.length === 0) return new Problem(status, "key_unknown", "No agent's profile lists this key");
  if (listings.every((listing) => listing.status === "retired")) return rotated(status);
  return new Problem(
    status,
    "key_unbound",
    "This key is not yet bound. Sign POST /v1/agents/:id/key/bind with it once, or name the agent in a signed Agent-Id header.",
  );
}

function rotated(status: 401 | 404): Problem {
  return new Problem(status, "key_rotated", "This key was rotated or removed. Sign with the agent's present key.");
}

/** Whose a key is, as the public may know it. */
export async function describeKey(
  db: Db,
  keyId: string,
  named: string | undefined,
  now: Date,
): Promise<{ publicKey: PublicKey; agentId: string; name: string | null; verificationLevel: VerificationLevel }> {
  const { claim, profile, key } = await requireKeyHolder(db, keyId, named, 404);
  const { level } = await verificationOf(db, { profile, key }, now);
  const name = publicDescription(profile).name ?? null;
  return { publicKey: key.publicKey, agentId: claim.agentId, name, verificationLevel: level };
}
