import { pgSchema } from "drizzle-orm/pg-core";
import * as columns from "../../../indexer/columns.ts";

/** Ponder points these views at its newest finished build. The API only reads them. */
export const VIEWS_SCHEMA = "chain";
const views = pgSchema(VIEWS_SCHEMA);

export const head = views.table("head", columns.head);
export const registry = views.table("registry", columns.registry);
export const operator = views.table("operator", columns.operator);
export const agent = views.table("agent", columns.agent);
export const attestation = views.table("attestation", columns.attestation);
export const penalty = views.table("penalty", columns.penalty);
export const validator = views.table("validator", columns.validator);
export const scoreDay = views.table("score_day", columns.scoreDay);
export const chainEvent = views.table("chain_event", columns.chainEvent);
export const erc8004Event = views.table("erc8004_event", columns.erc8004Event);

export type Head = typeof head.$inferSelect;
export type AgentRow = typeof agent.$inferSelect;
