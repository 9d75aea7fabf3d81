import { z } from "@hono/zod-openapi";
import { inArray, sql } from "drizzle-orm";
import type { Hex } from "viem";
import { LOGS_PER_BLOCK } from "../../../indexer/columns.ts";
import { arrayOf, batched, type Db, Time } from "../../core/index.ts";
import { isIndexMissing } from "../reader/index-status.ts";
import { chainEvent } from "../reader/views.ts";
import { chainWrite, type WriteRow } from "./tables.ts";

export const Write = z
  .object({
    id: z.string(),
    function: z.string().describe("The contract function that is called"),
    status: z.enum(["queued", "sent", "mined", "indexed", "failed"]).describe("Once it is indexed, reads show it"),
    note: z.string().nullable(),
    transactionHash: z.string().nullable(),
    blockNumber: z.int().nullable(),
    delayReason: z.string().nullable().describe("Why the node does not take it yet, such as a lack of funds"),
    error: z.object({ status: z.int(), code: z.string(), detail: z.string() }).nullable(),
    createdAt: Time,
  })
  .openapi("Write");

export type Write = z.infer<typeof Write>;

export type Placed = Pick<WriteRow, "status" | "transactionHash" | "blockNumber">;

/** Every request that waits for its write polls this, so they share one query. */
export const findWrite = batched(
  async (db, ids: string[]): Promise<({ row: WriteRow; write: Write } | undefined)[]> => {
    const rows = await db.select().from(chainWrite).where(inArray(chainWrite.id, ids));
    const indexed = await indexedAmong(db, rows);
    return ids.map((id) => {
      const row = rows.find((candidate) => candidate.id === id);
      return row && { row, write: showWrite(row, indexed.has(row.transactionHash ?? "")) };
    });
  },
);

export function showWrite(row: WriteRow, indexed: boolean): Write {
  const { id, note, transactionHash, blockNumber, delayReason } = row;
  const status = indexed ? "indexed" : row.status;
  return {
    id,
    function: row.functionName,
    status,
    note,
    transactionHash,
    blockNumber,
    delayReason,
    error: row.failure,
    createdAt: row.createdAt.toISOString(),
  };
}

/** Reads the whole index, so it is only for a write whose block cannot be found otherwise. */
export async function findInIndex(
  db: Db,
  hashes: Hex[],
): Promise<{ transactionHash: Hex; blockNumber: number } | undefined> {
  const { rows } = await db.execute<{ hash: Hex; sequence: number }>(sql`
    select transaction_hash as hash, sequence::float8 from ${chainEvent} where transaction_hash = any(${arrayOf(hashes, "text")}) limit 1`);
  return rows[0] && { transactionHash: rows[0].hash, blockNumber: Math.floor(rows[0].sequence / LOGS_PER_BLOCK) };
}

/** The block number alone would not do: before a reorg is noticed, the index holds another block of that number. */
export async function indexedAmong(db: Db, rows: Placed[]): Promise<Set<string>> {
  const mined = rows.filter(({ status }) => status === "mined");
  if (mined.length === 0) return new Set();
  const starts = arrayOf(
    mined.map(({ blockNumber }) => (blockNumber ?? 0) * LOGS_PER_BLOCK),
    "float8",
  );
  const hashes = arrayOf(
    mined.map(({ transactionHash }) => transactionHash),
    "text",
  );
  try {
    const found = await db.execute<{ hash: string }>(sql`
      select hash from unnest(${starts}, ${hashes}) mined(start, hash) where exists (
        select from ${chainEvent} where sequence >= start and sequence < start + ${LOGS_PER_BLOCK} and transaction_hash = hash)`);
    return new Set(found.rows.map(({ hash }) => hash));
  } catch (error) {
    if (isIndexMissing(error)) return new Set();
    throw error;
  }
}
