import { countEvent, countSignedEvidence } from "../../accounts/index.ts";
import { type Db, isAccount, keyOf, lockUntilCommit, type Speaker } from "../../core/index.ts";
import type { SourceName } from "../../trust/index.ts";

export function sourceOf(speaker: Speaker): SourceName {
  return isAccount(speaker)
    ? { id: speaker.accountId, startsAsAnchor: speaker.startsAsAnchor }
    : { id: speaker.agentId, startsAsAnchor: false };
}

/** Starts a write of one source about one agent. Such writes take turns, and an account's counts as an event. */
export async function beginSpeaking(tx: Db, speaker: Speaker, agentId: string, now: Date): Promise<SourceName> {
  const named = sourceOf(speaker);
  if (isAccount(speaker)) await countEvent(tx, speaker, [agentId], now);
  else await countSignedEvidence(tx, speaker, now);
  await takeTurn(tx, named.id, agentId);
  return named;
}

export function takeTurn(tx: Db, sourceId: string, agentId: string): Promise<void> {
  return lockUntilCommit(tx, `speaking ${keyOf(sourceId)} ${keyOf(agentId)}`);
}
