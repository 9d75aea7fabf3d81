import { z } from "@hono/zod-openapi";
import { and, eq } from "drizzle-orm";
import { ownerOf } from "../../agents/index.ts";
import {
  AgentIdPath,
  type Db,
  type Endpoint,
  endpoint,
  keyOf,
  listed,
  NextCursor,
  ok,
  only,
  type Page,
  PAGE_QUERY,
  pageByTime,
  type PageQuery,
  Problem,
  Time,
} from "../../core/index.ts";
import { eventIdOf } from "../evidence/event-id.ts";
import { past } from "../evidence/past.ts";
import { type Evidence, evidence, source } from "../evidence/tables.ts";
import { sourceNames } from "../weights/names.ts";
import { PiecePath, requireOwner, requireOwnerOrStaff, requirePiece } from "./access.ts";
import { SAID } from "./evidence.ts";
import { evidenceReply } from "./tables.ts";

const PATH = "/agents/{id}/evidence/{evidenceId}/reply";

const Reply = z
  .object({
    text: z.string().describe("In the owner's words"),
    createdAt: Time.describe("When it was last written"),
    evidence: z
      .object({ id: z.string().describe("The piece's id"), ...SAID })
      .omit({ details: true })
      .describe("What it answers, without the source's own words, which are not public"),
  })
  .openapi("Reply");

export type OwnersReply = z.infer<typeof Reply>;

interface Found {
  reply: Pick<typeof evidenceReply.$inferSelect, "text" | "createdAt">;
  piece: Evidence;
  sourceId: string;
}

async function show(db: Db, found: Found[]): Promise<OwnersReply[]> {
  const nameOf = await sourceNames(
    db,
    found.map(({ sourceId }) => sourceId),
  );
  return found.map(({ reply, piece: { id, channel, kind, eventType, occurredAt }, sourceId }) => ({
    text: reply.text,
    createdAt: reply.createdAt.toISOString(),
    evidence: {
      ...{ id: eventIdOf(id), source: sourceId, sourceName: nameOf(sourceId), channel, kind, eventType },
      createdAt: occurredAt.toISOString(),
    },
  }));
}

export async function listReplies(db: Db, agentId: string, query: PageQuery, now: Date): Promise<Page<OwnersReply>> {
  const replies = db
    .select({ reply: evidenceReply, piece: evidence, sourceId: source.id })
    .from(evidenceReply)
    .innerJoin(evidence, eq(evidence.id, evidenceReply.evidenceId))
    .innerJoin(source, eq(source.key, evidence.sourceKey));
  const ownerId = (await ownerOf(db, past, agentId, now)) ?? "";
  const page = await pageByTime(replies, query, {
    by: [evidenceReply.createdAt, evidenceReply.evidenceId, ({ reply }) => [reply.createdAt, reply.evidenceId]],
    where: [eq(evidenceReply.agentKey, keyOf(agentId)), eq(evidenceReply.accountId, ownerId)],
  });
  return { ...page, items: await show(db, page.items) };
}

export const replyRoutes: Endpoint[] = [
  endpoint({
    operationId: "replyToEvidence",
    method: "put",
    path: PATH,
    summary: "Answer a piece of evidence in public, as the agent's owner",
    description: "It replaces an earlier reply to that piece, and changes no figure.",
    access: "key",
    params: PiecePath,
    body: z.object({
      text: z
        .string()
        .trim()
        .min(1)
        .max(1000)
        .describe("Anyone can read it on the agent's page")
        .openapi({ example: "The order was refunded on the same day." }),
    }),
    replies: { 200: z.object({ reply: Reply }) },
    problems: [404],
    async handle(call) {
      const { db, caller, params, body, now } = call;
      await requireOwner(call, params.id);
      const found = await requirePiece(db, params);
      const reply = { accountId: caller.accountId, text: body.text, createdAt: now };
      await db
        .insert(evidenceReply)
        .values({ evidenceId: found.piece.id, agentKey: found.piece.agentKey, ...reply })
        .onConflictDoUpdate({ target: evidenceReply.evidenceId, set: reply });
      return ok({ reply: only(await show(db, [{ ...found, reply }])) });
    },
  }),
  endpoint({
    operationId: "removeReply",
    method: "delete",
    path: PATH,
    summary: "Take a reply away, as the agent's owner or as staff",
    access: "key",
    isForModerators: true,
    params: PiecePath,
    replies: {
      200: z.object({ deleted: z.boolean().describe("Always true"), text: z.string().describe("What it said") }),
    },
    problems: [404],
    touches: ({ body: { text } }, { params }) => ({
      type: "evidence",
      id: eventIdOf(params.evidenceId),
      agentId: params.id,
      result: { text },
    }),
    async handle(call) {
      const { db, params } = call;
      await requireOwnerOrStaff(call, params.id);
      const [gone] = await db
        .delete(evidenceReply)
        .where(and(eq(evidenceReply.evidenceId, params.evidenceId), eq(evidenceReply.agentKey, keyOf(params.id))))
        .returning();
      if (!gone) throw new Problem(404, "reply_not_found", "This piece of evidence has no reply");
      return ok({ deleted: true, text: gone.text });
    },
  }),
  endpoint({
    operationId: "listReplies",
    method: "get",
    path: "/agents/{id}/replies",
    summary: "What an agent's owner has answered to evidence, newest first",
    access: "public",
    params: AgentIdPath,
    query: z.object(PAGE_QUERY),
    replies: { 200: z.object({ replies: z.array(Reply).describe("Newest first"), nextCursor: NextCursor }) },
    handle: async ({ db, params, query, now }) => listed("replies", await listReplies(db, params.id, query, now)),
  }),
];
