import { and, eq, type SQL, sql } from "drizzle-orm";
import {
  arrayOf,
  batched,
  type Caller,
  type Db,
  executeOften,
  executeTogether,
  insertion,
  keyOf,
  only,
  pipelined,
  Problem,
  type Signer,
  takeAllowance,
} from "../core/index.ts";
import { ADMIN_ACCOUNT_ID, requireAccount } from "./accounts.ts";
import { limitsOf, monthOf, quotaExceeded } from "./plans.ts";
import { checkUsage, eventUsage, trackedAgent } from "./tables.ts";

const LEAST_SIGNED_EVIDENCE_A_DAY = 1000;

function isUnmetered({ accountId, payKey }: Caller): boolean {
  return accountId === ADMIN_ACCOUNT_ID && !payKey;
}

/** An account's event quota, locked until the transaction ends. What is taken counts once it is saved. */
export class EventQuota {
  readonly #caller: Caller;
  readonly #now: Date;
  readonly #usage: typeof eventUsage.$inferSelect;
  readonly #tracked: Set<string>;
  readonly #newlyTracked: string[] = [];

  private constructor(caller: Caller, now: Date, usage: typeof eventUsage.$inferSelect, tracked: string[]) {
    this.#caller = caller;
    this.#now = now;
    this.#usage = usage;
    this.#tracked = new Set(tracked);
  }

  /** @param agentIds All that may be passed to `take`. */
  static async lock(tx: Db, caller: Caller, agentIds: string[], now: Date): Promise<EventQuota> {
    const row = { accountId: caller.accountId, month: monthOf(now) };
    const locking = executeOften<{ events: number; agents: number }>(
      tx,
      sql`
      insert into ${eventUsage} as u (account_id, month, events, agents) values (${row.accountId}, ${row.month}, 0, 0)
      on conflict (account_id, month) do update set events = u.events returning events::float8, agents`,
    );
    // A second statement, so that it sees what the lock's last holder committed.
    const reading = executeOften<{ key: string }>(
      tx,
      sql`
      select agent_key as key from ${trackedAgent}
      where agent_key = any(${arrayOf(agentIds.map(keyOf), "uuid")}) and account_id = ${row.accountId} and month = ${row.month}`,
    );
    const [usage, tracked] = await pipelined([locking, reading]);
    return new EventQuota(
      caller,
      now,
      { ...row, ...only(usage) },
      tracked.map(({ key }) => key),
    );
  }

