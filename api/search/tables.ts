import { type SQL, sql } from "drizzle-orm";
import {
  boolean,
  doublePrecision,
  index,
  integer,
  jsonb,
  type PgColumn,
  text,
  timestamp,
  uuid,
} from "drizzle-orm/pg-core";
import { VERDICT_LEVELS, type VerdictLevel } from "../../sdk/src/enums.ts";
import type { PublicProfile } from "../agents/index.ts";
import { app, TIME } from "../core/index.ts";
import type { Quality } from "../trust/index.ts";
import type { Terms } from "./terms.ts";

function gradeOrUnknown(grade: PgColumn): SQL<number> {
  return sql`coalesce(${grade}, ${sql.raw(String(gradeOf("unknown")))})`;
}

export function gradeOf(level: VerdictLevel): number {
  return VERDICT_LEVELS.indexOf(level);
}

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
    /** The place in VERDICT_LEVELS of the last verdict that its tally noted. It only guides the search to candidates. */
    grade: integer(),
  },
  (table) => [
    index().using("gin", table.tokens),
    index("listing_order_index").on(table.merit, gradeOrUnknown(table.grade), table.agentKey),
  ],
);

/** When each set of signing keys was first served. */
export const keyRotation = app.table("key_rotation", { keys: uuid().primaryKey(), since: timestamp(TIME).notNull() });

export const GRADE: SQL<number> = gradeOrUnknown(listing.grade);

export type Listing = typeof listing.$inferSelect;
