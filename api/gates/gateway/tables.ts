import { sql } from "drizzle-orm";
import { doublePrecision, index, integer, jsonb, primaryKey, text, timestamp, uuid } from "drizzle-orm/pg-core";
import type { AutonomyLevel, VerdictLevel } from "../../../sdk/src/enums.ts";
import { account } from "../../accounts/index.ts";
import { app, TIME } from "../../core/index.ts";
import type { Result, TrustSettings } from "./composite.ts";

export const receipt = app.table(
  "receipt",
  {
    accountId: text().notNull(),
    agentKey: uuid().notNull(),
    /** Its place in the chain, from 1. The key makes a fork impossible. */
    sequence: integer().notNull(),
    id: text().notNull(),
    action: text().notNull(),
    result: text().$type<Result>().notNull(),
    timestamp: timestamp(TIME).notNull(),
    previousHash: text(),
    receiptHash: text().notNull(),
    signature: text().notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.accountId, table.agentKey, table.sequence] }),
    index().on(table.accountId, table.timestamp),
  ],
);

/** The end of one account's chain for one agent, and what its receipts come to. */
export const receiptChain = app.table(
  "receipt_chain",
  {
    accountId: text().notNull(),
    agentKey: uuid().notNull(),
    agentId: text().notNull(),
    receipts: integer().notNull(),
    earned: doublePrecision().notNull(),
    weightedResults: doublePrecision().notNull(),
    totalWeight: doublePrecision().notNull(),
    lastHash: text(),
    /** An HMAC of the above. Without it, nothing would show that the last receipts were cut off. */
    seal: text().notNull(),

    // As last worked out, for the statistics and for noticing a change of tier.
    composite: doublePrecision().notNull(),
    tier: integer().notNull(),
    /** When those two must be worked out again. */
    dueAt: timestamp(TIME),
  },
  (table) => [
    primaryKey({ columns: [table.accountId, table.agentKey] }),
    index().on(table.agentKey),
    index()
      .on(table.dueAt)
      .where(sql`${table.dueAt} is not null`),
  ],
);

/** Only for accounts that have changed the defaults. */
export const trustSettings = app.table("trust_settings", {
  accountId: text()
    .primaryKey()
    .references(() => account.id),
  settings: jsonb().$type<TrustSettings>().notNull(),
});

export const policy = app.table(
  "action_policy",
  {
    accountId: text()
      .notNull()
      .references(() => account.id),
    /** An action's name, or the start or end of one with a star for the rest. */
    action: text().notNull(),
    requiredTier: integer().notNull(),
    requiredScore: doublePrecision(),
    requiredAutonomy: text().$type<AutonomyLevel>(),
    minVerdict: text().$type<VerdictLevel>(),
  },
  (table) => [primaryKey({ columns: [table.accountId, table.action] })],
);

export type Receipt = typeof receipt.$inferSelect;
export type ReceiptChain = typeof receiptChain.$inferSelect;
export type Policy = Omit<typeof policy.$inferSelect, "accountId">;
