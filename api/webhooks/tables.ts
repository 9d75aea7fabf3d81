import { sql } from "drizzle-orm";
import {
  bigserial,
  boolean,
  doublePrecision,
  index,
  integer,
  primaryKey,
  text,
  timestamp,
  uuid,
} from "drizzle-orm/pg-core";
import { account } from "../accounts/index.ts";
import { app, type NoticeType, TIME } from "../core/index.ts";

export const webhook = app.table(
  "webhook",
  {
    id: text().primaryKey(),
    position: bigserial({ mode: "number" }).notNull(),
    accountId: text()
      .notNull()
      .references(() => account.id),
    url: text().notNull(),
    threshold: doublePrecision(),
    events: text().array().$type<NoticeType[]>().notNull(),
    /** Null watches every agent that the account has written about. */
    agentIds: text().array(),
    sealedSecret: text().notNull(),
    enabled: boolean().notNull().default(true),
    createdAt: timestamp(TIME).notNull(),
    /** When a message was first given up on. Null again once one gets through, or someone enables or disables it. */
    deadSince: timestamp(TIME),
  },
  (table) => [
    index().on(table.accountId, table.position),
    index()
      .on(table.deadSince)
      .where(sql`${table.deadSince} is not null`),
  ],
);

const ofWebhook = text()
  .notNull()
  .references(() => webhook.id, { onDelete: "cascade" });

/** A webhook's `agentIds`, the other way round. */
export const watchedAgent = app.table(
  "watched_agent",
  { agentKey: uuid().notNull(), webhookId: ofWebhook },
  (table) => [primaryKey({ columns: [table.agentKey, table.webhookId] }), index().on(table.webhookId)],
);

export const cooldown = app.table(
  "webhook_cooldown",
  { webhookId: ofWebhook, agentKey: uuid().notNull(), firedAt: timestamp(TIME).notNull() },
  (table) => [primaryKey({ columns: [table.webhookId, table.agentKey] })],
);

/** One thing to tell one receiver. Its id is the `webhook-id` of every attempt. */
export const message = app.table(
  "webhook_message",
  {
    id: text().primaryKey(),
    webhookId: ofWebhook,
    type: text().notNull(),
    agentId: text().notNull(),
    score: integer().notNull(),
    body: text().notNull(),
    /** Goes up with each attempt and each redelivery. A job for an earlier turn is stale. */
    turn: integer().notNull(),
    createdAt: timestamp(TIME).notNull(),
  },
  (table) => [index().on(table.webhookId), index().on(table.createdAt)],
);

export const delivery = app.table(
  "webhook_delivery",
  {
    position: bigserial({ mode: "number" }).primaryKey(),
    webhookId: text().notNull(),
    messageId: text()
      .notNull()
      .references(() => message.id, { onDelete: "cascade" }),
    sentAt: timestamp(TIME).notNull(),
    /** Zero if no HTTP answer came. */
    status: integer().notNull(),
    error: text(),
    nextAttemptAt: timestamp(TIME),
  },
  (table) => [index().on(table.webhookId, table.position), index().on(table.messageId), index().on(table.sentAt)],
);

export type Webhook = typeof webhook.$inferSelect;
export type Message = typeof message.$inferSelect;
