import { sql } from "drizzle-orm";
import { bigserial, boolean, index, integer, jsonb, text, timestamp, uuid } from "drizzle-orm/pg-core";
import { app, TIME } from "../../core/index.ts";
import { pieceColumns } from "../evidence/tables.ts";

export const VOID_SCOPES = ["evidence", "source", "import"] as const;
export const SPAN_TIMES = ["said", "occurred"] as const;

/** A decision of staff that some evidence is not to count. */
export const evidenceVoid = app.table("evidence_void", {
  id: text().primaryKey(),
  position: bigserial({ mode: "number" }).notNull().unique(),
  scope: text().$type<(typeof VOID_SCOPES)[number]>().notNull(),

  // What it covers. Each scope has its own of these.
  evidenceId: uuid(),
  sourceId: text(),
  sourceKey: uuid(),
  spanFrom: timestamp(TIME),
  spanTo: timestamp(TIME),
  spanTime: text().$type<(typeof SPAN_TIMES)[number]>(),
  importedAt: timestamp(TIME),

  // What it took out when it was made. It has an `agentId` if that was all about one agent.
  pieces: integer().notNull().default(0),
  agents: integer().notNull().default(0),
  agentId: text(),
  /** Whether earned weights or outcomes rest on what it last moved. */
  bearsOnWeights: boolean().notNull().default(false),

  reason: text(),
  createdBy: text().notNull(),
  createdAt: timestamp(TIME).notNull(),
  undoReason: text(),
  undoneBy: text(),
  undoneAt: timestamp(TIME),
});

/** What a void has moved out of the ledger. Here no reader can count it, and no older release either. */
export const voidedEvidence = app.table(
  "voided_evidence",
  {
    ...pieceColumns,
    voidId: text().notNull(),
    agentId: text().notNull(),
    /** Its row of the table of that name, by column. */
    feedback: jsonb(),
  },
  (table) => [
    index().on(table.voidId, table.occurredAt, table.id),
    index().on(table.agentKey, table.occurredAt, table.id),
    index("voided_evidence_export_index")
      .on(table.sourceKey, table.id)
      .where(sql`${table.channel} = 'event'`),
    index()
      .on(table.fingerprint)
      .where(sql`${table.fingerprint} is not null`),
  ],
);

export type EvidenceVoid = typeof evidenceVoid.$inferSelect;
