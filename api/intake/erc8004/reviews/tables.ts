// Plain counts of the feedback, whoever gave it. They follow each log, so that no page goes through all of them.
import { doublePrecision, index, integer, numeric, primaryKey, text, timestamp, uuid } from "drizzle-orm/pg-core";
import type { Address } from "viem";
import { app, TIME } from "../../../core/index.ts";

/** All that one reviewer has said of one agent. */
export const review = app.table(
  "erc8004_review",
  {
    agentKey: uuid().notNull(),
    sourceKey: uuid().notNull(),
    chainId: doublePrecision().notNull(),
    address: text().$type<Address>().notNull(),
    firstAt: timestamp(TIME).notNull(),
    /** With what is revoked, which the other counts leave out. */
    count: integer().notNull(),
    standing: integer().notNull(),
    scored: integer().notNull(),
    bad: integer().notNull(),
    selfRatings: integer().notNull(),
  },
  (table) => [primaryKey({ columns: [table.agentKey, table.sourceKey] }), index().on(table.sourceKey)],
);

export const givenValue = app.table(
  "erc8004_value",
  {
    agentKey: uuid().notNull(),
    tag: text().notNull(),
    value: numeric().notNull(),
    count: integer().notNull(),
  },
  (table) => [primaryKey({ columns: [table.agentKey, table.tag, table.value] }), index().on(table.tag, table.value)],
);

export const tagUse = app.table(
  "erc8004_tag_use",
  { tag: text().notNull(), sourceKey: uuid().notNull(), count: integer().notNull() },
  (table) => [primaryKey({ columns: [table.tag, table.sourceKey] })],
);
