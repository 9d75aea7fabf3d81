import { z } from "@hono/zod-openapi";
import { and, desc, eq, lt } from "drizzle-orm";
import {
  AgentId,
  AgentIdPath,
  type Announce,
  anyCase,
  created,
  type Endpoint,
  endpoint,
  keyOf,
  NextCursor,
  ok,
  PAGE_QUERY,
  Problem,
  readCursor,
  Time,
  toPage,
  type Writer,
} from "../../core/index.ts";
import { RESULTS } from "./composite.ts";
import { Action } from "./fields.ts";
import type { Notary } from "./notary.ts";
import { type Deed, writeReceipts } from "./receipts.ts";
import { receipt, type Receipt as ReceiptRow } from "./tables.ts";
import { verifyChain } from "./verify.ts";

const Receipt = z
  .object({
    id: z.string(),
    agentId: z.string(),
    sequence: z.int().describe("Its place in the chain, from 1"),
    action: z.string(),
    result: z.enum(RESULTS),
    timestamp: Time,
    previousHash: z.string().nullable(),
    receiptHash: z.string(),
    signature: z.string(),
  })
  .openapi("Receipt");

function showReceipt(
  { id, sequence, action, result, timestamp, previousHash, receiptHash, signature }: ReceiptRow,
  agentId: string,
): z.infer<typeof Receipt> {
  return {
    id,
    agentId,
    sequence,
    action,
    result,
    timestamp: timestamp.toISOString(),
    previousHash,
    receiptHash,
    signature,
  };
}

export function receiptRoutes(notary: Notary, announce: Announce): Endpoint[] {
  const write: Writer<Deed, { status: 201; body: { receipt: z.infer<typeof Receipt> } }> = async (tx, deeds) =>
    (await writeReceipts(tx, notary, announce, deeds)).map((outcome, index) =>
      outcome instanceof Problem ? outcome : created({ receipt: showReceipt(outcome, (deeds[index] as Deed).agentId) }),
    );
  return [
    endpoint({
      operationId: "createReceipt",
      method: "post",
      path: "/receipts",
      summary: "Record how an agent's action went in this account's system",
      access: "key",
      meter: "event",
      body: z.object({ agentId: AgentId, action: Action, result: anyCase(RESULTS) }),
      replies: { 201: z.object({ receipt: Receipt }) },
      sharesCommits: true,
      handle: ({ caller, body, now, commit }) => commit(write, { caller, ...body, now }),
    }),
    endpoint({
      operationId: "listReceipts",
      method: "get",
      path: "/agents/{id}/receipts",
      summary: "This account's receipts for an agent, newest first",
      access: "key",
      params: AgentIdPath,
      query: z.object(PAGE_QUERY),
      replies: { 200: z.object({ receipts: z.array(Receipt), nextCursor: NextCursor }) },
      async handle({ db, caller, params, query: { cursor, limit } }) {
        const before = readCursor(cursor, z.int32());
        const rows = await db
          .select()
          .from(receipt)
          .where(
            and(
              eq(receipt.accountId, caller.accountId),
              eq(receipt.agentKey, keyOf(params.id)),
              before === undefined ? undefined : lt(receipt.sequence, before),
            ),
          )
          .orderBy(desc(receipt.sequence))
          .limit(limit + 1);
        const { items, nextCursor } = toPage(rows, limit, ({ sequence }) => sequence);
        return ok({ receipts: items.map((row) => showReceipt(row, params.id)), nextCursor });
      },
    }),
    endpoint({
      operationId: "verifyReceipts",
      method: "get",
      path: "/agents/{id}/receipts/verify",
      summary: "Check that no receipt was edited, removed or reordered",
      access: "key",
      params: AgentIdPath,
      replies: {
        200: z.object({
          valid: z.boolean(),
          length: z.int(),
          brokenAt: z.int().nullable().describe("The first sequence number that is wrong or missing"),
          reason: z.string().nullable(),
        }),
      },
      handle: async ({ db, caller, params }) => ok(await verifyChain(db, notary, caller.accountId, params.id)),
    }),
  ];
}
