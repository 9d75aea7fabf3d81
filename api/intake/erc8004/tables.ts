import { sql, type SQL } from "drizzle-orm";
import {
  boolean,
  doublePrecision,
  index,
  integer,
  jsonb,
  primaryKey,
  text,
  timestamp,
  uuid,
} from "drizzle-orm/pg-core";
import type { Address, Hex } from "viem";
import type { Erc8004Facts } from "../../../indexer/columns.ts";
import { app, TIME } from "../../core/index.ts";
import type { Source } from "./file/download.ts";
import type { Registration } from "./file/registration.ts";

/** The confirmed logs that have been applied. They outlive the index, so a re-index repeats nothing. */
export const appliedLog = app.table(
  "erc8004_log",
  {
    chainId: doublePrecision().notNull(),
    sequence: doublePrecision().notNull(),
    origin: text().notNull(),
    blockHash: text().$type<Hex>().notNull(),
    transactionHash: text().$type<Hex>().notNull(),
    /** The block's, but no later than when it was applied. */
    time: timestamp(TIME).notNull(),
    agentKey: uuid().notNull(),
    tokenId: text().notNull(),
    isFeedback: boolean().notNull(),
    address: text().$type<Address>(),
    facts: jsonb().$type<Erc8004Facts>().notNull(),

    // How a feedback is counted. All are null for other logs, and for one that an older release stored until it is rescaled.
    isRevoked: boolean(),
    /** Null unless it stands and is scored. */
    rating: doublePrecision(),
    isSelfRating: boolean(),
  },
  (table) => [
    primaryKey({ columns: [table.chainId, table.sequence] }),
    index().on(table.agentKey, table.isFeedback, table.sequence),
    index("erc8004_log_feedback_index").on(table.agentKey, table.address, sql`(${table.facts} ->> 'index')`),
    index("erc8004_log_vote_index")
      .on(table.agentKey, table.address, sql`(${table.facts} ->> 'tag1')`, table.sequence)
      .where(sql`${table.rating} is not null`),
  ],
);

export const IS_UNSETTLED: SQL = sql`(stage is null or stage = 'read' or (fetch_due_at is not null and file_host is null))`;

export interface OwnerChange {
  from: Address;
  to: Address | null;
  at: string;
}

const serves = (protocol: string): SQL =>
  sql.raw(`file @? '$.services[*] ? (@.name like_regex "^${protocol}([^a-z0-9]|$)" flag "i")'`);

/** What agents are browsed by. Each has an index of its own, which a query finds only by these very words. */
export const TRAITS = {
  mcp: serves("mcp"),
  a2a: serves("a2a"),
  x402: sql`file @> '{"x402Support": true}'`,
  provenDomain: sql`cardinality(proven_domains) > 0`,
  reviewed: sql`feedback_count > revoked_count`,
};

/** Orders agents across chains. */
export const BORN_AT: SQL = sql`coalesce(registered_at, '1970-01-01 00:00Z'::timestamptz)`;

export const FILE_NAME: SQL<string> = sql`(file ->> 'name')`;

/** Without punctuation, which PostgreSQL's parser would keep inside such a word as agent.eth. */
export const wordsIn = (text: SQL): SQL => sql`to_tsvector('simple', regexp_replace(${text}, '[[:punct:]]', ' ', 'g'))`;

/** What an agent's logs and its file come to. It changes only while the agent's tally is locked. */
export const tokenAgent = app.table(
  "erc8004_agent",
  {
    agentKey: uuid().primaryKey(),
    chainId: doublePrecision().notNull(),
    tokenId: text().notNull(),
    /** Of its first log, for paging. */
    sequence: doublePrecision().notNull(),
    /** Null if that was before the start block. */
    registeredAt: timestamp(TIME),
    updatedAt: timestamp(TIME).notNull(),
    owner: text().$type<Address>(),
    wallet: text().$type<Address>(),
    isBurnt: boolean().notNull(),
    /** The newest, first. */
    ownerChanges: jsonb().$type<OwnerChange[]>().notNull(),
    feedbackCount: integer().notNull(),
    revokedCount: integer().notNull(),
    /** A hash of the tag scales under which its feedback was scored. */
    scales: text().notNull(),

    uri: text(),
    file: jsonb().$type<Registration>(),
    warnings: jsonb().$type<string[]>().notNull(),
    /** Null until the present URI has been tried. */
    readAt: timestamp(TIME),
    failures: integer().notNull(),
    fetchDueAt: timestamp(TIME),
    /** Whose visit fetches the file. */
    fileHost: text(),
    /** Null unless a server is known to serve the file. */
    fileSource: jsonb().$type<Source>(),
    /** Null if an older release stored it, and "read" until its file's domains have been taken up. */
    stage: text().$type<"read" | "settled">(),
    /** The hosts of its endpoints that would have to name it. */
    askedDomains: text().array(),
    provenDomains: text().array(),
  },
  (table) => [
    ...Object.entries({ newest: sql`true`, ...TRAITS }).map(([name, has]) =>
      index(`erc8004_agent_${name}_index`).on(BORN_AT, table.sequence, table.agentKey).where(has),
    ),
    index("erc8004_agent_name_index").on(sql`lower(${FILE_NAME})`),
    index("erc8004_agent_name_words_index").using("gin", wordsIn(FILE_NAME)).with({ gin_pending_list_limit: 128 }),
    index().on(table.owner),
    index().on(table.wallet),
    index()
      .on(table.fetchDueAt)
      .where(sql`${table.fetchDueAt} is not null`),
    index()
      .on(table.fileHost, table.fetchDueAt)
      .where(sql`${table.fileHost} is not null`),
    index("erc8004_agent_unsettled_index").on(table.agentKey).where(IS_UNSETTLED),
    index()
      .using("gin", table.askedDomains)
      .where(sql`${table.askedDomains} is not null`),
  ],
);

export type AppliedLog = typeof appliedLog.$inferSelect;
export type NewLog = Omit<AppliedLog, "isRevoked" | "rating" | "isSelfRating">;
export type TokenAgent = typeof tokenAgent.$inferSelect;
