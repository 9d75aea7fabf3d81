import { sql } from "drizzle-orm";
import { index, integer, jsonb, primaryKey, text, timestamp } from "drizzle-orm/pg-core";
import { app, TIME, type Validators } from "../../../core/index.ts";

/** A host whose well-known file is asked for, or that has asked for a pause. */
export const remoteHost = app.table(
  "erc8004_host",
  {
    /** With its port, unless that is the usual one. */
    host: text().primaryKey(),
    pausedUntil: timestamp(TIME),

    /** Where its well-known file is. Null, as is `dueAt`, while no agent needs that. */
    origin: text(),
    dueAt: timestamp(TIME),
    askedAt: timestamp(TIME),
    /** The tries in a row that it has not answered. */
    failures: integer().notNull().default(0),
    validators: jsonb().$type<Validators>(),
  },
  (table) => [
    index()
      .on(table.dueAt)
      .where(sql`${table.dueAt} is not null`),
  ],
);

/** The tokens that a host's well-known file names. */
export const namedToken = app.table(
  "erc8004_named_token",
  {
    host: text()
      .notNull()
      .references(() => remoteHost.host, { onDelete: "cascade" }),
    token: text().notNull(),
  },
  (table) => [primaryKey({ columns: [table.host, table.token] })],
);

export type RemoteHost = typeof remoteHost.$inferSelect;
