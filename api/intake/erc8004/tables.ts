import { sql } from "drizzle-orm";
import {
  boolean,
  doublePrecision,
  index,
  integer,
  jsonb,
  primaryKey,
  text,
  timestamp,
  uuid,
} from "drizzle-orm/pg-core";
import type { Address, Hex } from "viem";
import type { Erc8004Facts } from "../../../indexer/columns.ts";
import { app, TIME } from "../../core/index.ts";
import type { Registration } from "./file/registration.ts";

/** The confirmed logs that have been applied. They outlive the index, so a re-index repeats nothing. */
export const appliedLog = app.table(
  "erc8004_log",
  {
    chainId: doublePrecision().notNull(),
    sequence: doublePrecision().notNull(),
    origin: text().notNull(),
    blockHash: text().$type<Hex>().notNull(),
    transactionHash: text().$type<Hex>().notNull(),
    /** The block's, but no later than when it was applied. */
    time: timestamp(TIME).notNull(),
    agentKey: uuid().notNull(),
    tokenId: text().notNull(),
    isFeedback: boolean().notNull(),
    address: text().$type<Address>(),
    facts: jsonb().$type<Erc8004Facts>().notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.chainId, table.sequence] }),
    index().on(table.agentKey, table.isFeedback, table.sequence),
    index().on(table.agentKey, table.address),
  ],
);

export interface OwnerChange {
  from: Address;
  to: Address | null;
  at: string;
}

/** What an agent's logs and its file come to. It changes only while the agent's tally is locked. */
export const tokenAgent = app.table(
  "erc8004_agent",
  {
    agentKey: uuid().primaryKey(),
    chainId: doublePrecision().notNull(),
    tokenId: text().notNull(),
    /** Of its first log, for paging. */
    sequence: doublePrecision().notNull(),
    /** Null if that was before the start block. */
    registeredAt: timestamp(TIME),
    updatedAt: timestamp(TIME).notNull(),
    owner: text().$type<Address>(),
    wallet: text().$type<Address>(),
    isBurnt: boolean().notNull(),
    /** The newest, first. */
    ownerChanges: jsonb().$type<OwnerChange[]>().notNull(),
    feedbackCount: integer().notNull(),
    revokedCount: integer().notNull(),
    /** A hash of the tag scales under which its feedback was scored. */
    scales: text().notNull(),

    uri: text(),
    file: jsonb().$type<Registration>(),
    warnings: jsonb().$type<string[]>().notNull(),
    /** Null until the present URI has been tried. */
    readAt: timestamp(TIME),
    failures: integer().notNull(),
    fetchDueAt: timestamp(TIME),
  },
  (table) => [
    index().on(table.sequence, table.agentKey),
    index()
      .on(table.fetchDueAt)
      .where(sql`${table.fetchDueAt} is not null`),
  ],
);

export type AppliedLog = typeof appliedLog.$inferSelect;
export type TokenAgent = typeof tokenAgent.$inferSelect;
