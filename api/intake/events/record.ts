import { sql } from "drizzle-orm";
import { EventQuota } from "../../accounts/index.ts";
import {
  arrayOf,
  asUuid,
  type Caller,
  created,
  type Db,
  executeOften,
  only,
  pipelined,
  Problem,
  type Reply,
  sha256,
} from "../../core/index.ts";
import { evidence, type Kind, type Ledger, type NewEntry, outcomeOf, pointsOf } from "../../trust/index.ts";
import { type EventAnswer, showEvent } from "./schemas.ts";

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

/** Takes one account's reports. */
export async function recordEvents(
  tx: Db,
  ledger: Ledger,
  reports: EventReport[],
): Promise<(Reply<{ 201: typeof EventAnswer }> | Problem)[]> {
  const { caller, now } = only(reports.slice(-1));
  const [agentIds, digests] = [reports.map(({ agentId }) => agentId), reports.map(digestOf)];
  const [quota, seen] = await pipelined([EventQuota.lock(tx, caller, agentIds, now), recentAmong(tx, digests, now)]);
  const accepted: NewEntry[] = [];
  const refusals = reports.map((report, index) => {
    const digest = digests[index] as string;
    const refusal = seen.has(digest) ? repeated() : quota.take([report.agentId]);
    if (refusal) return refusal;
    seen.add(digest);
    const { agentId, kind, eventType, details, occurredAt } = report;
    const worth = {
      points: pointsOf(kind, eventType),
      ...outcomeOf(kind),
      fingerprint: fingerprintAt(now.getTime(), digest),
    };
    accepted.push({
      agentId,
      channel: "event",
      kind,
      eventType,
      details,
      occurredAt,
      keyId: report.caller.keyId,
      ...worth,
    });
    return undefined;
  });
  const named = { id: caller.accountId, startsAsAnchor: caller.startsAsAnchor };
  const recorded = await ledger.append(tx, named, accepted, now, () => quota.statements());

  const answers = recorded.map(({ evidence: piece, effect }, index) =>
    created({ event: showEvent(piece, accepted[index]?.agentId ?? ""), ...effect }),
  );
  return refusals.map((refusal) => refusal ?? only(answers.splice(0, 1)));
}

function digestOf({ caller, agentId, kind, eventType, details }: EventReport): string {
  return sha256(JSON.stringify([caller.accountId, agentId, kind, eventType, details])).slice(0, 24);
}

/** It starts with the time, so that the recent ones share a few pages of the index. */
function fingerprintAt(ms: number, digest: string): string {
  return asUuid(
    Math.floor(ms / REPEAT_MS)
      .toString(16)
      .padStart(8, "0") + digest,
  );
}

async function recentAmong(tx: Db, digests: string[], now: Date): Promise<Set<string>> {
  // The next stretch of time too, since another replica's clock may be ahead.
  const times = [-REPEAT_MS, 0, REPEAT_MS].map((offset) => now.getTime() + offset);
  const digestBy = new Map(times.flatMap((ms) => digests.map((digest) => [fingerprintAt(ms, digest), digest])));
  const recent = await executeOften<{ fingerprint: string }>(
    tx,
    sql`
    select fingerprint from ${evidence}
    where fingerprint = any(${arrayOf([...digestBy.keys()], "uuid")}) and stored_at > ${new Date(now.getTime() - REPEAT_MS)}`,
  );
  return new Set(recent.flatMap(({ fingerprint }) => digestBy.get(fingerprint) ?? []));
}

function repeated(): Problem {
  return new Problem(
    409,
    "duplicate_event",
    "This account sent the same event within the last 10 seconds. If it did happen twice, tell the two apart in details.",
  );
}
