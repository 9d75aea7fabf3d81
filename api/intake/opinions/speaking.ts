import { eq } from "drizzle-orm";
import { countEvent } from "../../accounts/quota.ts";
import { findChainRecord } from "../../chain/reader/records.ts";
import { isAccount, type Speaker } from "../../core/http/caller.ts";
import { type Db, lockUntilCommit } from "../../core/database/database.ts";
import { keyOf } from "../../core/database/ids.ts";
import { brief, Problem } from "../../core/http/problem.ts";
import type { Giver } from "../../trust/evidence/ledger.ts";
import { agentTally } from "../../trust/evidence/tables.ts";

export function giverOf(speaker: Speaker): Giver {
  return isAccount(speaker)
    ? { id: speaker.accountId, startsAsAnchor: speaker.startsAsAnchor }
    : { id: speaker.agentId, startsAsAnchor: false };
}

/** Starts a write of one source about one agent. Such writes take turns, and an account's counts as an event. */
export async function beginSpeaking(tx: Db, speaker: Speaker, agentId: string, now: Date): Promise<Giver> {
  const giver = giverOf(speaker);
  if (isAccount(speaker)) await countEvent(tx, speaker, [agentId], now);
  await takeTurn(tx, giver.id, agentId);
  return giver;
}

export function takeTurn(tx: Db, sourceId: string, agentId: string): Promise<void> {
  return lockUntilCommit(tx, `speaking ${keyOf(sourceId)} ${keyOf(agentId)}`);
}

/** An agent is known once it has a claim, evidence or a chain record. A claim always comes with a tally. */
export async function requireKnownAgent(db: Db, agentId: string): Promise<void> {
  if ((await db.$count(agentTally, eq(agentTally.key, keyOf(agentId)))) > 0 || (await findChainRecord(db, agentId)))
    return;
  throw new Problem(404, "agent_not_found", `Nothing is known of an agent ${brief(agentId)}`);
}
