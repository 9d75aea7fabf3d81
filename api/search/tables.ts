import { boolean, doublePrecision, index, jsonb, text, uuid } from "drizzle-orm/pg-core";
import type { PublicProfile } from "../agents/index.ts";
import { app } from "../core/index.ts";
import type { Quality } from "../trust/index.ts";
import type { Terms } from "./terms.ts";

/** What search knows of an agent. It is made from public fields alone, so it cannot give a private one away. */
export const listing = app.table(
  "listing",
  {
    agentKey: uuid().primaryKey(),
    tokens: text().array().notNull(),
    terms: jsonb().$type<Terms>().notNull(),
    profile: jsonb().$type<PublicProfile>().notNull(),
    quality: jsonb().$type<Quality>().notNull(),
    merit: doublePrecision().notNull(),
    isQuarantined: boolean().notNull(),
  },
  (table) => [index().using("gin", table.tokens), index().on(table.merit, table.agentKey)],
);

export type Listing = typeof listing.$inferSelect;
