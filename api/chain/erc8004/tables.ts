import { sql } from "drizzle-orm";
import { doublePrecision, integer, jsonb, text, timestamp } from "drizzle-orm/pg-core";
import type { Address, Hex } from "viem";
import { app, TIME } from "../../core/index.ts";

/** How far the worker has read each chain's ERC-8004 logs. Every process learns from here which chains there are. */
export const erc8004Chain = app.table("erc8004_chain", {
  chainId: doublePrecision().primaryKey(),
  /** Its place in the settings, from 0. Null once it is no longer followed. */
  place: integer(),
  name: text().notNull(),
  identity: text().$type<Address>().notNull(),
  reputation: text().$type<Address>(),
  startBlock: doublePrecision().notNull(),
  confirmations: integer().notNull(),

  /** A hash of all that decided which logs were read. */
  origin: text(),
  /** Every log up to this block has been applied. Null if none has been read. */
  block: doublePrecision(),
  blockHash: text().$type<Hex>(),
  /** The first that was registered from the start block on. */
  firstToken: text(),

  headBlock: doublePrecision(),
  blocksPerSecond: doublePrecision(),
  /** The provider's limit on a range of logs, if it has one. */
  blocksPerCall: integer(),
  /** Null until the chain has once been read to its head. */
  freshUntil: timestamp(TIME),
  /** Why the last attempt to read failed. */
  problem: text(),
});

export type ChainRow = typeof erc8004Chain.$inferSelect;

/** For the indexer's GraphQL, which knows a log by its place in one chain, and so has only the first chain's. */
export const erc8004Event = app
  .view("erc8004_event", {
    sequence: doublePrecision(),
    origin: text(),
    blockHash: text(),
    transactionHash: text(),
    time: doublePrecision(),
    tokenId: text(),
    address: text(),
    facts: jsonb(),
  })
  .as(
    sql`select sequence, origin, block_hash, transaction_hash, floor(extract(epoch from time))::float8 as time, token_id, address, facts from app.erc8004_log where chain_id = (select min(chain_id) from app.erc8004_chain where place = 0) and facts ->> 'name' <> 'ResponseAppended'`,
  );
