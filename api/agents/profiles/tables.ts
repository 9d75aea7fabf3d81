import { sql } from "drizzle-orm";
import { bigint, index, jsonb, primaryKey, text, timestamp, uniqueIndex, uuid } from "drizzle-orm/pg-core";
import type { PublicKey } from "../../../sdk/src/http/keys.ts";
import { app, TIME } from "../../core/index.ts";
import { agentClaim } from "../ownership/tables.ts";
import type { Description } from "./schemas.ts";

const ofAgent = uuid()
  .primaryKey()
  .references(() => agentClaim.agentKey);

/** All that an owner has said of an agent, and all that was verified about that. Erasure deletes the row. */
export const profile = app.table(
  "profile",
  {
    agentKey: ofAgent,
    description: jsonb().$type<Description>().notNull(),
    privateFields: text().array().notNull(),
    email: text(),
    emailVerifiedAt: timestamp(TIME),
    emailTokenHash: text(),
    /** When a link was last asked for. */
    emailRequestedAt: timestamp(TIME),
    challengesSolved: bigint({ mode: "number" }).notNull().default(0),
    solvingMs: bigint({ mode: "number" }).notNull().default(0),
    createdAt: timestamp(TIME).notNull(),
    updatedAt: timestamp(TIME).notNull(),
  },
  (table) => [uniqueIndex().on(table.emailTokenHash)],
);

/** Kept through erasure, or deleting a profile would hide how often its configuration changes. */
export const configHistory = app.table("config_history", {
  agentKey: ofAgent,
  /** A hash of the last `configHash`. */
  digest: text().notNull(),
  /** The newest few, in milliseconds. */
  changedAt: jsonb().$type<number[]>().notNull(),
});

/**
 * Anyone can list any public key, so a listed key is `pending`. It is `bound` once a request signed with it has named
 * the agent, which shows that the key's holder agrees too.
 */
export const agentKey = app.table(
  "agent_key",
  {
    keyId: text().notNull(),
    agentKey: uuid()
      .notNull()
      .references(() => agentClaim.agentKey),
    status: text().$type<"pending" | "bound" | "retired">().notNull(),
    /** Null once retired. */
    publicKey: jsonb().$type<PublicKey>(),
    retiredAt: timestamp(TIME),
  },
  (table) => [
    primaryKey({ columns: [table.keyId, table.agentKey] }),
    index().on(table.agentKey),
    uniqueIndex("agent_key_one_agent_index")
      .on(table.keyId)
      .where(sql`${table.status} = 'bound'`),
    uniqueIndex("agent_key_current_index")
      .on(table.agentKey)
      .where(sql`${table.status} <> 'retired'`),
  ],
);

export type ProfileRow = typeof profile.$inferSelect;
export type AgentKeyRow = typeof agentKey.$inferSelect;
