import { type SQL, sql } from "drizzle-orm";
import { LOGS_PER_BLOCK } from "../../indexer/columns.ts";
import type { ChainSettings } from "../../api/chain/reader/chain.ts";
import type { BlockRef as Block } from "../../api/chain/reader/known-head.ts";
import { type Db, sqlState } from "../../api/core/database/database.ts";
import { sha256 } from "../../api/core/database/ids.ts";

// Each build of the index has its own schema, named for the deployment and for the code that filled it.

const BUILD_NAME = "^index_[0-9a-f]{10}_[0-9a-f]{10}$";
const UNDEFINED_TABLE = "42P01";

type BlockRef = Block & Record<string, unknown>;

export function buildPrefix(deploymentId: string): string {
  return `index_${sha256(deploymentId).slice(0, 10)}_`;
}

/** @param inputs All else that decides what the build holds. */
export function buildName(deploymentId: string, inputs: unknown[]): string {
  return buildPrefix(deploymentId) + sha256(JSON.stringify(inputs)).slice(0, 10);
}

export async function listBuilds(db: Db): Promise<string[]> {
  const { rows } = await db.execute<{ name: string }>(
    sql`select nspname as name from pg_namespace where nspname ~ ${BUILD_NAME}`,
  );
  return rows.map(({ name }) => name);
}

/** The views go with it, if they point to it. */
export async function dropBuild(db: Db, build: string): Promise<void> {
  await db.execute(sql`drop schema if exists ${sql.identifier(build)} cascade`);
}

export async function headOf(db: Db, build: string): Promise<BlockRef | undefined> {
  const query = sql`select block_number as "blockNumber", block_hash as "blockHash" from ${sql.identifier(build)}.head`;
  return firstRow<BlockRef>(db, build, query);
}

export async function lastEventOf(db: Db, build: string): Promise<BlockRef | undefined> {
  const query = sql`
    select block_number as "blockNumber", block_hash as "blockHash" from ${sql.identifier(build)}.chain_event
    order by sequence desc limit 1`;
  return firstRow<BlockRef>(db, build, query);
}

/** Whether it mirrors that address under that chain id, whatever its name says. */
export async function isOfRegistry(db: Db, build: string, { chainId, registry }: ChainSettings): Promise<boolean> {
  const schema = sql.identifier(build);
  const query = sql`
    select from ${schema}.head, ${schema}.registry where chain_id = ${chainId} and lower(address) = lower(${registry})`;
  return (await firstRow(db, build, query)) !== undefined;
}

/** The newest block with an event that Ponder will not look at again after a restart. */
export async function lastFinalEventOf(db: Db, build: string): Promise<BlockRef | undefined> {
  const schema = sql.identifier(build);
  // A checkpoint is 10 digits of time, 16 of chain id, 16 of block number, and more.
  const finalBlock = sql`(select substr(safe_checkpoint, 27, 16)::bigint from ${schema}._ponder_checkpoint where chain_name = 'home')`;
  return firstRow<BlockRef>(
    db,
    build,
    sql`
    select block_number as "blockNumber", block_hash as "blockHash" from ${schema}.chain_event
    where sequence < (${finalBlock} + 1) * ${LOGS_PER_BLOCK} order by sequence desc limit 1`,
  );
}

/** Ponder would wait 25 seconds to be sure that a killed predecessor is gone. The caller holds the build's lock. */
export async function markAbandoned(db: Db, build: string): Promise<void> {
  await firstRow(
    db,
    build,
    sql`
    update ${sql.identifier(build)}._ponder_meta set value = value || '{"is_locked": 0, "is_ready": 0}' where key = 'app'`,
  );
}

/** Whether the build's backfill has ended and the views have been pointed to it. */
export async function isPublished(db: Db, build: string): Promise<boolean> {
  const row = await firstRow(
    db,
    build,
    sql`select from ${sql.identifier(build)}._ponder_meta where value ->> 'is_ready' = '1'`,
  );
  return row !== undefined;
}

/** Whether the views point to this build. */
export async function isServing(db: Db, build: string): Promise<boolean> {
  const { rows } = await db.execute(
    sql`select from information_schema.view_table_usage where view_schema = 'chain' and table_schema = ${build} limit 1`,
  );
  return rows.length > 0;
}

/** Ponder makes a build's tables in one transaction. To ask for one sooner would put an error in PostgreSQL's log. */
async function firstRow<Row extends Record<string, unknown>>(
  db: Db,
  build: string,
  query: SQL,
): Promise<Row | undefined> {
  const { rows: tables } = await db.execute(sql`select where to_regclass(${`${build}.head`}) is not null`);
  try {
    return tables.length === 0 ? undefined : ((await db.execute(query)).rows[0] as Row | undefined);
  } catch (error) {
    if (sqlState(error) === UNDEFINED_TABLE) return undefined;
    throw error;
  }
}
