import { z } from "@hono/zod-openapi";
import { sql } from "drizzle-orm";
import { VERDICT_LEVELS } from "../../sdk/src/enums.ts";
import {
  batched,
  type Db,
  dollarsOf,
  type Endpoint,
  invalidField,
  endpoint,
  ok,
  only,
  prepared,
  Usd,
} from "../core/index.ts";
import { MinVerdict } from "../trust/index.ts";
import { Account, Network, SellerName, tokenOf } from "./fields.ts";
import { DEFAULT_POLICY, type Policy } from "./rules/policy.ts";
import { spendingPolicy } from "./tables.ts";

const MOST_PRICES = 100;
export const MOST_SELLER_LIMITS = 1000;

const MEANINGS = {
  newSellerUsd: "The limit that a seller starts with. 1 at first.",
  goodSellerUsd: "The same for a seller whose verdict is good. 20 at first.",
  riskPerDayUsd: "The most that may be at risk or lost in 24 hours, beyond what sellers have earned. 25 at first.",
  perDayUsd: "The most that may be spent in 24 hours. 100 at first.",
  shareOutcomes: "Whether how your payments went counts in sellers' public reliability. No amounts are shared.",
  applyToPreflight: "Whether the preflight is to be as strict as a payment would be",
  minVerdict: "Sellers below it are blocked. Null for none.",
  prices: "For tokens that are no known dollar tokens",
  sellerLimits:
    "Limits that you set yourself. Each replaces the earned one, lies outside the daily risk, and overrides `poor` and `minVerdict`.",
};

function fieldsOf<
  Amount extends z.ZodType,
  Level extends z.ZodType,
  Prices extends z.ZodType,
  Limits extends z.ZodType,
>(
  amount: Amount,
  others: { minVerdict: Level; prices: Prices; sellerLimits: Limits },
): Record<"newSellerUsd" | "goodSellerUsd" | "riskPerDayUsd" | "perDayUsd", Amount> &
  Record<"shareOutcomes" | "applyToPreflight", z.ZodBoolean> &
  typeof others {
  const [flag, amounts] = [
    z.boolean(),
    { newSellerUsd: amount, goodSellerUsd: amount, riskPerDayUsd: amount, perDayUsd: amount },
  ];
  const fields = { ...amounts, shareOutcomes: flag, applyToPreflight: flag, ...others };
  for (const [name, meaning] of Object.entries(MEANINGS))
    Object.assign(fields, { [name]: fields[name as keyof typeof MEANINGS].describe(meaning) });
  return fields;
}

const PRICE = { decimals: z.int().min(0).max(36).describe("Of the token") };

const ShownPolicy = z
  .object(
    fieldsOf(z.number(), {
      minVerdict: z.enum(VERDICT_LEVELS).nullable(),
      prices: z.array(
        z.object({ network: z.string(), asset: z.string(), ...PRICE, usd: z.number().describe("Of one whole token") }),
      ),
      sellerLimits: z.array(z.object({ seller: z.string(), limitUsd: z.number() })),
    }),
  )
  .openapi("SpendingPolicy");

// A misspelt limit that was ignored would leave more at risk than was meant.
const Changes = z
  .strictObject(
    fieldsOf(Usd, {
      minVerdict: MinVerdict.nullable(),
      prices: z
        .array(
          z.strictObject({
            network: Network,
            asset: Account.describe("The token's address"),
            ...PRICE,
            usd: Usd.describe("Of one whole token"),
          }),
        )
        .max(MOST_PRICES),
      sellerLimits: z
        .array(z.strictObject({ seller: SellerName, limitUsd: Usd }))
        .max(MOST_SELLER_LIMITS)
        .refine((all) => new Set(all.map(({ seller }) => seller)).size === all.length, "A seller is given twice"),
    }),
  )
  .partial();

function showPolicy({
  newSeller,
  goodSeller,
  riskPerDay,
  perDay,
  prices,
  sellerLimits,
  ...rest
}: Policy): z.infer<typeof ShownPolicy> {
  return {
    ...{ newSellerUsd: dollarsOf(newSeller), goodSellerUsd: dollarsOf(goodSeller) },
    ...{ riskPerDayUsd: dollarsOf(riskPerDay), perDayUsd: dollarsOf(perDay), ...rest },
    prices: prices.map(({ price, ...token }) => ({ ...token, usd: dollarsOf(price) })),
    sellerLimits: sellerLimits.map(({ seller, limit }) => ({ seller, limitUsd: dollarsOf(limit) })),
  };
}

const policiesQuery = prepared((db) =>
  db
    .select()
    .from(spendingPolicy)
    .where(sql`account_id = any(${sql.placeholder("ids")})`)
    .prepare("spending_policies"),
);

export const policyOf: (db: Db, accountId: string) => Promise<Policy> = batched(async (db, ids) => {
  const rows = await policiesQuery(db).execute({ ids });
  return ids.map((id) => ({ ...DEFAULT_POLICY, ...rows.find(({ accountId }) => accountId === id)?.fields }));
});

/** Fields that are undefined stay as they are. */
export async function changePolicy(db: Db, accountId: string, fields: Partial<Policy>): Promise<Policy> {
  const merged = { fields: sql`${spendingPolicy.fields} || excluded.fields` };
  const storing = db
    .insert(spendingPolicy)
    .values({ accountId, fields })
    .onConflictDoUpdate({ target: spendingPolicy.accountId, set: merged });
  return { ...DEFAULT_POLICY, ...only(await storing.returning()).fields };
}

export const policyRoutes: Endpoint[] = [
  endpoint({
    operationId: "getSpendingPolicy",
    method: "get",
    path: "/spending-policy",
    summary: "How much this account is willing to risk and spend",
    access: "key",
    replies: { 200: ShownPolicy },
    handle: async ({ db, caller }) => ok(showPolicy(await policyOf(db, caller.accountId))),
  }),
  endpoint({
    operationId: "setSpendingPolicy",
    method: "put",
    path: "/spending-policy",
    summary: "Change the spending policy",
    description: "It changes the fields that it names. A list is replaced as a whole.",
    access: "key",
    body: Changes,
    replies: { 200: ShownPolicy },
    async handle({ db, caller, body }) {
      const {
        newSellerUsd: newSeller,
        goodSellerUsd: goodSeller,
        riskPerDayUsd: riskPerDay,
        perDayUsd: perDay,
        ...rest
      } = body;
      const prices = body.prices?.map(({ usd: price, decimals, asset, network }) => ({
        ...tokenOf(asset, network, "prices"),
        decimals,
        price,
      }));
      if (prices && new Set(prices.map(({ network, asset }) => network + asset)).size < prices.length)
        throw invalidField("prices", "A token is given twice");
      const sellerLimits = body.sellerLimits?.map(({ seller, limitUsd: limit }) => ({ seller, limit }));
      const fields = { ...rest, newSeller, goodSeller, riskPerDay, perDay, prices, sellerLimits };
      return ok(showPolicy(await changePolicy(db, caller.accountId, fields)));
    },
  }),
];
