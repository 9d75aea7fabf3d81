import { type SQL, sql } from "drizzle-orm";
import {
  type Announce,
  arrayOf,
  columnOf,
  DAY_MS,
  type Db,
  executeOften,
  executeTogether,
  insertion,
  type Notice,
  pipelined,
  readRows,
  upsertion,
} from "../core/index.ts";
import { showPayment } from "./present.ts";
import { effectOf } from "./rules/effect.ts";
import { countPayment, endPause, newPayee, pauseAfterLoss, payeeKeyOf, type PayeeName } from "./rules/payee.ts";
import { DEFAULT_POLICY, type Policy } from "./rules/policy.ts";
import { sharingOf } from "./sharing.ts";
import { spendingOf } from "./spending/days.ts";
import { type Buyer, buyer, type Payee, payee, type Payment, payment, spendingPolicy } from "./tables.ts";

export type Parties = Pick<Payment, "accountId" | "seller" | "wallet">;

function payeesOf({ accountId, seller, wallet }: Parties): PayeeName[] {
  const names: PayeeName[] = [{ accountId, kind: "seller", name: seller }];
  return wallet === null ? names : [...names, { accountId, kind: "wallet", name: wallet }];
}

/**
 * Some accounts' payments and totals, locked until the transaction ends. Every change of a payment goes through
 * {@link record}, so the totals always equal what the payments add up to.
 */
export class Books {
  readonly tx: Db;
  readonly #buyers = new Map<string, Buyer>();
  readonly #policies = new Map<string, Policy>();
  readonly #payees = new Map<string, Payee>();
  readonly #touched = new Set<Payee>();
  readonly #payments = new Map<string, Payment>();
  /** Of each payment that has changed, how it is stored. */
  readonly #stored = new Map<string, Payment | undefined>();
  readonly #notices: Notice[] = [];

  private constructor(tx: Db) {
    this.tx = tx;
  }

