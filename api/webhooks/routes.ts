import { z } from "@hono/zod-openapi";
import { and, asc, eq, gt, sql, type SQL } from "drizzle-orm";
import { requireFeature } from "../accounts/index.ts";
import {
  type Caller,
  type Db,
  endpoint,
  type EndpointGroup,
  NextCursor,
  ok,
  only,
  type Outbound,
  PAGE_QUERY,
  Problem,
  PublicId,
  readCursor,
  toPage,
  type Vault,
} from "../core/index.ts";
import { NEUTRAL_SCORE } from "../trust/index.ts";
import { createWebhookRoute } from "./create.ts";
import { composeMessage, type Outbox } from "./outbox.ts";
import {
  Delivery,
  listDeliveries,
  showWebhook,
  showWithDeliveries,
  Webhook,
  WebhookWithDeliveries,
} from "./present.ts";
import { message, type Webhook as WebhookRow, webhook } from "./tables.ts";

const ofOne = { access: "key" as const, params: z.object({ id: PublicId }), problems: [404 as const] };
const Queued = z.object({ messageId: z.string(), url: z.string().describe("Where the attempt will show") });

export function webhookRoutes(outbox: Outbox, outbound: Outbound, vault: Vault): EndpointGroup {
  const queued = (webhookId: string, messageId: string): { status: 202; body: z.infer<typeof Queued> } => {
    return { status: 202, body: { messageId, url: `/v1/webhooks/${webhookId}/deliveries` } };
  };

  return {
    tag: "Webhooks",
    description: "Being told when something happens to an agent.",
    endpoints: [
      createWebhookRoute(outbound, vault),
      endpoint({
        operationId: "listWebhooks",
        method: "get",
        path: "/webhooks",
        summary: "This account's webhooks, with their last deliveries",
        access: "key",
        query: z.object(PAGE_QUERY),
        replies: { 200: z.object({ webhooks: z.array(WebhookWithDeliveries), nextCursor: NextCursor }) },
        async handle({ db, caller, query: { cursor, limit } }) {
          const rows = await db
            .select()
            .from(webhook)
            .where(and(eq(webhook.accountId, caller.accountId), gt(webhook.position, readCursor(cursor, z.int()) ?? 0)))
            .orderBy(asc(webhook.position))
            .limit(limit + 1);
          const { items, nextCursor } = toPage(rows, limit, ({ position }) => position);
          const webhooks = await Promise.all(items.map((row) => showWithDeliveries(db, row)));
          return ok({ webhooks, nextCursor });
        },
      }),
      endpoint({
        ...ofOne,
        operationId: "getWebhook",
        method: "get",
        path: "/webhooks/{id}",
        summary: "One webhook",
        replies: { 200: z.object({ webhook: Webhook }) },
        handle: async ({ db, caller, params }) => ok({ webhook: showWebhook(await requireOwn(db, caller, params.id)) }),
      }),
      endpoint({
        ...ofOne,
        operationId: "listDeliveries",
        method: "get",
        path: "/webhooks/{id}/deliveries",
        summary: "A webhook's attempts of the last 30 days, newest first",
        query: z.object(PAGE_QUERY),
        replies: { 200: z.object({ deliveries: z.array(Delivery), nextCursor: NextCursor }) },
        async handle({ db, caller, params, query }) {
          const { items, nextCursor } = await listDeliveries(db, (await requireOwn(db, caller, params.id)).id, query);
          return ok({ deliveries: items, nextCursor });
        },
      }),
      endpoint({
        ...ofOne,
        operationId: "updateWebhook",
        method: "patch",
        path: "/webhooks/{id}",
        summary: "Disable or enable a webhook",
        description: "What happens while it is disabled is not sent later.",
        body: z.object({ enabled: z.boolean() }),
        replies: { 200: z.object({ webhook: Webhook }) },
        touches: (_reply, { params, body }) => ({ type: "webhook", id: params.id, result: body }),
        handle: ({ db, caller, params, body }) =>
          db.transaction(async (tx) => {
            const { id } = await requireOwn(tx, caller, params.id);
            return ok({
              webhook: showWebhook(
                only(
                  await tx
                    .update(webhook)
                    .set({ ...body, deadSince: null })
                    .where(eq(webhook.id, id))
                    .returning(),
                ),
              ),
            });
          }),
      }),
      endpoint({
        ...ofOne,
        operationId: "deleteWebhook",
        method: "delete",
        path: "/webhooks/{id}",
        summary: "Delete a webhook with its history",
        replies: { 200: z.object({ deleted: z.boolean() }) },
        touches: (_reply, { params }) => ({ type: "webhook", id: params.id }),
        async handle({ db, caller, params }) {
          // In one statement: two deletions that each first shared the row's lock would deadlock.
          if ((await db.delete(webhook).where(isOwn(caller, params.id))).rowCount === 0) throw notFound(params.id);
          return ok({ deleted: true });
        },
      }),
      endpoint({
        ...ofOne,
        operationId: "testWebhook",
        method: "post",
        path: "/webhooks/{id}/test",
        summary: "Send a message of the type webhook.test",
        replies: { 202: Queued },
        problems: [402, 404],
        touches: (_reply, { params }) => ({ type: "webhook", id: params.id }),
        handle: ({ db, caller, params, now }) =>
          db.transaction(async (tx) => {
            const to = await requireSendable(tx, caller, params.id);
            const scores = { previousScore: NEUTRAL_SCORE, score: NEUTRAL_SCORE };
            const test = composeMessage(to, { type: "webhook.test", agentId: "agent:test", scores }, now);
            await outbox.post(tx, [test]);
            return queued(to.id, test.id);
          }),
      }),
      endpoint({
        ...ofOne,
        operationId: "redeliverMessage",
        method: "post",
        path: "/webhooks/{id}/messages/{messageId}/redeliver",
        summary: "Send a message again now, with the same body and webhook-id",
        params: z.object({ id: PublicId, messageId: PublicId }),
        replies: { 202: Queued },
        problems: [402, 404],
        touches: (_reply, { params }) => ({ type: "webhook", id: params.id }),
        handle: ({ db, caller, params }) =>
          db.transaction(async (tx) => {
            const to = await requireSendable(tx, caller, params.id);
            const [again] = await tx
              .update(message)
              .set({ turn: sql`${message.turn} + 1` })
              .where(and(eq(message.id, params.messageId), eq(message.webhookId, to.id)))
              .returning();
            if (!again)
              throw new Problem(
                404,
                "message_not_found",
                `This webhook has no message ${params.messageId} from the last 30 days`,
              );
            await outbox.schedule(tx, again, 0);
            return queued(to.id, again.id);
          }),
      }),
    ],
  };
}

function isOwn(caller: Caller, id: string): SQL | undefined {
  return and(eq(webhook.id, id), caller.isAdmin ? undefined : eq(webhook.accountId, caller.accountId));
}

function notFound(id: string): Problem {
  return new Problem(404, "webhook_not_found", `This account has no webhook ${id}`);
}

/** In a transaction, the webhook cannot be deleted before that ends. */
async function requireOwn(db: Db, caller: Caller, id: string): Promise<WebhookRow> {
  const [row] = await db.select().from(webhook).where(isOwn(caller, id)).for("key share");
  if (!row) throw notFound(id);
  return row;
}

async function requireSendable(tx: Db, caller: Caller, id: string): Promise<WebhookRow> {
  const row = await requireOwn(tx, caller, id);
  requireFeature(caller, "webhooks");
  if (!row.enabled) throw new Problem(409, "webhook_disabled", "The webhook is disabled. Enable it first.");
  return row;
}