  /** Takes one event about these agents, or nothing and returns the refusal. */
  take(agentIds: string[]): Problem | undefined {
    const { limits } = this.#caller;
    const fresh = [...new Set(agentIds.map(keyOf))].filter((key) => !this.#tracked.has(key));
    if (!isUnmetered(this.#caller)) {
      if (this.#usage.events >= limits.maxEventsPerMonth)
        return quotaExceeded(this.#caller, "maxEventsPerMonth", this.#now);
      if (fresh.length > 0 && this.#usage.agents + fresh.length > limits.maxAgents)
        return quotaExceeded(this.#caller, "maxAgents", this.#now);
    }
    this.#usage.events += 1;
    this.#usage.agents += fresh.length;
    for (const key of fresh) this.#tracked.add(key);
    this.#newlyTracked.push(...fresh);
    return undefined;
  }

  save(tx: Db): Promise<void> {
    return executeTogether(tx, this.statements());
  }

  /** What `save` runs, for a caller that has other statements to run with them. */
  statements(): SQL[] {
    const { accountId, month, events, agents } = this.#usage;
    const update = sql`update ${eventUsage} set events = ${events}, agents = ${agents} where account_id = ${accountId} and month = ${month}`;
    const tracked = this.#newlyTracked.map((agentKey) => ({ agentKey, accountId, month, firstAt: this.#now }));
    return tracked.length > 0 ? [update, insertion(trackedAgent, tracked)] : [update];
  }
}

/** Counts one write in the transaction that makes it, or refuses it. */
export async function countEvent(tx: Db, caller: Caller, agentIds: string[], now: Date): Promise<void> {
  const quota = await EventQuota.lock(tx, caller, agentIds, now);
  const refusal = quota.take(agentIds);
  if (refusal) throw refusal;
  await quota.save(tx);
}

/** Signed requests use no quota, so this bounds the evidence that all agents of one owner give together. */
export async function countSignedEvidence(tx: Db, { ownerId }: Signer, now: Date): Promise<void> {
  const { plan, limitOverrides } = await requireAccount(tx, ownerId);
  const limit = Math.max(LEAST_SIGNED_EVIDENCE_A_DAY, limitsOf(plan, limitOverrides).maxEventsPerMonth);
  const { granted, renewsAt } = await takeAllowance(tx, { key: `signed:${ownerId}`, limit }, now);
  if (granted > 0) return;
  const seconds = String(Math.ceil((renewsAt.getTime() - now.getTime()) / 1000));
  throw new Problem(
    429,
    "rate_limited",
    `The agents of one account give at most ${limit} pieces of evidence a day. Try again in ${seconds} s.`,
    { headers: { "retry-after": seconds } },
  );
}

export async function refundEvent(tx: Db, accountId: string, countedAt: Date): Promise<void> {
  await tx
    .update(eventUsage)
    .set({ events: sql`greatest(0, ${eventUsage.events} - 1)` })
    .where(and(eq(eventUsage.accountId, accountId), eq(eventUsage.month, monthOf(countedAt))));
}

const TAKE_CHECKS = sql`
  with asked as (select * from json_to_recordset(${sql.placeholder("asked")}) a(id text, wanted int, most bigint))
  insert into ${checkUsage} as u (account_id, month, checks, last_granted)
  select id, ${sql.placeholder("month")}, least(wanted, most), least(wanted, most) from asked order by id
  on conflict (account_id, month) do update set (checks, last_granted) = (
    select u.checks + granted, granted from asked, least(wanted, greatest(0, most - u.checks)) granted where id = u.account_id)
  returning account_id as id, last_granted as granted`;

/** Counts one check for each of these callers, and gives the refusal for each that has none left. */
export async function takeChecks(db: Db, callers: Caller[], now: Date): Promise<(Problem | undefined)[]> {
  const byAccount = Map.groupBy(
    callers.filter((caller) => !isUnmetered(caller)),
    ({ accountId }) => accountId,
  );
  const asked = [...byAccount].map(([id, own]) => ({
    id,
    wanted: own.length,
    most: only(own).limits.maxChecksPerMonth,
  }));
  const values = { asked: JSON.stringify(asked), month: monthOf(now) };
  const rows = asked.length > 0 ? await executeOften<{ id: string; granted: number }>(db, TAKE_CHECKS, values) : [];
  const left = new Map(rows.map((row) => [row.id, row]));
  return callers.map((caller) => {
    const row = left.get(caller.accountId);
    return isUnmetered(caller) || (row && row.granted-- > 0)
      ? undefined
      : quotaExceeded(caller, "maxChecksPerMonth", now);
  });
}

const takeCheck = batched((db, checks: { caller: Caller; now: Date }[]) =>
  takeChecks(
    db,
    checks.map(({ caller }) => caller),
    only(checks).now,
  ),
);

export async function countCheck(db: Db, caller: Caller, now: Date): Promise<void> {
  const refusal = isUnmetered(caller)
    ? undefined
    : await takeCheck(db, { caller, now }, `${caller.accountId} ${monthOf(now)}`);
  if (refusal) throw refusal;
}

/** For a check that is about to do costly work. It is still counted only once it has its answer. */
export async function requireCheckLeft(db: Db, caller: Caller, now: Date): Promise<void> {
  if (isUnmetered(caller)) return;
  const { scoreChecks } = await usageOf(db, caller.accountId, monthOf(now));
  if (scoreChecks >= caller.limits.maxChecksPerMonth) throw quotaExceeded(caller, "maxChecksPerMonth", now);
}

export async function usageOf(
  db: Db,
  accountId: string,
  month: string,
): Promise<{ trackedAgents: number; eventsLogged: number; scoreChecks: number }> {
  const [events] = await db
    .select()
    .from(eventUsage)
    .where(and(eq(eventUsage.accountId, accountId), eq(eventUsage.month, month)));
  const [checks] = await db
    .select()
    .from(checkUsage)
    .where(and(eq(checkUsage.accountId, accountId), eq(checkUsage.month, month)));
  return { trackedAgents: events?.agents ?? 0, eventsLogged: events?.events ?? 0, scoreChecks: checks?.checks ?? 0 };
}
