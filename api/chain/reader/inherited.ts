// What the tables of later domains say of a chain. A database from before `chain_name` and `chain_head` has only these.
import { sql } from "drizzle-orm";
import type { Hex } from "viem";
import { LOGS_PER_BLOCK } from "../../../indexer/columns.ts";
import type { Db } from "../../core/index.ts";
import type { BlockRef } from "./known-head.ts";

/** The deployment id that starts so and was last in use. */
export async function storedDeployment(db: Db, prefix: string): Promise<string | undefined> {
  const { rows } = await db.execute<{ deployment: string }>(sql`
    select deployment from (
      select deployment, 0 as rank, 0 as position from app.followed_chain
      union all select deployment, 1, position from app.chain_write
    ) stored where starts_with(deployment, ${prefix}) order by rank, position desc limit 1`);
  return rows[0]?.deployment;
}

/** The origin of the applied ERC-8004 logs, unless it is known to be that of other settings. */
export async function storedErc8004Origin(db: Db, chainId: number): Promise<string | undefined> {
  const { rows } = await db.execute<{ origin: string }>(sql`
    select origin from (select origin from app.erc8004_log where chain_id = ${chainId} order by sequence desc limit 1) last
    where not exists (select from app.chain_name where name = origin)`);
  return rows[0]?.origin;
}

export async function lastConfirmedEvent(db: Db, deployment: string): Promise<BlockRef | undefined> {
  const { rows } = await db.execute<{ sequence: number; hash: Hex }>(sql`
    select sequence, block_hash as hash from app.followed_chain where deployment = ${deployment} and block_hash is not null`);
  return rows[0] && { blockNumber: Math.floor(rows[0].sequence / LOGS_PER_BLOCK), blockHash: rows[0].hash };
}
