import { and, eq, sql } from "drizzle-orm";
import type { Address } from "viem";
import type { ChainRecord } from "../../chain/index.ts";
import {
  arrayOf,
  batched,
  brief,
  type Caller,
  type Db,
  keyOf,
  lockUntilCommit,
  only,
  prepared,
  Problem,
} from "../../core/index.ts";
import { isSuperseded, type Link, type LinkableRecord, linkOf } from "./chain-link.ts";
import type { Holder } from "./holders.ts";
import { type AgentClaim, agentClaim, type ClaimBasis } from "./tables.ts";

/** The registry made this id, so its first owner is its holder. */
const MINTED = /^agt_[0-9a-f]{24}$/;

/** If not, the account may only have been the first to ask. */
export function isProvenClaim({ proof, agentId }: Pick<AgentClaim, "proof" | "agentId">): boolean {
  return proof === "holder" || proof === "approved" || MINTED.test(agentId);
}

const claimsQuery = prepared((db) =>
  db
    .select()
    .from(agentClaim)
    .where(sql`${agentClaim.agentKey} = any(${sql.placeholder("keys")})`)
    .prepare("agent_claims"),
);

export const findClaim: (db: Db, agentId: string) => Promise<AgentClaim | undefined> = batched(async (db, agentIds) => {
  const claims = await claimsQuery(db).execute({ keys: agentIds.map(keyOf) });
  return agentIds.map((agentId) => claims.find((claim) => claim.agentId === agentId));
});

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

/** The claim on an id, if there is one yet. Those who want it take turns. */
export async function lockId(tx: Db, agentId: string): Promise<AgentClaim | undefined> {
  await lockUntilCommit(tx, `profile ${agentId}`);
  return (
    await tx
      .select()
      .from(agentClaim)
      .where(eq(agentClaim.agentKey, keyOf(agentId)))
      .for("no key update")
  )[0];
}

export function refuseSuperseded(claim: AgentClaim, record: ChainRecord | undefined): void {
  if (!isSuperseded(claim, record)) return;
  throw new Problem(
    403,
    "controller_changed",
    `On chain the agent has passed to ${record?.controller}. Add that wallet's proof, or leave the profile to it.`,
  );
}

export interface Assignment {
  agentId: string;
  accountId: string;
  wallet: Address | null;
  record: ChainRecord | undefined;
  /** Whether the account has shown that it controls `record`. */
  controls: boolean;
  /** Left out if the account has shown no more than before. */
  proof?: ClaimBasis | undefined;
  /** The key or wallet of a did:web's document that signed. */
  listed?: Holder | undefined;
}

export type Inheritance = Pick<AgentClaim, "inheritedRecord"> & Partial<Link>;

/** @param kept The account's own earlier claim, to which this adds. */
export async function storeClaim(
  tx: Db,
  to: Assignment & Inheritance,
  kept: AgentClaim | undefined,
  now: Date,
): Promise<AgentClaim> {
  const { agentId, accountId, record } = to;
  const fields = {
    accountId,
    proof: (kept?.proof === "holder" ? kept.proof : to.proof) ?? kept?.proof ?? null,
    inheritedRecord: to.inheritedRecord,
    wallet: to.wallet ?? kept?.wallet ?? null,
    linkedRecord: to.linkedRecord ?? kept?.linkedRecord ?? null,
    linkedController: to.linkedController ?? kept?.linkedController ?? null,
  };
  if (record && to.controls)
    Object.assign(fields, { linkedRecord: record.seniority, linkedController: record.controller.toLowerCase() });
  else if (record) Object.assign(fields, await linkOf(tx, record, fields));
  const values = { agentKey: keyOf(agentId), agentId, ...fields, createdAt: kept?.createdAt ?? now };
  return only(
    await tx
      .insert(agentClaim)
      .values(values)
      .onConflictDoUpdate({ target: agentClaim.agentKey, set: values })
      .returning(),
  );
}

/** The claims on these ids, by id. */
export async function findClaims(db: Db, agentIds: string[]): Promise<Map<string, AgentClaim>> {
  const claims = await db
    .select()
    .from(agentClaim)
    .where(sql`${agentClaim.agentKey} = any(${arrayOf(agentIds.map(keyOf), "uuid")})`);
  return new Map(claims.map((claim) => [claim.agentId, claim]));
}

/** A profile that came first is tied to its owner's record here, so that a later hand-over is noticed. */
export async function linkOwnRecords(db: Db, records: (LinkableRecord & { did: string })[]): Promise<void> {
  const claims = await findClaims(
    db,
    records.map(({ did }) => did),
  );
  for (const record of records) {
    const claim = claims.get(record.did);
    const link = claim && claim.linkedRecord !== record.seniority && (await linkOf(db, record, claim));
    if (link)
      await db
        .update(agentClaim)
        .set(link)
        .where(and(eq(agentClaim.agentKey, claim.agentKey), eq(agentClaim.accountId, claim.accountId)));
  }
}
