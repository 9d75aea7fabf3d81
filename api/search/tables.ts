import { sql, type SQL } from "drizzle-orm";
import {
  boolean,
  customType,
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

function isWellJudged(grade: PgColumn): SQL {
  return sql`${grade} > ${sql.raw(String(gradeOf("unknown")))}`;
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
    qualityPoints: doublePrecision("merit").notNull(),
    isQuarantined: boolean().notNull(),
    /** The place in VERDICT_LEVELS of the last verdict that its tally noted. It only guides the search to candidates. */
    grade: integer(),
    /** The names of its tools that the profile has no room for. */
    tools: text().array(),
  },
  (table) => [
    index().using("gin", table.tokens),
    index("listing_order_index").on(table.qualityPoints, gradeOrUnknown(table.grade), table.agentKey),
    index("listing_well_judged_index")
      .on(gradeOrUnknown(table.grade), table.qualityPoints)
      .where(isWellJudged(table.grade)),
  ],
);

const tsvector = customType<{ data: string }>({ dataType: () => "tsvector" });
/** Every look-up reads through the entries that wait to be merged into a GIN index, so they are kept to few kB. */
const FEW_PENDING = { gin_pending_list_limit: 128 };

/** A listing's words. They lie apart, so that a change of its quality or verdict does not index them anew. */
export const listingText = app.table(
  "listing_text",
  {
    agentKey: uuid()
      .primaryKey()
      .references(() => listing.agentKey, { onDelete: "cascade" }),
    /** A hash of all that they were made from. */
    source: uuid().notNull(),
    textKey: uuid().notNull(),
    /** Whether several other agents had this text before. */
    isCopy: boolean().notNull(),
    words: tsvector().notNull(),
  },
  (table) => [
    index("listing_text_originals_index")
      .using("gin", table.words)
      .with(FEW_PENDING)
      .where(sql`not ${table.isCopy}`),
    index("listing_text_copies_index")
      .using("gin", table.words)
      .with(FEW_PENDING)
      .where(sql`${table.isCopy}`),
    index()
      .on(table.textKey)
      .where(sql`not ${table.isCopy}`),
  ],
);

/** When each set of signing keys was first served. */
export const keyRotation = app.table("key_rotation", { keys: uuid().primaryKey(), since: timestamp(TIME).notNull() });

export const GRADE: SQL<number> = gradeOrUnknown(listing.grade);
export const IS_WELL_JUDGED: SQL = isWellJudged(listing.grade);

export type Listing = typeof listing.$inferSelect;
