import { z } from "@hono/zod-openapi";
import { eq } from "drizzle-orm";
import {
  anyCase,
  created,
  type Endpoint,
  endpoint,
  listed,
  NextCursor,
  ok,
  PAGE_QUERY,
  pageOf,
  PublicId,
} from "../core/index.ts";
import { refuseAdminAccount, requireAccount } from "./accounts.ts";
import { issueKey, lockKey, revokeKey, rotateKey } from "./keys.ts";
import { Key, NewKey, Overlap, showKey } from "./schemas.ts";
import { apiKey, scopedKey } from "./tables.ts";

const common = { access: "admin", params: z.object({ id: PublicId }) } as const;

export const keyRoutes: Endpoint[] = [
  endpoint({
    ...common,
    operationId: "listKeys",
    method: "get",
    path: "/admin/accounts/{id}/keys",
    summary: "An account's keys, without their secrets",
    query: z.object({ scope: anyCase(["full", "pay"]).default("full"), ...PAGE_QUERY }),
    replies: { 200: z.object({ keys: z.array(Key), nextCursor: NextCursor }) },
    problems: [404],
    async handle({ db, params, query }) {
      await requireAccount(db, params.id);
      const table = query.scope === "full" ? apiKey : scopedKey;
      const where = [eq(table.accountId, params.id), query.scope === "pay" ? eq(scopedKey.scope, "pay") : undefined];
      const page = await pageOf(db.select().from(table), query, {
        by: [table.position, (row) => row.position],
        where,
        rising: true,
      });
      return listed("keys", page, showKey);
    },
  }),
  endpoint({
    ...common,
    operationId: "issueKey",
    method: "post",
    path: "/admin/accounts/{id}/keys",
    summary: "Issue another key for an account",
    replies: { 201: NewKey },
    problems: [404],
    touches: ({ body: { key } }) => ({ type: "account", id: key.accountId, result: { keyId: key.id } }),
    async handle({ db, params }) {
      refuseAdminAccount((await requireAccount(db, params.id)).id);
      const { row, secret } = await issueKey(db, params.id);
      return created({ key: showKey(row), apiKey: secret });
    },
  }),
  endpoint({
    ...common,
    operationId: "rotateKey",
    method: "post",
    path: "/admin/keys/{id}/rotate",
    summary: "Replace a key with a new one",
    body: Overlap,
    replies: { 201: NewKey },
    problems: [404],
    touches: ({ body }, { params }) => ({ type: "key", id: params.id, result: { keyId: body.key.id } }),
    async handle({ db, params, body, now }) {
      const oldEndsAt = new Date(now.getTime() + body.overlapSeconds * 1000);
      const { row, secret } = await rotateKey(db, await lockKey(db, params.id), oldEndsAt);
      return created({ key: showKey(row), apiKey: secret });
    },
  }),
  endpoint({
    ...common,
    operationId: "revokeKey",
    method: "delete",
    path: "/admin/keys/{id}",
    summary: "Revoke a key",
    replies: { 200: z.object({ key: Key }) },
    problems: [404],
    touches: ({ body }) => ({ type: "key", id: body.key.id }),
    async handle({ db, params, now }) {
      return ok({ key: showKey(await revokeKey(db, await lockKey(db, params.id), now)) });
    },
  }),
];
