import { sql } from "drizzle-orm";
import { EventQuota } from "../accounts/quota.ts";
import { arrayOf, executeOften } from "../core/bulk.ts";
import type { Caller } from "../core/caller.ts";
import { batched } from "../core/coalesce.ts";
import { type Db, only } from "../core/database.ts";
import { keyOf } from "../core/ids.ts";
import { monthOf } from "../accounts/plans.ts";
import { Problem } from "../core/problem.ts";
import type { Entry, Ledger, Recorded } from "../evidence/ledger.ts";
import { pointsOf } from "../evidence/points.ts";
import { evidence, type Kind } from "../evidence/tables.ts";

const REPEAT_MS = 10_000;

export interface EventReport {
  caller: Caller;
  agentId: string;
  kind: Kind;
  eventType: string;
  details: string | null;
  occurredAt: Date;
  now: Date;
}

export type RecordEvent = (db: Db, report: EventReport) => Promise<Recorded>;

/** An account's writes take turns on its quota anyway, so those that arrive together share a transaction. */
export function eventRecorder(ledger: Ledger): RecordEvent {
  const record = batched((db, reports: EventReport[]) => db.transaction((tx) => recordAll(tx, ledger, reports)));
  return async (db, report) => {
    const outcome = await record(db, report, `${report.caller.accountId} ${monthOf(report.now)}`);
    if (outcome instanceof Problem) throw outcome;
    return outcome;
  };
}

async function recordAll(tx: Db, ledger: Ledger, reports: EventReport[]): Promise<(Recorded | Problem)[]> {
  const { caller, now } = only(reports.slice(-1));
  const quota = await EventQuota.lock(
    tx,
    caller,
    reports.map(({ agentId }) => agentId),
    now,
  );
  const entries = reports.map(toEntry);
  const fingerprints = arrayOf(
    entries.map(({ fingerprint }) => fingerprint),
    "uuid",
  );
  const recent = await executeOften<{ fingerprint: string }>(
    tx,
    sql`
    select fingerprint from ${evidence} where fingerprint = any(${fingerprints}) and stored_at > ${new Date(now.getTime() - REPEAT_MS)}`,
  );

  const seen = new Set(recent.map(({ fingerprint }) => fingerprint));
  const refusals = entries.map(({ fingerprint, agentId }) => {
    const refusal = seen.has(fingerprint) ? repeated() : quota.take([agentId]);
    if (!refusal) seen.add(fingerprint);
    return refusal;
  });
  const accepted = entries.filter((_, index) => !refusals[index]);
  // First, since webhooks watch the agents that an account has written about, from its first event on.
  if (accepted.length > 0) await quota.save(tx);
  const recorded = await ledger.append(
    tx,
    { id: caller.accountId, startsAsAnchor: caller.startsAsAnchor },
    accepted,
    now,
  );

  const inOrder = recorded.values();
  return refusals.map((refusal) => refusal ?? (inOrder.next().value as Recorded));
}

function toEntry({
  caller,
  agentId,
  kind,
  eventType,
  details,
  occurredAt,
}: EventReport): Entry & { fingerprint: string } {
  const fingerprint = keyOf(JSON.stringify(["event", caller.accountId, agentId, kind, eventType, details]));
  return {
    agentId,
    channel: "event",
    kind,
    eventType,
    details,
    points: pointsOf(kind, eventType),
    occurredAt,
    keyId: caller.keyId,
    fingerprint,
  };
}

function repeated(): Problem {
  return new Problem(
    409,
    "duplicate_event",
    "This account sent the same event within the last 10 seconds. If it did happen twice, tell the two apart in details.",
  );
}
