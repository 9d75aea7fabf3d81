import { sql } from "drizzle-orm";
import { bigint, boolean, index, integer, jsonb, primaryKey, text, timestamp, uuid } from "drizzle-orm/pg-core";
import type { Address, Hex } from "viem";
import type { VerdictLevel } from "../../sdk/src/enums.ts";
import { app, MICROS, TIME } from "../core/index.ts";
import type { Policy } from "./rules/policy.ts";
import type { Decision, Reason } from "./rules/reasons.ts";

export const STATUSES = [
  "open",
  "delivered",
  "lost",
  "not_charged",
  "unconfirmed",
  "refused",
  "in_review",
  "approved",
  "denied",
  "expired",
] as const;
export const RESULTS = ["delivered", "failed", "rejected", "not_sent"] as const;
export type Status = (typeof STATUSES)[number];
export type Result = (typeof RESULTS)[number];

/** EIP-3009's. `validBefore` is in Unix seconds. */
export interface Authorization {
  payer: Address;
  nonce: Hex;
  validBefore: number;
}

/** Every request to pay, and what became of it. It changes only while its account's `buyer` row is locked. */
export const payment = app.table(
  "payment",
  {
    id: text().primaryKey(),
    accountId: text().notNull(),
    /** Of a pay key, the first of its line. */
    keyId: text().notNull(),
    keyName: text(),
    askedAt: timestamp(TIME).notNull(),

    /** An origin, or else a wallet or an agent id. */
    seller: text().notNull(),
    sellerKey: uuid().notNull(),
    /** Without its query. */
    url: text(),
    wallet: text(),
    agentId: text(),
    network: text(),
    asset: text(),
    /** In the token's units. */
    units: text(),
    /** What was asked for and held. Null if the asset has no price. */
    amount: bigint(MICROS),
    decision: text().$type<Decision>().notNull(),
    reasons: jsonb().$type<Reason[]>().notNull(),
    /** The part of the amount that the seller had earned, or that a person answered for. */
    covered: bigint(MICROS).notNull(),

    status: text().$type<Status>().notNull(),
    result: text().$type<Result>(),
    isCharged: boolean(),
    httpStatus: integer(),
    transaction: text(),
    authorization: jsonb().$type<Authorization>(),
    /** What the chain shows, and what the seller says, if that is less than the amount. */
    settled: bigint(MICROS),
    reported: bigint(MICROS),
    endedAt: timestamp(TIME),
    /** Whether the chain is to be asked once more. */
    awaitsChain: boolean().notNull(),

    /** Set while it waits for a person, or its approval for its use. */
    expiresAt: timestamp(TIME),
    /** Of a payment, the approval that it used. Of an approval, the payment that used it. */
    linkedId: text(),

    /** The agent that its outcome would be shared about, and whether it has been. */
    sharedAbout: text(),
    isShared: boolean().notNull(),

    // What it adds to its account's last 24 hours, so that SQL only has to add up.
    spent: bigint(MICROS).notNull(),
    atRisk: bigint(MICROS).notNull(),
  },
  (table) => [
    index().on(table.accountId, table.askedAt, table.id),
    index().on(table.accountId, table.status, table.askedAt, table.id),
    index().on(table.accountId, table.sellerKey, table.askedAt, table.id),
    index().on(table.accountId, table.keyId, table.askedAt, table.id),
    index("payment_waiting_index")
      .on(table.accountId, table.sellerKey)
      .where(sql`${table.expiresAt} is not null`),
    index("payment_awaits_chain_index")
      .on(table.network)
      .where(sql`${table.awaitsChain}`),
  ],
);

/** An account's running totals. Its lock makes the account's payments take turns, across all replicas. */
export const buyer = app.table("buyer", {
  accountId: text().primaryKey(),
  /** The latest time of any replica that has changed it. */
  seenAt: timestamp(TIME).notNull(),
  /** The totals are of the payments that were asked for after this. */
  windowStart: timestamp(TIME).notNull(),
  spent: bigint(MICROS).notNull().default(0),
  atRisk: bigint(MICROS).notNull().default(0),
  spentByKey: jsonb().$type<Record<string, number>>().notNull().default({}),
  /** When time alone next changes a total or a status. */
  dueAt: timestamp(TIME),
});

/** What one account has had from a seller, or from a wallet under any seller. */
export const payee = app.table(
  "payee",
  {
    accountId: text().notNull(),
    /** Of the kind and the name. */
    key: uuid().notNull(),
    kind: text().$type<"seller" | "wallet">().notNull(),
    name: text().notNull(),
    payments: integer().notNull(),
    deliveries: integer().notNull(),
    losses: integer().notNull(),
    open: bigint(MICROS).notNull(),
    delivered: bigint(MICROS).notNull(),
    lost: bigint(MICROS).notNull(),
    /** The last two again for the last 90 days, by the number of the day on which each payment was asked for. */
    byDay: jsonb().$type<Record<string, [delivered: number, lost: number]>>().notNull(),
    /** The deliveries under each of its first three wallets. With three, any wallet will do. */
    wallets: jsonb().$type<Record<string, number>>().notNull(),
    lossesInARow: integer().notNull(),
    pausedAt: timestamp(TIME),
    pausedUntil: timestamp(TIME),
    /** When a person last ended its pause. */
    resumedAt: timestamp(TIME),
    lastAskedAt: timestamp(TIME).notNull(),
    /** Its verdict then. */
    level: text().$type<VerdictLevel>().notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.accountId, table.key] }),
    index("payee_list_index")
      .on(table.accountId, table.lastAskedAt, table.key)
      .where(sql`${table.kind} = 'seller'`),
  ],
);

/** Only the fields that an account has set. */
export const spendingPolicy = app.table("spending_policy", {
  accountId: text().primaryKey(),
  fields: jsonb().$type<Partial<Policy>>().notNull(),
});

/** An account's shared payments to one agent in one hour, which are one outcome in the ledger of evidence. */
export const sharedHour = app.table(
  "shared_hour",
  {
    /** Also that of the piece of evidence. */
    id: uuid().primaryKey(),
    accountId: text().notNull(),
    agentId: text().notNull(),
    startsAt: timestamp(TIME).notNull(),
    delivered: integer().notNull(),
    failed: integer().notNull(),
    /** Whether the ledger has yet to follow. */
    isDue: boolean().notNull(),
  },
  (table) => [
    index("shared_hour_due_index")
      .on(table.id)
      .where(sql`${table.isDue}`),
  ],
);

export type Payment = typeof payment.$inferSelect;
export type Buyer = typeof buyer.$inferSelect;
export type Payee = typeof payee.$inferSelect;
export type SharedHour = typeof sharedHour.$inferSelect;
