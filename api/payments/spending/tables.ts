import { bigint, date, integer, primaryKey, text } from "drizzle-orm/pg-core";
import { app, MICROS } from "../../core/index.ts";

/** What the payments that an account asked for on one UTC day add up to. It changes with them, under the same lock. */
export const spendingDay = app.table(
  "spending_day",
  {
    accountId: text().notNull(),
    day: date().notNull(),
    /** Those that were allowed. */
    payments: integer().notNull(),
    spent: bigint(MICROS).notNull(),
    lost: bigint(MICROS).notNull(),
  },
  (table) => [primaryKey({ columns: [table.accountId, table.day] })],
);

export type SpendingDay = typeof spendingDay.$inferSelect;
