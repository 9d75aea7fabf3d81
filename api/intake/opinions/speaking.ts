import { type SQL, sql } from "drizzle-orm";
import { countEvent, countSignedEvidence } from "../../accounts/index.ts";
import { arrayOf, type Db, executeOften, isAccount, keyOf, type Speaker } from "../../core/index.ts";
import { evidence, type SourceName, voidedEvidence } from "../../trust/index.ts";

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
  await takeTurns(tx, named.id, [agentId]);
  return named;
}

/** For what a source may say only once. A voided piece still bars a second, or undoing the void would count both. */
export async function hasSaid(tx: Db, matching: SQL): Promise<boolean> {
  const { rows } = await tx.execute(
    sql`select from ${evidence} where ${matching} union all select from ${voidedEvidence} where ${matching}`,
  );
  return rows.length > 0;
}

export async function takeTurns(tx: Db, sourceId: string, agentIds: string[]): Promise<void> {
  const names = agentIds.map((agentId) => `speaking ${keyOf(sourceId)} ${keyOf(agentId)}`).sort();
  await executeOften(
    tx,
    sql`select count(pg_advisory_xact_lock(hashtextextended(name, 0))) from unnest(${arrayOf(names, "text")}) name`,
  );
}
