import { z } from "@hono/zod-openapi";
import { and, between, eq } from "drizzle-orm";
import { LOGS_PER_BLOCK } from "../../indexer/columns.ts";
import { isIndexMissing } from "../chain/index-status.ts";
import { chainEvent } from "../chain/views.ts";
import type { Db } from "../core/database.ts";
import { Time } from "../core/fields.ts";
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

export async function findWrite(db: Db, id: string): Promise<{ row: WriteRow; write: Write } | undefined> {
  const [row] = await db.select().from(chainWrite).where(eq(chainWrite.id, id));
  return row && { row, write: showWrite(row, await isIndexed(db, row)) };
}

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

/** The block number alone would not do: before a reorg is noticed, the index holds another block of that number. */
async function isIndexed(db: Db, { status, blockNumber, transactionHash }: WriteRow): Promise<boolean> {
  if (status !== "mined" || blockNumber === null || transactionHash === null) return false;
  const inBlock = between(chainEvent.sequence, blockNumber * LOGS_PER_BLOCK, (blockNumber + 1) * LOGS_PER_BLOCK - 1);
  try {
    return (await db.$count(chainEvent, and(inBlock, eq(chainEvent.transactionHash, transactionHash)))) > 0;
  } catch (error) {
    if (isIndexMissing(error)) return false;
    throw error;
  }
}
