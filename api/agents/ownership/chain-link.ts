import type { AgentRow } from "../../chain/index.ts";
import type { Db } from "../../core/index.ts";
import { registrationBy } from "./held-names.ts";
import type { Past } from "./reputation.ts";
import type { AgentClaim } from "./tables.ts";

export type LinkableRecord = Pick<AgentRow, "id" | "seniority" | "registeredAt" | "controller" | "proof">;
export type Link = Pick<AgentClaim, "linkedRecord" | "linkedController">;
export type Ownership = Pick<AgentClaim, "accountId" | "wallet"> & Link;

/**
 * How far a chain record speaks for the agent with its id. Anyone can register a DID that is only claimed, and could
 * otherwise get somebody else's agent barred.
 *
 * - `own`: it is proven, or the owner's. All of it counts.
 * - `first`: the id has no owner, and had no reputation before the record. All of it counts.
 * - `late`: the id has no owner, but had a reputation. Only what trusted roles did counts.
 * - `inherited`: it is not the owner's, but bore on the id before. Only what trusted roles did counts.
 * - `none`: a stranger made it under an owner's id.
 */
export type Attribution = "own" | "first" | "late" | "inherited" | "none";

export function countsInFull(attribution: Attribution | null): boolean {
  return attribution === "own" || attribution === "first";
}

export async function attributionOf(
  db: Db,
  past: Past,
  { agentId, record, claim }: { agentId: string; record: LinkableRecord; claim: AgentClaim | null | undefined },
  now: Date,
): Promise<Attribution> {
  if (record.proof !== "claimed") return "own";
  if (claim) {
    if (await linkOf(db, record, claim)) return "own";
    return claim.inheritedRecord === record.seniority ? "inherited" : "none";
  }
  if (!(await past.existed(db, agentId, undefined, undefined))) return "first";
  const relayed = await registrationBy(db, record);
  const time = relayed?.askedAt ?? (await past.registeredBy(db, agentId, record, now));
  return (await past.existed(db, agentId, relayed?.accountId, { time, seniority: record.seniority }))
    ? "late"
    : "first";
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
