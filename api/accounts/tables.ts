import { sql } from "drizzle-orm";
import {
  bigint,
  bigserial,
  boolean,
  index,
  integer,
  jsonb,
  primaryKey,
  text,
  timestamp,
  uuid,
} from "drizzle-orm/pg-core";
import { app, type Limits, MICROS, type Role, TIME, type Touched } from "../core/index.ts";
import type { PlanName } from "./plans.ts";

export const account = app.table(
  "account",
  {
    id: text().primaryKey(),
    position: bigserial({ mode: "number" }).notNull().unique(),
    name: text().notNull(),
    /** Unlike `name`, anyone may see it. */
    publicName: text(),
    plan: text().$type<PlanName>().notNull(),
    limitOverrides: jsonb().$type<Partial<Limits>>().notNull().default({}),
    isReporter: boolean().notNull().default(false),
    /** Anyone may have made it, so it is no anchor. */
    signedUp: boolean().notNull().default(false),
    /** Its word on the agents that it owns counts like anyone's, as that of a platform which hosts them for others. */
    isImpartial: boolean().notNull().default(false),
    createdAt: timestamp(TIME).notNull().defaultNow(),
  },
  (table) => [
    index("account_impartial_index")
      .on(table.id)
      .where(sql`${table.isImpartial}`),
  ],
);

export const apiKey = app.table(
  "api_key",
  {
    id: text().primaryKey(),
    position: bigserial({ mode: "number" }).notNull(),
    accountId: text()
      .notNull()
      .references(() => account.id),
    hash: text().notNull().unique(),
    /** Such a key works only while the settings still list it. */
    fromSettings: boolean().notNull().default(false),
    /** The plan that the settings last named, so that only a change there overrides the admin's. */
    settingsPlan: text().$type<PlanName>(),
    createdAt: timestamp(TIME).notNull().defaultNow(),
    /** May lie ahead, while a rotated key overlaps with its successor. */
    revokedAt: timestamp(TIME),
  },
  (table) => [index().on(table.accountId, table.position)],
);

/** Pay keys and the keys of staff. They lie apart, where an older release cannot take one for an account's own key. */
export const scopedKey = app.table(
  "scoped_key",
  {
    id: text().primaryKey(),
    position: bigserial({ mode: "number" }).notNull(),
    accountId: text()
      .notNull()
      .references(() => account.id),
    hash: text().notNull().unique(),
    scope: text().$type<"pay" | Role>().notNull(),
    name: text().notNull(),
    /** The id of the key that this one comes from by rotation, or else its own. */
    lineId: text().notNull(),
    perDay: bigint(MICROS),
    createdAt: timestamp(TIME).notNull().defaultNow(),
    revokedAt: timestamp(TIME),
  },
  (table) => [
    index().on(table.accountId, table.position),
    index("scoped_key_staff_index")
      .on(table.lineId, table.position)
      .where(sql`${table.scope} <> 'pay'`),
  ],
);

// Events and checks are counted in different rows, so that reads never wait for a write's transaction.

export const eventUsage = app.table(
  "event_usage",
  {
    accountId: text().notNull(),
    month: text().notNull(),
    events: bigint({ mode: "number" }).notNull(),
    agents: integer().notNull(),
  },
  (table) => [primaryKey({ columns: [table.accountId, table.month] })],
);

export const checkUsage = app.table(
  "check_usage",
  {
    accountId: text().notNull(),
    month: text().notNull(),
    checks: bigint({ mode: "number" }).notNull(),
    /** How many the last update let through. An update cannot return a row's old value before PostgreSQL 18. */
    lastGranted: integer().notNull(),
  },
  (table) => [primaryKey({ columns: [table.accountId, table.month] })],
);

/** The agents that an account has written about, by month. */
export const trackedAgent = app.table(
  "tracked_agent",
  {
    agentKey: uuid().notNull(),
    accountId: text().notNull(),
    month: text().notNull(),
    firstAt: timestamp(TIME).notNull().defaultNow(),
  },
  (table) => [primaryKey({ columns: [table.agentKey, table.accountId, table.month] })],
);

export const auditEntry = app.table(
  "audit_entry",
  {
    position: bigserial({ mode: "number" }).primaryKey(),
    keyId: text().notNull(),
    action: text().notNull(),
    details: jsonb().$type<Record<string, unknown>>().notNull(),
    createdAt: timestamp(TIME).notNull(),
    // The defaults are for what an older release writes, which knows of no other actor.
    actorId: text().notNull().default("acct_admin"),
    actorName: text().notNull().default("Admin"),
    subjectType: text().$type<Touched["type"]>(),
    subjectId: text(),
    agentId: text(),
  },
  (table) => [
    index().on(table.createdAt, table.position),
    ...[table.actorId, table.actorName, table.action, table.agentId].map((filter) =>
      index().on(filter, table.createdAt, table.position),
    ),
  ],
);

export type AccountRow = typeof account.$inferSelect;
export type KeyRow = typeof apiKey.$inferSelect;
export type ScopedKeyRow = typeof scopedKey.$inferSelect;
