import { z } from "@hono/zod-openapi";
import { and, desc, eq, lt } from "drizzle-orm";
import { type Db, NOTICE_TYPES, type Page, type PageQuery, readCursor, Time, toPage } from "../core/index.ts";
import { isSuccess } from "./rules.ts";
import { delivery, message, type Webhook as WebhookRow } from "./tables.ts";

export const Delivery = z
  .object({
    messageId: z.string().describe("The webhook-id header, the same in every attempt"),
    type: z.string(),
    sentAt: Time,
    agentId: z.string(),
    score: z.int(),
    status: z.int().describe("The receiver's HTTP status, or 0 if none came"),
    ok: z.boolean(),
    error: z.string().optional(),
    nextAttemptAt: Time.optional(),
  })
  .openapi("Delivery");

export const Webhook = z
  .object({
    id: z.string(),
    url: z.string(),
    threshold: z.number().nullable(),
    events: z.array(z.enum(NOTICE_TYPES)),
    agentIds: z.array(z.string()).nullable().describe("Null for every agent that the account has written about"),
    createdAt: Time,
    enabled: z.boolean(),
  })
  .openapi("Webhook");

export const WebhookWithDeliveries = Webhook.extend({
  deliveries: z.array(Delivery).describe("The last 20, newest first"),
});

export function showWebhook({
  id,
  url,
  threshold,
  events,
  agentIds,
  createdAt,
  enabled,
}: WebhookRow): z.infer<typeof Webhook> {
  return { id, url, threshold, events, agentIds, createdAt: createdAt.toISOString(), enabled };
}

export async function showWithDeliveries(db: Db, row: WebhookRow): Promise<z.infer<typeof WebhookWithDeliveries>> {
  return { ...showWebhook(row), deliveries: (await listDeliveries(db, row.id, { limit: 20 })).items };
}

export async function listDeliveries(
  db: Db,
  webhookId: string,
  { cursor, limit }: PageQuery,
): Promise<Page<z.infer<typeof Delivery>>> {
  const before = readCursor(cursor, z.int());
  const rows = await db
    .select({ delivery, about: { type: message.type, agentId: message.agentId, score: message.score } })
    .from(delivery)
    .innerJoin(message, eq(message.id, delivery.messageId))
    .where(and(eq(delivery.webhookId, webhookId), before === undefined ? undefined : lt(delivery.position, before)))
    .orderBy(desc(delivery.position))
    .limit(limit + 1);
  const page = toPage(rows, limit, (row) => row.delivery.position);
  const items = page.items.map(({ delivery: { messageId, sentAt, status, error, nextAttemptAt }, about }) => {
    return {
      messageId,
      ...about,
      sentAt: sentAt.toISOString(),
      status,
      ok: isSuccess(status),
      error: error ?? undefined,
      nextAttemptAt: nextAttemptAt?.toISOString(),
    };
  });
  return { ...page, items };
}
