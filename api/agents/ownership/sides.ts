import { eq } from "drizzle-orm";
import { walletOfDid } from "../../../sdk/src/agent-id.ts";
import { findChainRecord } from "../../chain/index.ts";
import { type Db, keyOf } from "../../core/index.ts";
import { isSuperseded, recordCounts } from "./chain-link.ts";
import { findClaim } from "./claims.ts";
import { registrationBy } from "./held-names.ts";
import { tokenHolding } from "./tables.ts";

/** An agent or a source, with the accounts and wallets that are known to own it now. */
async function sideOf(db: Db, id: string): Promise<Set<string>> {
  const side = new Set([id]);
  if (id.startsWith("acct_")) return side;
  const [claim, record] = [await findClaim(db, id), await findChainRecord(db, id)];
  if (claim && !isSuperseded(claim, record))
    for (const owner of [claim.accountId, claim.wallet]) if (owner) side.add(owner);

  if (id.startsWith("erc8004:")) {
    const [held] = await db
      .select()
      .from(tokenHolding)
      .where(eq(tokenHolding.agentKey, keyOf(id)));
    for (const holder of [held?.owner, held?.wallet]) if (holder) side.add(holder);
  } else if (record && (await recordCounts(db, record, claim))) {
    const controller = record.controller.toLowerCase();
    const relayed = await registrationBy(db, record);
    // The relayer controls many accounts' agents, and that makes them nothing to each other.
    side.add(relayed?.sender === controller ? relayed.accountId : controller);
  } else {
    const wallet = walletOfDid(id);
    if (wallet) side.add(wallet);
  }
  return side;
}

/** Whether a source is the agent itself, its owner, or another agent of that owner. */
export async function isOwnSide(db: Db, sourceId: string, agentId: string): Promise<boolean> {
  const agents = await sideOf(db, agentId);
  return [...(await sideOf(db, sourceId))].some((member) => agents.has(member));
}
