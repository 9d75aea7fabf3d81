import { bigserial, boolean, doublePrecision, integer, text, timestamp, uuid } from "drizzle-orm/pg-core";
import { app, TIME } from "../../core/database/tables.ts";
import { evidence } from "../../trust/evidence/tables.ts";

export const FRAUD_TYPES = ["self_rating", "spam", "extreme_pattern"] as const;

/** What was said, beside the piece of evidence that it became. The feedback tallies are made from the two. */
export const feedback = app.table("feedback", {
  id: uuid()
    .primaryKey()
    .references(() => evidence.id, { onDelete: "cascade" }),
  success: boolean().notNull(),
  rating: doublePrecision().notNull(),
  latencyMs: doublePrecision(),
  isSelfRating: boolean().notNull(),
});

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
