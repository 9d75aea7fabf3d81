// Ponder keeps the final blocks, and the logs that it has fetched, in the schema ponder_sync. A new build reads them there.
import { type SQL, sql } from "drizzle-orm";
import type { Chain } from "../../api/chain/reader/chain.ts";
import type { BlockRef } from "../../api/chain/reader/known-head.ts";
import type { Db } from "../../api/core/database/database.ts";

/** Empty blocks are kept this long, to find where a deep reorg began. */
const EMPTY_BLOCK_SECONDS = 3600;
const MOST_DELETED_AT_ONCE = 20_000;

/** The newest block, at or below that height, that Ponder takes as final and will not look at again. */
export async function lastFinalBlock(db: Db, chainId: number, upTo = 2 ** 52): Promise<BlockRef | undefined> {
  if (!(await hasCache(db))) return undefined;
  const { rows } = await db.execute<BlockRef & Record<string, unknown>>(sql`
    select number::float8 as "blockNumber", hash as "blockHash" from ponder_sync.blocks
    where chain_id = ${chainId} and number <= ${upTo} order by number desc limit 1`);
  return rows[0];
}

/** The cache goes by chain id, which a replaced chain shares with the old one. */
export async function clearRpcCache(db: Db, chainId: number): Promise<void> {
  const tables = await tablesWith(db, "chain_id");
  await db.transaction(async (tx) => {
    for (const table of tables) await tx.execute(sql`delete from ${table} where chain_id = ${chainId}`);
  });
}

/** Forgets what a reorg may have undone, and keeps the rest, which could take days to fetch again. */
export async function rewindRpcCache(db: Db, chain: Chain): Promise<void> {
  const { chainId } = chain.settings;
  let standing = await lastFinalBlock(db, chainId);
  for (let step = 1; standing && !(await chain.hasBlock(standing)); step *= 2)
    standing = await lastFinalBlock(db, chainId, standing.blockNumber - step);
  if (!standing) return clearRpcCache(db, chainId);

  const [{ blockNumber }, tables] = [standing, await tablesWith(db, "block_number")];
  await db.transaction(async (tx) => {
    for (const table of tables)
      await tx.execute(sql`delete from ${table} where chain_id = ${chainId} and block_number > ${blockNumber}`);
    await tx.execute(sql`delete from ponder_sync.blocks where chain_id = ${chainId} and number > ${blockNumber}`);
    // Ponder stores a range of blocks as closed, and one block longer.
    const kept = sql`nummultirange(numrange(0, ${blockNumber + 1}, '[]'))`;
    await tx.execute(sql`update ponder_sync.intervals set blocks = blocks * ${kept} where chain_id = ${chainId}`);
  });
}

/** Ponder stores every block for the handler that keeps the time, which never reads an old one. */
export async function dropEmptyBlocks(db: Db, chainId: number): Promise<void> {
  if (!(await hasCache(db))) return;
  await db.execute(sql`
    delete from ponder_sync.blocks where chain_id = ${chainId} and number in (
      select number from ponder_sync.blocks block
      where chain_id = ${chainId}
        and timestamp < (
          select timestamp from ponder_sync.blocks where chain_id = ${chainId} order by number desc limit 1
        ) - ${EMPTY_BLOCK_SECONDS}
        and not exists (select from ponder_sync.logs where chain_id = ${chainId} and block_number = block.number)
      limit ${MOST_DELETED_AT_ONCE})`);
}

async function hasCache(db: Db): Promise<boolean> {
  return (await db.execute(sql`select where to_regclass('ponder_sync.blocks') is not null`)).rows.length > 0;
}

async function tablesWith(db: Db, column: string): Promise<SQL[]> {
  const { rows } = await db.execute<{ name: string }>(
    sql`select table_name as name from information_schema.columns where table_schema = 'ponder_sync' and column_name = ${column}`,
  );
  return rows.map(({ name }) => sql`ponder_sync.${sql.identifier(name)}`);
}
