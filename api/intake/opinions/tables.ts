import { type SQL, sql } from "drizzle-orm";
import { bigserial, index, text, timestamp, uuid } from "drizzle-orm/pg-core";
import { app, TIME } from "../../core/index.ts";

export const REPORT_STATUSES = ["open", "upheld", "dismissed"] as const;
export const REPORT_STATUS: SQL = sql`(case when dismissed_at is not null then 'dismissed' when upheld_at is not null then 'upheld' else 'open' end)`;

/** What goes with an abuse_report in the ledger. Only staff read it. */
export const report = app.table(
  "report",
  {
    id: text().primaryKey(),
    position: bigserial({ mode: "number" }).notNull(),
    evidenceId: uuid().notNull(),
    agentId: text().notNull(),
    sourceId: text().notNull(),
    reason: text().notNull(),
    evidence: text(),
    createdAt: timestamp(TIME).notNull(),
    dismissedAt: timestamp(TIME),
    /** A report that is dismissed later keeps this, and counts as dismissed. */
    upheldAt: timestamp(TIME),
    decisionReason: text(),
  },
  (table) => [
    index().on(table.position),
    index("report_status_index").on(REPORT_STATUS, table.position),
    index("report_inbox_index").on(REPORT_STATUS, table.createdAt),
  ],
);
