import { bigserial, boolean, integer, text, timestamp, uuid } from "drizzle-orm/pg-core";
import { app, TIME } from "../../core/index.ts";

export const FRAUD_TYPES = ["self_rating", "spam", "extreme_pattern"] as const;

export const raterPattern = app.table("rater_pattern", {
  sourceKey: uuid().primaryKey(),
  feedbacks: integer().notNull(),
  extremes: integer().notNull(),
});

export const fraudEntry = app.table("fraud_entry", {
  position: bigserial({ mode: "number" }).primaryKey(),
  type: text().$type<(typeof FRAUD_TYPES)[number]>().notNull(),
  sourceId: text().notNull(),
  agentId: text().notNull(),
  /** Only then is it held against the agent. */
  byOwnSide: boolean().notNull(),
  createdAt: timestamp(TIME).notNull(),
});
