import { sql } from "drizzle-orm";
import { boolean, index, integer, pgSchema, primaryKey, text, timestamp } from "drizzle-orm/pg-core";

/** The API's own tables. Nothing in it is dropped when the index is rebuilt. */
export const app = pgSchema("app");

export const TIME = { withTimezone: true, precision: 3 } as const;

/** An amount in millionths of a dollar. */
export const MICROS = { mode: "number" } as const;

export const idempotentReply = app.table(
  "idempotent_reply",
  {
    owner: text().notNull(),
    key: text().notNull(),
    requestHash: text().notNull(),
    /** Encrypted, since a reply may hold a new key or secret. Release 0.2.0 stored some as plain JSON. */
    sealedReply: text(),
    about: text(),
    isFinal: boolean().notNull().default(false),
    createdAt: timestamp(TIME).notNull().defaultNow(),
  },
  (table) => [
    primaryKey({ columns: [table.owner, table.key] }),
    index().on(table.createdAt),
    index()
      .on(table.about)
      .where(sql`${table.about} is not null`),
  ],
);

export const rateWindow = app.table("rate_window", {
  key: text().primaryKey(),
  endsAt: timestamp(TIME).notNull(),
  hits: integer().notNull(),
});
