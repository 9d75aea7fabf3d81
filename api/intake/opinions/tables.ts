import { bigserial, index, text, timestamp, uuid } from "drizzle-orm/pg-core";
import { app, TIME } from "../../core/index.ts";

/** What goes with an abuse_report in the ledger. Only the admin reads it. */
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
  },
  (table) => [index().on(table.position)],
);
