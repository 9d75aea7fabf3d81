import { z } from "@hono/zod-openapi";
import { and, eq, isNull } from "drizzle-orm";
import {
  anyCase,
  created,
  endpoint,
  type EndpointGroup,
  listed,
  lockUntilCommit,
  NextCursor,
  ok,
  PAGE_QUERY,
  pageOf,
  Problem,
  PublicId,
  Usd,
} from "../core/index.ts";
import type { Keyring } from "./keyring.ts";
import { issueKey, lockKey, revokeKey, rotateKey } from "./keys.ts";
import { Key, NewKey, Overlap, showKey } from "./schemas.ts";
import { scopedKey, type ScopedKeyRow } from "./tables.ts";

const MOST_PAY_KEYS = 1000;
const Cap = Usd.nullable().describe("The most that it may spend in 24 hours, in dollars. Null for no cap of its own.");

export function payKeyRoutes(keyring: Keyring): EndpointGroup {
  const ofOne = { access: "key", params: z.object({ id: PublicId }), problems: [404] as 404[] } as const;
  function afterCommit<Answer>(reply: Answer): Promise<Answer> {
    keyring.forget();
    return Promise.resolve(reply);
  }
  return {
    tag: "Payments",
    endpoints: [
      endpoint({
        operationId: "createPayKey",
        method: "post",
        path: "/keys",
        summary: "Make a key that can only pay",
        description:
          "Give it to the agent that spends, so that the agent cannot approve its own payments or change the policy.",
        access: "key",
        body: z.strictObject({
          name: z
            .string()
            .trim()
            .min(1)
            .max(100)
            .describe("Shown on each of its payments")
            .openapi({ example: "Shopper" }),
          scope: anyCase(["pay"]).describe("What it may do"),
          perDayUsd: Cap.default(null),
        }),
        replies: { 201: NewKey },
        handle: ({ db, caller: { accountId }, body: { name, scope, perDayUsd: perDay } }) =>
          db.transaction(async (tx) => {
            await lockUntilCommit(tx, `keys of ${accountId}`);
            const isLive = and(
              eq(scopedKey.accountId, accountId),
              eq(scopedKey.scope, scope),
              isNull(scopedKey.revokedAt),
            );
            if ((await tx.$count(scopedKey, isLive)) >= MOST_PAY_KEYS)
              throw new Problem(
                409,
                "too_many_keys",
                `An account has at most ${MOST_PAY_KEYS} pay keys. Revoke one first.`,
              );
            const { row, secret } = await issueKey(tx, accountId, { scope, name, perDay });
            return created({ key: showKey(row), apiKey: secret });
          }),
      }),
      endpoint({
        operationId: "listPayKeys",
        method: "get",
        path: "/keys",
        summary: "This account's pay keys, newest first",
        access: "key",
        query: z.object(PAGE_QUERY),
        replies: { 200: z.object({ keys: z.array(Key), nextCursor: NextCursor }) },
        async handle({ db, caller, query }) {
          const where = [eq(scopedKey.accountId, caller.accountId), eq(scopedKey.scope, "pay")];
          const page = await pageOf(db.select().from(scopedKey), query, {
            by: [scopedKey.position, (row) => row.position],
            where,
          });
          return listed("keys", page, showKey);
        },
      }),
      endpoint({
        ...ofOne,
        operationId: "capPayKey",
        method: "patch",
        path: "/keys/{id}",
        summary: "Change how much a pay key may spend in a day",
        body: z.object({ perDayUsd: Cap }),
        replies: { 200: z.object({ key: Key }) },
        handle: ({ db, caller, params, body: { perDayUsd: perDay } }) =>
          db.transaction(async (tx) => {
            const key = (await lockKey(tx, params.id, caller.accountId)) as ScopedKeyRow;
            // An older key of its line may still be overlapping with it.
            await tx
              .update(scopedKey)
              .set({ perDay })
              .where(and(eq(scopedKey.accountId, key.accountId), eq(scopedKey.lineId, key.lineId)));
            return ok({ key: showKey({ ...key, perDay }) });
          }),
        afterCommit,
      }),
      endpoint({
        ...ofOne,
        operationId: "rotatePayKey",
        method: "post",
        path: "/keys/{id}/rotate",
        summary: "Replace a pay key with one that has its name, cap, payments and spending",
        body: Overlap,
        replies: { 201: NewKey },
        handle: ({ db, caller, params, body, now }) =>
          db.transaction(async (tx) => {
            const oldEndsAt = new Date(now.getTime() + body.overlapSeconds * 1000);
            const { row, secret } = await rotateKey(tx, await lockKey(tx, params.id, caller.accountId), oldEndsAt);
            return created({ key: showKey(row), apiKey: secret });
          }),
        afterCommit,
      }),
      endpoint({
        ...ofOne,
        operationId: "revokePayKey",
        method: "delete",
        path: "/keys/{id}",
        summary: "Revoke a pay key",
        replies: { 200: z.object({ key: Key }) },
        handle: ({ db, caller, params, now }) =>
          db.transaction(async (tx) =>
            ok({ key: showKey(await revokeKey(tx, await lockKey(tx, params.id, caller.accountId), now)) }),
          ),
        afterCommit,
      }),
    ],
  };
}
