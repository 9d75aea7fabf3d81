import { and, eq, sql } from "drizzle-orm";
import type { Address } from "viem";
import { type AgentRow, chainEvent } from "../../chain/reader/views.ts";
import type { Db } from "../../core/database/database.ts";
import { nameClaim } from "../../registry/lifecycle/tables.ts";
import { chainWrite } from "../../chain/relayer/tables.ts";
import type { AgentClaim } from "./tables.ts";

export type LinkableRecord = Pick<AgentRow, "id" | "seniority" | "controller" | "proof">;
export type Link = Pick<AgentClaim, "linkedRecord" | "linkedController">;
export type Ownership = Pick<AgentClaim, "accountId" | "wallet"> & Link;

export interface RelayedRegistration {
  accountId: string;
  askedAt: Date;
  /** The relayer then. Like the next, in lower case. */
  sender: Address;
  firstController: Address;
}

/**
 * Whether a chain record says anything of the agent with that id. Anyone can register a DID that is only claimed, and
 * could otherwise get somebody else's agent barred.
 */
export async function recordCounts(
  db: Db,
  record: LinkableRecord,
  claim: Ownership | null | undefined,
): Promise<boolean> {
  return !claim || record.proof !== "claimed" || (await linkOf(db, record, claim)) !== undefined;
}

/** How a record is tied to a claim, if both have, or had, the same owner. */
export async function linkOf(db: Db, record: LinkableRecord, claim: Ownership): Promise<Link | undefined> {
  const linkedRecord = record.seniority;
  if (claim.linkedRecord === linkedRecord) return { linkedRecord, linkedController: claim.linkedController };
  if (claim.wallet === record.controller.toLowerCase()) return { linkedRecord, linkedController: claim.wallet };
  const relayed = await registrationBy(db, record);
  return relayed?.accountId === claim.accountId
    ? { linkedRecord, linkedController: relayed.firstController }
    : undefined;
}

/** Whether the record that a claim rests on has passed to another controller. */
export function isSuperseded(claim: Ownership, record: LinkableRecord | undefined): boolean {
  return (
    record !== undefined &&
    claim.linkedRecord === record.seniority &&
    claim.linkedController !== record.controller.toLowerCase()
  );
}

/** Who had the relayer register this very record, if anyone did. */
export async function registrationBy(
  db: Db,
  record: Pick<LinkableRecord, "id" | "seniority">,
): Promise<RelayedRegistration | undefined> {
  // AgentClaimed is the log after AgentRegistered.
  const isItsClaim = and(
    eq(chainEvent.sequence, 1 - record.seniority),
    sql`${chainEvent.transactionHash} = any(${chainWrite.attempts})`,
  );
  const [found] = await db
    .select({
      accountId: nameClaim.accountId,
      askedAt: chainWrite.createdAt,
      sender: sql<Address>`lower(${chainWrite.sender})`,
      firstController: sql<Address>`lower(${chainEvent.args} ->> 'controller')`,
    })
    .from(nameClaim)
    .innerJoin(chainWrite, eq(chainWrite.id, nameClaim.writeId))
    .innerJoin(chainEvent, isItsClaim)
    .where(and(eq(nameClaim.didHash, record.id), eq(nameClaim.kind, "agent")))
    .limit(1);
  return found;
}
