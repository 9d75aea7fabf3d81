import { and, eq, or } from "drizzle-orm";
import type { PublicKey } from "../../../sdk/src/http/keys.ts";
import type { Db } from "../../core/database/database.ts";
import { keyOf } from "../../core/database/ids.ts";
import { brief, Problem } from "../../core/http/problem.ts";
import { isSuperseded } from "../ownership/chain-link.ts";
import { type AgentClaim, agentClaim } from "../ownership/tables.ts";
import { agentKey, type AgentKeyRow, profile, type ProfileRow } from "../profiles/tables.ts";
import { type Snapshot, snapshotOf } from "../../trust/verdict/judge.ts";

export interface KeyHolder {
  claim: AgentClaim;
  profile: ProfileRow;
  key: AgentKeyRow & { publicKey: PublicKey };
  snapshot: Snapshot;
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
  now: Date,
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
  const snapshot = await snapshotOf(db, claim.agentId, now);
  if (isSuperseded(claim, snapshot.record))
    throw new Problem(status, "key_rotated", "The agent has a new controller on chain, which ended this key");
  return { claim, profile: found.profile, key: { ...key, publicKey: key.publicKey }, snapshot };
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
