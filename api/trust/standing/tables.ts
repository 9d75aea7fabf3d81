import { sql } from "drizzle-orm";
import {
  boolean,
  doublePrecision,
  index,
  integer,
  jsonb,
  primaryKey,
  text,
  timestamp,
  uuid,
} from "drizzle-orm/pg-core";
import { app, TIME } from "../../core/index.ts";
import { evidence } from "../evidence/tables.ts";
import type { Measure, Metrics, Status } from "./rules.ts";

/** One source's feedback on one agent, before the source's weight. Sums are weighted by repetition and self-rating. */
export const feedbackTally = app.table(
  "feedback_tally",
  {
    agentKey: uuid().notNull(),
    sourceKey: uuid().notNull(),
    count: integer().notNull(),
    /** Of the weights for repetition alone. */
    shares: doublePrecision().notNull(),
    weight: doublePrecision().notNull(),
    successSum: doublePrecision().notNull(),
    ratingSum: doublePrecision().notNull(),
    latencyCount: integer().notNull(),
    latencyWeight: doublePrecision().notNull(),
    latencySum: doublePrecision().notNull(),
    selfRatings: integer().notNull(),
    /** Refusals for too many in an hour, while the source was of the agent's own side. */
    ownSpam: integer().notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.agentKey, table.sourceKey] }),
    index("feedback_tally_own_side_index")
      .on(table.agentKey)
      .where(sql`${table.selfRatings} > 0`),
  ],
);

/** Kept under the bare id, so that it outlasts a profile. It changes only while the agent's tally is locked. */
export const standing = app.table(
  "standing",
  {
    agentKey: uuid().primaryKey(),
    agentId: text().notNull(),
    status: text().$type<Status>().notNull(),
    /** Set by the admin, so that feedback does not end it. */
    isManual: boolean().notNull(),
    /** The measure that led to the status. Null if the admin chose it. */
    cause: text().$type<Measure>(),
    reason: text(),
    since: timestamp(TIME),
    totalFeedbacks: integer().notNull(),
    metrics: jsonb().$type<Metrics>().notNull(),
  },
  (table) => [
    index("standing_quarantine_index")
      .on(table.agentKey)
      .where(sql`${table.status} = 'quarantine'`),
    index("standing_restraint_index")
      .on(table.status, table.since, table.agentKey)
      .where(sql`${table.status} <> 'active'`),
  ],
);

export type FeedbackTally = typeof feedbackTally.$inferSelect;
export type Standing = typeof standing.$inferSelect;

/** What was said, beside the piece of evidence that it became. The feedback tallies are made from the two. */
export const feedback = app.table("feedback", {
  id: uuid()
    .primaryKey()
    .references(() => evidence.id, { onDelete: "cascade" }),
  success: boolean().notNull(),
  rating: doublePrecision().notNull(),
  latencyMs: doublePrecision(),
  /** Only if the agent is to blame for it. */
  isSelfRating: boolean().notNull(),
  /** Its part in the means, if that is not the piece's `share`. */
  meanShare: doublePrecision(),
});

export type FeedbackRow = typeof feedback.$inferSelect;
