import { bigint, date, index, primaryKey, text, uuid } from "drizzle-orm/pg-core";
import type { VerificationLevel } from "../../../sdk/src/enums.ts";
import { app } from "../../core/index.ts";

/** Visits that an account's middleware reported, by UTC day. */
export const traffic = app.table(
  "traffic",
  {
    accountId: text().notNull(),
    day: date().notNull(),
    endpoint: text().notNull(),
    agentKey: uuid().notNull(),
    level: text().$type<VerificationLevel>().notNull(),
    agentId: text().notNull(),
    requests: bigint({ mode: "number" }).notNull(),
    refused: bigint({ mode: "number" }).notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.accountId, table.day, table.endpoint, table.agentKey, table.level] }),
    index().on(table.day),
  ],
);

export type Traffic = typeof traffic.$inferSelect;
