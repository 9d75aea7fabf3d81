import { doublePrecision, jsonb, text } from "drizzle-orm/pg-core";
import { app } from "../../core/index.ts";
import type { KnownHead } from "./known-head.ts";

/** Names that are made from a chain's first block, kept for the day when the node no longer has it. */
export const chainName = app.table("chain_name", {
  /** The settings that it names. */
  subject: text().primaryKey(),
  name: text().notNull(),
  /** What the first block makes of the subject. Null if no node has shown that block. */
  derived: text(),
});

/** The last look at a chain's head, which all processes share. Times are milliseconds on the database's clock. */
export const chainHead = app.table("chain_head", {
  deployment: text().primaryKey(),
  known: jsonb("sighting").$type<KnownHead>().notNull(),
  /** Until then, some process is taking the next look. */
  claimedUntil: doublePrecision().notNull().default(0),
  /** When a worker last looked for relayed writes that a reorg undid. */
  sweptAt: doublePrecision().notNull().default(0),
});
