import { eq } from "drizzle-orm";
import type { Caller } from "../../core/http/caller.ts";
import type { Db } from "../../core/database/database.ts";
import { keyOf } from "../../core/database/ids.ts";
import { brief, Problem } from "../../core/http/problem.ts";
import { type AgentClaim, agentClaim } from "./tables.ts";

export async function findClaim(db: Db, agentId: string): Promise<AgentClaim | undefined> {
  return (
    await db
      .select()
      .from(agentClaim)
      .where(eq(agentClaim.agentKey, keyOf(agentId)))
  )[0];
}

/** The caller's claim on an agent, locked so that changes to one agent take turns. */
export async function lockOwnClaim(tx: Db, caller: Caller, agentId: string): Promise<AgentClaim> {
  const [claim] = await tx
    .select()
    .from(agentClaim)
    .where(eq(agentClaim.agentKey, keyOf(agentId)))
    .for("no key update");
  if (!claim || !(caller.isAdmin || claim.accountId === caller.accountId)) throw noOwnProfile(agentId);
  return claim;
}

export function noOwnProfile(agentId: string): Problem {
  return new Problem(404, "profile_not_found", `This account has no profile for ${brief(agentId)}`);
}