  /** @param wanted Payees and payments to read in the same round trip. */
  static async open(
    tx: Db,
    accountIds: string[],
    now: Date,
    wanted: { parties?: Parties[]; paymentIds?: string[] } = {},
  ): Promise<Books> {
    const books = new Books(tx);
    const ids = arrayOf([...new Set(accountIds)], "text");
    // A replica whose clock is behind must not turn an account's time back.
    const locking = sql`
      insert into ${buyer} as b (account_id, seen_at, window_start)
      select id, ${now}::timestamptz, ${new Date(now.getTime() - DAY_MS)}::timestamptz from unnest(${ids}) id order by 1
      on conflict (account_id) do update set seen_at = greatest(b.seen_at, excluded.seen_at) returning to_json(b) as row`;
    const [buyers, policies] = await pipelined([
      readRows(tx, buyer, locking),
      readRows(
        tx,
        spendingPolicy,
        sql`select to_json(p) as row from ${spendingPolicy} p where account_id = any(${ids})`,
      ),
      books.#loadPayees(wanted.parties ?? [], now),
      wanted.paymentIds &&
        books.find(sql`id = any(${arrayOf(wanted.paymentIds, "text")}) and account_id = any(${ids})`, now),
    ]);
    for (const row of buyers) books.#buyers.set(row.accountId, row);
    for (const { accountId, fields } of policies) books.#policies.set(accountId, { ...DEFAULT_POLICY, ...fields });
    await pipelined(buyers.map(async (row) => row.dueAt && row.dueAt <= row.seenAt && books.#followTime(row)));
    return books;
  }

  buyer(accountId: string): Buyer {
    return this.#buyers.get(accountId) as Buyer;
  }

  policy(accountId: string): Policy {
    return this.#policies.get(accountId) ?? DEFAULT_POLICY;
  }

  /** The seller, and the wallet if there is one. They are saved with the books. */
  payees(parties: Parties): [Payee, Payee?] {
    const found = payeesOf(parties).map((named) => this.#payees.get(named.accountId + payeeKeyOf(named)) as Payee);
    for (const one of found) this.#touched.add(one);
    return found as [Payee, Payee?];
  }

  payment(accountId: string, id: string): Payment | undefined {
    const found = this.#payments.get(id);
    return found?.accountId === accountId ? found : undefined;
  }

  /** All that have been read or recorded. */
  get payments(): Payment[] {
    return [...this.#payments.values()];
  }

  /** Reads stored payments, and their payees. One that has changed meanwhile stays as it is now. */
  async find(matching: SQL, now: Date): Promise<void> {
    const rows = await readRows(this.tx, payment, sql`select to_json(p) as row from ${payment} p where ${matching}`);
    for (const row of rows) if (!this.#payments.has(row.id)) this.#payments.set(row.id, row);
    await this.#loadPayees(rows, now);
  }

  /** Takes a new payment, or a new state of one that has been read. */
  record(next: Payment): Payment {
    const { spent, atRisk } = effectOf(next);
    const before = this.#payments.get(next.id);
    const isNews = before?.status !== next.status;
    const isShared = next.isShared || (isNews && next.endedAt !== null && this.policy(next.accountId).shareOutcomes);
    const after = { ...next, spent, atRisk, isShared };
    const [own, payees] = [this.buyer(after.accountId), this.payees(after) as Payee[]];
    if (!this.#stored.has(after.id)) this.#stored.set(after.id, before);
    this.#payments.set(after.id, after);

    if (after.askedAt > own.windowStart) {
      addToWindow(own, after.keyId, spent - (before?.spent ?? 0), atRisk - (before?.atRisk ?? 0));
      own.dueAt = earliest(own.dueAt, new Date(after.askedAt.getTime() + DAY_MS));
    }
    own.dueAt = earliest(own.dueAt, after.expiresAt);
    for (const one of payees) {
      if (before) countPayment(one, before, own.seenAt, -1);
      else Object.assign(one, { lastAskedAt: after.askedAt, payments: one.payments + Number(after.status === "open") });
      countPayment(one, after, own.seenAt, 1);
      if (isNews && after.status === "lost") pauseAfterLoss(one, own.seenAt);
      if (isNews && after.status === "delivered") endPause(one);
    }
    if (isNews && (after.status === "lost" || after.status === "in_review")) this.#notices.push(noticeOf(after));
    return after;
  }

  async save(announce: Announce, now: Date): Promise<void> {
    const changes = [...this.#stored].map(([id, before]) => ({ before, after: this.#payments.get(id) as Payment }));
    const { added = [], changed = [] } = Object.groupBy(changes, ({ before }) => (before ? "changed" : "added"));
    const statements = [
      insertion(
        payment,
        added.map(({ after }) => after),
      ),
      upsertion(
        payment,
        ["id"],
        changed.map(({ after }) => after),
      ),
      upsertion(payee, ["accountId", "key"], [...this.#touched]),
      upsertion(buyer, ["accountId"], [...this.#buyers.values()]),
      ...sharingOf(changes),
      ...spendingOf(changes),
    ];
    await pipelined([
      executeTogether(this.tx, statements),
      this.#notices.length > 0 && announce(this.tx, this.#notices, now),
    ]);
  }

  async #loadPayees(parties: Parties[], now: Date): Promise<void> {
    const blank = parties.flatMap(payeesOf).map((named) => newPayee(named, now));
    const wanted = blank.filter(({ accountId, key }) => !this.#payees.has(accountId + key));
    if (wanted.length === 0) return;
    const reading = sql`
      select to_json(p) as row from unnest(${columnOf(wanted, "accountId", "text")}, ${columnOf(wanted, "key")}) w(account, key),
        lateral (select * from ${payee} where account_id = w.account and key = w.key offset 0) p`;
    for (const row of [...(await readRows(this.tx, payee, reading)), ...wanted])
      if (!this.#payees.has(row.accountId + row.key)) this.#payees.set(row.accountId + row.key, row);
  }

  /** Takes out of the totals what has left the last 24 hours, and ends what has waited too long. */
  async #followTime(own: Buyer): Promise<void> {
    const [now, start] = [own.seenAt, new Date(own.seenAt.getTime() - DAY_MS)];
    const isOwn = sql`account_id = ${own.accountId}`;
    const leaving = sql`
      select key_id as "keyId", sum(spent)::float8 as spent, sum(at_risk)::float8 as "atRisk" from ${payment}
      where ${isOwn} and asked_at > ${own.windowStart} and asked_at <= ${start} group by 1`;
    const nextDue = sql`
      select date_part('epoch', least(
        (select min(asked_at) from ${payment} where ${isOwn} and asked_at > ${start}) + interval '24 hours',
        (select min(expires_at) from ${payment} where ${isOwn} and expires_at > ${now}))) * 1000 as ms`;
    const [leavers, [due]] = await pipelined([
      executeOften<Pick<Payment, "keyId" | "spent" | "atRisk">>(this.tx, leaving),
      executeOften<{ ms: number | null }>(this.tx, nextDue),
      this.find(sql`${isOwn} and status = 'open' and asked_at <= ${start}`, now),
      this.find(sql`${isOwn} and expires_at <= ${now}`, now),
    ]);
    for (const { keyId, spent, atRisk } of leavers) addToWindow(own, keyId, -spent, -atRisk);
    Object.assign(own, { windowStart: start, dueAt: due?.ms ? new Date(Math.round(due.ms)) : null });
    for (const one of this.payments.filter(({ accountId }) => accountId === own.accountId)) {
      if (one.status === "open" && one.askedAt <= start)
        this.record({ ...one, status: "unconfirmed", awaitsChain: false });
      else if (one.expiresAt && one.expiresAt <= now)
        this.record({ ...one, status: "expired", expiresAt: null, endedAt: one.expiresAt });
    }
  }
}

function addToWindow(own: Buyer, keyId: string, spent: number, atRisk: number): void {
  const { [keyId]: before = 0, ...others } = own.spentByKey;
  own.spentByKey = before + spent === 0 ? others : { ...others, [keyId]: before + spent };
  own.spent += spent;
  own.atRisk += atRisk;
}

const earliest = (a: Date | null, b: Date | null): Date | null => (a && b ? (a < b ? a : b) : (a ?? b));

function noticeOf(one: Payment): Notice {
  return {
    type: one.status === "lost" ? "payment.lost" : "payment.review",
    agentId: one.seller,
    details: { payment: showPayment(one) },
    onlyFor: one.accountId,
    isAccountsOwn: true,
  };
}
