import { bigserial, boolean, index, text, timestamp } from "drizzle-orm/pg-core";
import { app, TIME } from "../core/tables.ts";
import type { PlanName } from "./plans.ts";

export const account = app.table("account", {
  id: text().primaryKey(),
  position: bigserial({ mode: "number" }).notNull().unique(),
  name: text().notNull(),
  plan: text().$type<PlanName>().notNull(),
  isReporter: boolean().notNull().default(false),
  createdAt: timestamp(TIME).notNull().defaultNow(),
});

export const apiKey = app.table(
  "api_key",
  {
    id: text().primaryKey(),
    accountId: text()
      .notNull()
      .references(() => account.id),
    hash: text().notNull().unique(),
    /** Such a key works only while the settings still list it. */
    fromSettings: boolean().notNull().default(false),
    createdAt: timestamp(TIME).notNull().defaultNow(),
    revokedAt: timestamp(TIME),
  },
  (table) => [index().on(table.accountId)],
);

export type AccountRow = typeof account.$inferSelect;
