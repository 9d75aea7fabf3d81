import { z } from "@hono/zod-openapi";
import { and, asc, eq, gt } from "drizzle-orm";
import {
  created,
  type Db,
  type Endpoint,
  endpoint,
  NextCursor,
  ok,
  only,
  PAGE_QUERY,
  Problem,
  PublicId,
  readCursor,
  toPage,
} from "../core/index.ts";
import { issueKey, refuseAdminAccount, requireAccount } from "./accounts.ts";
import { Key, NewKey, showKey } from "./schemas.ts";
import { apiKey, type KeyRow } from "./tables.ts";

const common = { access: "admin", params: z.object({ id: PublicId }) } as const;

export const keyRoutes: Endpoint[] = [
  endpoint({
    ...common,
    operationId: "listKeys",
    method: "get",
    path: "/admin/accounts/{id}/keys",
    summary: "An account's keys, without their secrets",
    query: z.object(PAGE_QUERY),
    replies: { 200: z.object({ keys: z.array(Key), nextCursor: NextCursor }) },
    problems: [404],
    async handle({ db, params, query: { cursor, limit } }) {
      await requireAccount(db, params.id);
      const rows = await db
        .select()
        .from(apiKey)
        .where(and(eq(apiKey.accountId, params.id), gt(apiKey.position, readCursor(cursor, z.int()) ?? 0)))
        .orderBy(asc(apiKey.position))
        .limit(limit + 1);
      const { items, nextCursor } = toPage(rows, limit, ({ position }) => position);
      return ok({ keys: items.map(showKey), nextCursor });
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
    audited: ({ body }) => ({ keyId: body.key.id }),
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
    body: z.object({
      overlapSeconds: z.int().min(0).max(604_800).default(0).describe("How long the old key goes on working"),
    }),
    replies: { 201: NewKey },
    problems: [404],
    audited: ({ body }) => ({ keyId: body.key.id }),
    async handle({ db, params, body, now }) {
      const old = await lockKey(db, params.id);
      if (old.revokedAt)
        throw new Problem(409, "key_revoked", `${old.id} is already revoked or rotated. Issue a new key instead.`);
      await endKey(db, old, new Date(now.getTime() + body.overlapSeconds * 1000));
      const { row, secret } = await issueKey(db, old.accountId);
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
    async handle({ db, params, now }) {
      const key = await lockKey(db, params.id);
      return ok({ key: showKey(key.revokedAt && key.revokedAt <= now ? key : await endKey(db, key, now)) });
    },
  }),
];

async function lockKey(tx: Db, id: string): Promise<KeyRow> {
  const [key] = await tx.select().from(apiKey).where(eq(apiKey.id, id)).for("update");
  if (!key) throw new Problem(404, "key_not_found", "There is no key with this id. Give its id, not the key itself.");
  refuseAdminAccount(key.accountId);
  return key;
}

async function endKey(tx: Db, key: KeyRow, revokedAt: Date): Promise<KeyRow> {
  return only(await tx.update(apiKey).set({ revokedAt }).where(eq(apiKey.id, key.id)).returning());
}
