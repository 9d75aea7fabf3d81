import { bigint, boolean, doublePrecision, index, primaryKey, text } from "drizzle-orm/pg-core";
import type { Hex } from "viem";
import { app } from "../../core/index.ts";

/** One row: how far the confirmed chain has been passed on. It outlives the index, so a re-index repeats nothing. */
export const followedChain = app.table("followed_chain", {
  isOnlyRow: boolean().primaryKey().default(true),
  deployment: text().notNull(),
  blockNumber: bigint({ mode: "number" }).notNull(),
  /** The last event at or before that block. While the index has it in the same block, no reorg has touched any. */
  sequence: doublePrecision().notNull(),
  blockHash: text().$type<Hex>(),
});

/** Recent events that were announced, by what stays the same when a reorg moves a transaction to another block. */
export const announcedEvent = app.table(
  "announced_event",
  { deployment: text().notNull(), identity: text().notNull(), blockNumber: bigint({ mode: "number" }).notNull() },
  (table) => [primaryKey({ columns: [table.deployment, table.identity] }), index().on(table.blockNumber)],
);

export type Followed = typeof followedChain.$inferSelect;
