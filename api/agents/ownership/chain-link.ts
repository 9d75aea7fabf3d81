import type { AgentRow } from "../../chain/index.ts";
import type { Db } from "../../core/index.ts";
import { registrationBy } from "./held-names.ts";
import type { AgentClaim } from "./tables.ts";

export type LinkableRecord = Pick<AgentRow, "id" | "seniority" | "controller" | "proof">;
export type Link = Pick<AgentClaim, "linkedRecord" | "linkedController">;
export type Ownership = Pick<AgentClaim, "accountId" | "wallet"> & Link;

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
