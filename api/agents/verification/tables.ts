import { bigserial, index, integer, jsonb, primaryKey, text, timestamp, uuid } from "drizzle-orm/pg-core";
import type { PublicKey } from "../../../sdk/src/http/keys.ts";
import { account } from "../../accounts/index.ts";
import { app, TIME } from "../../core/index.ts";
import { profile } from "../profiles/tables.ts";

const ofProfile = uuid()
  .notNull()
  .references(() => profile.agentKey, { onDelete: "cascade" });

export const challenge = app.table(
  "challenge",
  {
    id: text().primaryKey(),
    agentKey: ofProfile,
    /** The tasks are derived from it. */
    seed: text().notNull(),
    count: integer().notNull(),
    issuedAt: timestamp(TIME).notNull(),
    answeredAt: timestamp(TIME),
  },
  (table) => [index().on(table.agentKey), index().on(table.issuedAt)],
);

export const provider = app.table("provider", {
  id: text().primaryKey(),
  position: bigserial({ mode: "number" }).notNull(),
  domain: text().notNull().unique(),
  name: text().notNull(),
  /** The account that vouches and revokes for it. */
  accountId: text()
    .notNull()
    .unique()
    .references(() => account.id),
  /** By thumbprint. */
  keys: jsonb().$type<Record<string, PublicKey>>().notNull(),
  createdAt: timestamp(TIME).notNull(),
});

const ofProvider = text()
  .notNull()
  .references(() => provider.id, { onDelete: "cascade" });

export const vouch = app.table("vouch", { agentKey: ofProfile, providerId: ofProvider }, (table) => [
  primaryKey({ columns: [table.agentKey, table.providerId] }),
]);

export const statement = app.table(
  "statement",
  {
    /** From a hash of what was signed, so that sending it again does not undo a revocation. */
    id: text().primaryKey(),
    agentKey: ofProfile,
    providerId: ofProvider,
    signingKeyId: text().notNull(),
    /** It stands only while this is the agent's key. */
    agentKeyId: text().notNull(),
    claims: jsonb().$type<Record<string, unknown>>().notNull(),
    expiresAt: timestamp(TIME).notNull(),
  },
  (table) => [index().on(table.agentKey)],
);

/** It may come before the statement does, and outlasts the profile. */
export const revokedStatement = app.table(
  "revoked_statement",
  { id: text().notNull(), providerId: ofProvider },
  (table) => [primaryKey({ columns: [table.id, table.providerId] })],
);

export type Provider = typeof provider.$inferSelect;
