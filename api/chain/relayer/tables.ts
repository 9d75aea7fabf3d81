import { sql } from "drizzle-orm";
import { bigint, bigserial, index, integer, jsonb, text, timestamp, uniqueIndex } from "drizzle-orm/pg-core";
import type { Address, Hex } from "viem";
import { account } from "../../accounts/index.ts";
import { app, type ProblemStatus, TIME } from "../../core/index.ts";

export interface WriteFailure {
  status: ProblemStatus;
  code: string;
  detail: string;
}

/** A call that the relayer has promised to make. */
export const chainWrite = app.table(
  "chain_write",
  {
    id: text().primaryKey(),
    position: bigserial({ mode: "number" }).notNull(),
    deployment: text().notNull(),
    /** Null for the worker's own upkeep. */
    accountId: text().references(() => account.id),
    functionName: text().notNull(),
    calldata: text().$type<Hex>().notNull(),
    /** The caller's reason, which does not go on chain. */
    note: text(),
    /** While set, no other write with the same key is taken. */
    exclusiveKey: text(),
    status: text().$type<"queued" | "sent" | "mined" | "failed">().notNull().default("queued"),
    createdAt: timestamp(TIME).notNull().defaultNow(),

    // Stored before anything is broadcast. A write gets another nonce only once a block shows that this one is spent.
    sender: text().$type<Address>(),
    nonce: bigint({ mode: "number" }),
    signedTransaction: text().$type<Hex>(),
    /** One hash for each time that it was signed under this nonce, newest first. */
    attempts: text().array().$type<Hex[]>().notNull().default([]),
    signedAt: timestamp(TIME),
    signedAtBlock: bigint({ mode: "number" }),
    /** How often it ran out of gas and was sent again. Null if never. */
    reverts: integer(),

    transactionHash: text().$type<Hex>(),
    blockNumber: bigint({ mode: "number" }),
    /** Why the node last refused the broadcast. */
    delayReason: text(),
    failure: jsonb().$type<WriteFailure>(),
  },
  (table) => [
    uniqueIndex().on(table.deployment, table.sender, table.nonce),
    uniqueIndex()
      .on(table.deployment, table.exclusiveKey)
      .where(sql`${table.exclusiveKey} is not null`),
    index()
      .on(table.position)
      .where(sql`${table.status} in ('queued', 'sent')`),
  ],
);

export type WriteRow = typeof chainWrite.$inferSelect;
