import { z } from "@hono/zod-openapi";
import { and, desc, eq, sql } from "drizzle-orm";
import { VERDICT_LEVELS } from "../../sdk/src/enums.ts";
import {
  dollarsOf,
  type Endpoint,
  endpoint,
  eqIfGiven,
  invalidField,
  listed,
  NextCursor,
  ok,
  PAGE_QUERY,
  readCursor,
  Time,
  toPage,
  Usd,
} from "../core/index.ts";
import type { Bookkeeper } from "./bookkeeper.ts";
import { isEvmWallet, SellerName } from "./fields.ts";
import { changePolicy, MOST_SELLER_LIMITS, policyOf } from "./policy.ts";
import { timeCursor } from "./read.ts";
import { limitOf } from "./rules/decide.ts";
import { earnedBy, endPause, pauseOf, payeeKeyOf } from "./rules/payee.ts";
import { ownLimitOf, type Policy } from "./rules/policy.ts";
import { type Payee, payee } from "./tables.ts";

const Seller = z
  .object({
    seller: z.string(),
    verdict: z.enum(VERDICT_LEVELS).describe("Its verdict when a payment to it was last asked for"),
    limitUsd: z.number().describe("By that verdict, and for a wallet that has delivered there"),
    ownLimitUsd: z.number().nullable().describe("If you have set its limit yourself"),
    earnedUsd: z.number().describe("Half of what it delivered in the last 90 days, less what was lost"),
    openUsd: z.number(),
    deliveredUsd: z.number().describe("This and the next four are of all time"),
    lostUsd: z.number().describe("With what is unconfirmed"),
    payments: z.int().describe("Those that were allowed"),
    deliveries: z.int(),
    losses: z.int(),
    pausedUntil: Time.nullable().describe("For its own losses. Those of a wallet that it names can pause it too."),
    lastAskedAt: Time,
  })
  .openapi("Seller");

function showSeller(one: Payee, policy: Policy, now: Date): z.infer<typeof Seller> {
  const { name: seller, level: verdict, payments, deliveries, losses } = one;
  return {
    ...{ seller, verdict, limitUsd: dollarsOf(limitOf(policy, one, verdict, null, now).limit) },
    ...{ ownLimitUsd: dollarsOf(ownLimitOf(policy, seller) ?? null), earnedUsd: dollarsOf(earnedBy(one, now)) },
    ...{ openUsd: dollarsOf(one.open), deliveredUsd: dollarsOf(one.delivered), lostUsd: dollarsOf(one.lost) },
    ...{ payments, deliveries, losses, pausedUntil: pauseOf(one, now)?.toISOString() ?? null },
    lastAskedAt: one.lastAskedAt.toISOString(),
  };
}

export function sellerRoutes(bookkeeper: Bookkeeper): Endpoint[] {
  return [
    endpoint({
      operationId: "listSellers",
      method: "get",
      path: "/payments/sellers",
      summary: "Each seller with its sums, limit and pause, the latest first",
      access: "key",
      query: z.object({ seller: SellerName.optional(), ...PAGE_QUERY }),
      replies: { 200: z.object({ sellers: z.array(Seller), nextCursor: NextCursor }) },
      async handle({ db, caller: { accountId }, query: { seller, cursor, limit }, now }) {
        const last = readCursor(cursor, timeCursor(z.guid()));
        await bookkeeper.catchUp(db, accountId, now);
        const filters = [
          eq(payee.accountId, accountId),
          sql`kind = 'seller'`,
          eqIfGiven(payee.key, seller && payeeKeyOf({ kind: "seller", name: seller })),
          last && sql`(last_asked_at, key) < (${new Date(last[0])}, ${last[1]})`,
        ];
        const rows = await db
          .select()
          .from(payee)
          .where(and(...filters))
          .orderBy(desc(payee.lastAskedAt), desc(payee.key))
          .limit(limit + 1);
        const [page, policy] = [
          toPage(rows, limit, (row) => [row.lastAskedAt.getTime(), row.key]),
          await policyOf(db, accountId),
        ];
        return listed("sellers", page, (row) => showSeller(row, policy, now));
      },
    }),
    endpoint({
      operationId: "changeSeller",
      method: "post",
      path: "/payments/sellers",
      summary: "End a seller's pause, or set its limit yourself",
      access: "key",
      body: z
        .strictObject({
          seller: SellerName,
          paused: z
            .literal(false, "A pause can only be ended. To hold a seller's payments, give it a limit of 0")
            .optional()
            .describe("False ends its pause, also one that it has from a wallet"),
          limitUsd: Usd.nullable()
            .optional()
            .describe(
              "It replaces the earned limit, and lies outside the daily risk. Null goes back to the earned one.",
            ),
        })
        .refine(({ paused, limitUsd }) => paused !== undefined || limitUsd !== undefined, "Give paused or limitUsd"),
      replies: { 200: z.object({ seller: Seller }) },
      handle({ db, caller: { accountId }, body: { seller, paused, limitUsd: limit }, now }) {
        const parties = {
          accountId,
          seller,
          wallet: isEvmWallet(seller) || seller.startsWith("did:pkh:") ? seller : null,
        };
        return bookkeeper.change(db, accountId, now, { parties: [parties] }, async (books) => {
          const [payees, { seenAt }] = [books.payees(parties), books.buyer(accountId)];
          for (const one of paused === false ? (payees as Payee[]) : [])
            endPause(Object.assign(one, { resumedAt: seenAt }));
          let policy = books.policy(accountId);
          if (limit !== undefined) {
            const sellerLimits = policy.sellerLimits.filter((one) => one.seller !== seller);
            if (limit !== null && sellerLimits.push({ seller, limit }) > MOST_SELLER_LIMITS)
              throw invalidField("limitUsd", `At most ${MOST_SELLER_LIMITS} sellers can have a limit of their own`);
            policy = await changePolicy(books.tx, accountId, { sellerLimits });
          }
          return ok({ seller: showSeller(payees[0], policy, seenAt) });
        });
      },
    }),
  ];
}
