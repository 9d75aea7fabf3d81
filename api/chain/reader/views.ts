import { type SQL, sql } from "drizzle-orm";
import { pgSchema } from "drizzle-orm/pg-core";
import * as columns from "../../../indexer/columns.ts";

/** Ponder points these views at its newest finished build. The API only reads them. */
export const VIEWS_SCHEMA = "chain";
const views = pgSchema(VIEWS_SCHEMA);

export const head = views.table("head", columns.head);
export const registry = views.table("registry", columns.registry);
export const roleMember = views.table("role_member", columns.roleMember);
export const operator = views.table("operator", columns.operator);
export const agent = views.table("agent", columns.agent);
export const attestation = views.table("attestation", columns.attestation);
export const penalty = views.table("penalty", columns.penalty);
export const validator = views.table("validator", columns.validator);
export const scoreDay = views.table("score_day", columns.scoreDay);
export const chainEvent = views.table("chain_event", columns.chainEvent);

// Each of these is in `columns.added`. Asked for this way, it is null in the views of an older index, and no error.
export const RULES_SINCE: SQL<number | null> = sql`(select (to_jsonb(r) ->> 'rules_since')::float8 from ${registry} r)`;
export const VERSION: SQL<number | null> = sql`(select (to_jsonb(r) ->> 'version')::int from ${registry} r)`;
export const AGENT_SURPLUS: SQL<number | null> = sql`(to_jsonb(${agent}.*) ->> 'surplus')::int`;
export const AGENT_FORFEITED: SQL<number | null> = sql`(to_jsonb(${agent}.*) ->> 'forfeited')::int`;
export const DUPLICATE_OF: SQL<string | null> = sql`(to_jsonb(${attestation}.*) ->> 'duplicate_of')`;

export type Head = typeof head.$inferSelect;
export type AgentRow = typeof agent.$inferSelect;
