import { integer, jsonb, primaryKey, text, timestamp, uuid } from "drizzle-orm/pg-core";
import type { VerdictLevel } from "../../../sdk/src/enums.ts";
import { app, TIME } from "../../core/index.ts";
import { agentTally } from "../evidence/tables.ts";
import type { Finding } from "./findings.ts";

/** An agent's timeline: each time that its verdict got another level. */
export const verdictChange = app.table(
  "verdict_change",
  {
    agentKey: uuid()
      .notNull()
      .references(() => agentTally.key, { onDelete: "cascade" }),
    sequence: integer().notNull(),
    at: timestamp(TIME).notNull(),
    /** Null for the first verdict on what a release without verdicts stored. */
    previousLevel: text().$type<VerdictLevel>(),
    level: text().$type<VerdictLevel>().notNull(),
    findings: jsonb().$type<Finding[]>().notNull(),
  },
  (table) => [primaryKey({ columns: [table.agentKey, table.sequence] })],
);

export type VerdictChange = typeof verdictChange.$inferSelect;
