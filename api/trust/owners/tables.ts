import { sql } from "drizzle-orm";
import { bigserial, index, jsonb, text, timestamp, uniqueIndex, uuid } from "drizzle-orm/pg-core";
import { app, TIME } from "../../core/index.ts";
import type { Channel, Kind } from "../evidence/tables.ts";

export const DISPUTE_STATUSES = ["open", "upheld", "dismissed"] as const;

/** An owner's public answer to a piece of evidence. It shows while that piece is in the ledger and the owner is one. */
export const evidenceReply = app.table(
  "evidence_reply",
  {
    evidenceId: uuid().primaryKey(),
    agentKey: uuid().notNull(),
    accountId: text().notNull(),
    text: text().notNull(),
    createdAt: timestamp(TIME).notNull(),
  },
  (table) => [
    index("evidence_reply_agent_index").on(table.agentKey, table.accountId, table.createdAt, table.evidenceId),
  ],
);

/** A copy of what a piece said, since its source may take it back before the dispute is decided. */
export interface Disputed {
  source: string;
  channel: Channel;
  kind: Kind;
  eventType: string;
  details: string | null;
  createdAt: string;
}

/** An owner's request that staff void a piece of evidence. No figure reads this table. */
export const dispute = app.table(
  "dispute",
  {
    id: text().primaryKey(),
    position: bigserial({ mode: "number" }).notNull(),
    evidenceId: uuid().notNull(),
    disputed: jsonb().$type<Disputed>().notNull(),
    agentId: text().notNull(),
    accountId: text().notNull(),
    reason: text().notNull(),
    createdAt: timestamp(TIME).notNull(),
    status: text().$type<(typeof DISPUTE_STATUSES)[number]>().notNull().default("open"),
    decisionReason: text(),
    decidedAt: timestamp(TIME),
    voidId: text(),
  },
  (table) => [
    index().on(table.status, table.position),
    index().on(table.accountId, table.position),
    index().on(table.evidenceId, table.position),
    uniqueIndex("dispute_open_index")
      .on(table.accountId, table.evidenceId)
      .where(sql`${table.status} = 'open'`),
    index("dispute_inbox_index")
      .on(table.createdAt)
      .where(sql`${table.status} = 'open'`),
  ],
);

export type DisputeRow = typeof dispute.$inferSelect;
