// Whether an agent is to blame for what a source does. That goes by who owns them now.
import { eq } from "drizzle-orm";
import { walletOfDid } from "../../../sdk/src/agent-id.ts";
import { impartialAccounts } from "../../accounts/index.ts";
import { findChainRecord } from "../../chain/index.ts";
import { type Db, keyOf } from "../../core/index.ts";
import { attributionOf, countsInFull, isSuperseded } from "./chain-link.ts";
import { findClaim, isProvenClaim } from "./claims.ts";
import { registrationBy } from "./held-names.ts";
import type { Past } from "./reputation.ts";
import { tokenHolding } from "./tables.ts";

/**
 * What a source is to an agent. `own` is the agent itself, its owner or another agent of that owner. `answerable` is
 * that too, and sure enough for the agent to be blamed for what the source does.
 */
export type Kinship = "stranger" | "own" | "answerable";

/** An agent or a source, with the accounts and wallets that own it now. Each is true unless it may be a squatter. */
async function sideOf(db: Db, past: Past, id: string, now: Date): Promise<Map<string, boolean>> {
  const side = new Map([[id, true]]);
  if (id.startsWith("acct_")) return side;
  const add = (member: string | null | undefined, isSure: boolean): unknown =>
    member && side.set(member, isSure || side.get(member) === true);

  const [claim, record] = await Promise.all([findClaim(db, id), findChainRecord(db, id)]);
  if (claim && !isSuperseded(claim, record)) {
    const isSure = claim.proof !== null || isProvenClaim(claim) || (await past.hasWeight(db, claim.accountId));
    // The id itself speaks with a key that this owner listed.
    for (const member of [id, claim.accountId, claim.wallet]) if (member) side.set(member, isSure);
  }
  if (id.startsWith("erc8004:")) {
    const [held] = await db
      .select()
      .from(tokenHolding)
      .where(eq(tokenHolding.agentKey, keyOf(id)));
    for (const holder of [held?.owner, held?.wallet]) add(holder, true);
  } else if (record && countsInFull(await attributionOf(db, past, { agentId: id, record, claim }, now))) {
    const controller = record.controller.toLowerCase();
    const relayed = await registrationBy(db, record);
    // The relayer controls many accounts' agents, and that makes them nothing to each other.
    const owner = relayed?.sender === controller ? relayed.accountId : controller;
    add(owner, record.proof !== "claimed" || (await past.hasWeight(db, owner)));
    if (record.proof !== "claimed" && claim?.linkedController === controller)
      for (const member of [id, claim.accountId]) add(member, true);
  } else {
    add(walletOfDid(id), true);
  }
  return side;
}

export async function kinshipOf(db: Db, past: Past, sourceId: string, agentId: string, now: Date): Promise<Kinship> {
  const [agents, impartial] = await Promise.all([sideOf(db, past, agentId, now), impartialAccounts(db, null)]);
  for (const accountId of impartial) agents.delete(accountId);
  if (agents.has(sourceId)) return agents.get(sourceId) ? "answerable" : "own";
  const shared = [...(await sideOf(db, past, sourceId, now)).keys()].filter((member) => agents.has(member));
  if (shared.length === 0) return "stranger";
  // One agent's key is easier to lose than its owner's, and must not put all the owner's agents at stake.
  return shared.some((member) => agents.get(member)) && (await past.hasWeight(db, sourceId)) ? "answerable" : "own";
}
