import { z } from "@hono/zod-openapi";
import { eq } from "drizzle-orm";
import { requireFeature } from "../accounts/index.ts";
import {
  AgentId,
  anyCase,
  created,
  type Endpoint,
  endpoint,
  invalidField,
  keyOf,
  lockUntilCommit,
  newId,
  NOTICE_TYPES,
  only,
  type Outbound,
  Problem,
  RefusedUrlError,
  type Vault,
} from "../core/index.ts";
import { showWebhook, Webhook } from "./present.ts";
import { isUsableSecret, newWebhookSecret } from "./signing.ts";
import { watchedAgent, webhook } from "./tables.ts";

const MAX_WEBHOOKS = 50;

const distinct = <Item>(items: Item[]): Item[] => [...new Set(items)];

const NewWebhook = z
  .object({
    url: z.string().trim().max(2048).openapi({ example: "https://example.com/hooks/trust" }),
    threshold: z
      .number()
      .min(0)
      .max(100)
      .optional()
      .describe("score.dropped fires when a score goes from above this to this or below"),
    secret: z
      .string()
      .min(1)
      .max(256)
      .refine(isUsableSecret, "What follows whsec_ must be base64")
      .optional()
      .describe("One is made if left out"),
    events: z.array(anyCase(NOTICE_TYPES)).min(1).max(20).default(["score.dropped"]).transform(distinct),
    agentIds: z
      .array(AgentId)
      .min(1)
      .max(1000)
      .transform(distinct)
      .optional()
      .describe("Every agent that this account has written about, if left out"),
  })
  .refine(({ events, threshold }) => threshold !== undefined || !events.includes("score.dropped"), {
    path: ["threshold"],
    message: "Required for score.dropped",
  });

export function createWebhookRoute(outbound: Outbound, vault: Vault): Endpoint {
  return endpoint({
    operationId: "createWebhook",
    method: "post",
    path: "/webhooks",
    summary: "Ask to be told when trust drops, and of other changes",
    description: `Not on the free plan. At most ${MAX_WEBHOOKS} an account.`,
    access: "key",
    body: NewWebhook,
    replies: {
      201: z.object({
        webhook: Webhook,
        secret: z.string().optional().describe("Only if it was made here, and only this once"),
      }),
    },
    problems: [402],
    touches: ({ body }) => ({ type: "webhook", id: body.webhook.id }),
    async handle({ db, caller, body: { secret: given, ...fields }, now }) {
      requireFeature(caller, "webhooks");
      try {
        outbound.checkUrl(fields.url);
      } catch (error) {
        throw error instanceof RefusedUrlError ? invalidField("url", error.message) : error;
      }
      const secret = given ?? newWebhookSecret();
      const values = {
        id: newId("wh"),
        accountId: caller.accountId,
        sealedSecret: vault.seal(secret),
        createdAt: now,
        ...fields,
      };

      return db.transaction(async (tx) => {
        await lockUntilCommit(tx, `webhooks of ${caller.accountId}`);
        if (!caller.isAdmin && (await tx.$count(webhook, eq(webhook.accountId, caller.accountId))) >= MAX_WEBHOOKS) {
          throw new Problem(
            409,
            "too_many_webhooks",
            `An account has at most ${MAX_WEBHOOKS} webhooks. Delete one first.`,
          );
        }
        const row = only(await tx.insert(webhook).values(values).returning());
        if (row.agentIds)
          await tx.insert(watchedAgent).values(row.agentIds.map((id) => ({ agentKey: keyOf(id), webhookId: row.id })));
        return created({ webhook: showWebhook(row), secret: given === undefined ? secret : undefined });
      });
    },
  });
}
