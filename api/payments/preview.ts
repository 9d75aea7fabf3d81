// What a payment would get, for a check that holds nothing.
import { sql } from "drizzle-orm";
import {
  batched,
  type Call,
  type Db,
  fromJson,
  type JsonObject,
  microsOf,
  prepared,
  walletNamed,
} from "../core/index.ts";
import type { Found, Subject } from "../trust/index.ts";
import type { Bookkeeper } from "./bookkeeper.ts";
import { sellerAt, sellerNamed } from "./fields.ts";
import { decide, type Ruling } from "./rules/decide.ts";
import { newPayee, type PayeeName, payeeKeyOf } from "./rules/payee.ts";
import { DEFAULT_POLICY, type Policy } from "./rules/policy.ts";
import { buyer, payee, spendingPolicy } from "./tables.ts";
import type { Vetter } from "./vetting.ts";

/** `applies` if the account wants its preflights to be as strict as its payments. */
export type Preview = (
  call: Pick<Call<"key">, "db" | "caller" | "now">,
  asked: Subject & { amountUsd: number },
  finding: Promise<Found>,
) => Promise<Ruling & { applies: boolean }>;

const rowsQuery = prepared((db) =>
  db
    .select({
      fields: sql<Partial<Policy> | null>`(select fields from ${spendingPolicy} where account_id = asked.account)`,
      own: sql<JsonObject | null>`(select to_json(b) from ${buyer} b where account_id = asked.account)`,
      seller: sql<JsonObject | null>`(select to_json(p) from ${payee} p where account_id = asked.account and key = asked.seller)`,
    })
    .from(
      sql`unnest(${sql.placeholder("accounts")}::text[], ${sql.placeholder("keys")}::uuid[]) with ordinality asked(account, seller, place)`,
    )
    .orderBy(sql`place`)
    .prepare("payment_previews"),
);

const readRowsOf = batched((db: Db, names: PayeeName[]) =>
  rowsQuery(db).execute({ accounts: names.map(({ accountId }) => accountId), keys: names.map(payeeKeyOf) }),
);

export function previewing(vetter: Vetter, bookkeeper: Bookkeeper): Preview {
  return async ({ db, caller: { accountId }, now }, { url, wallet, agentId, amountUsd }, finding) => {
    const name = url === undefined ? (walletNamed(wallet ?? "") ?? sellerNamed(agentId ?? "")) : sellerAt(url);
    const named = { accountId, kind: "seller", name } as const;
    const [first, found] = await Promise.all([readRowsOf(db, named), finding]);
    const policy = { ...DEFAULT_POLICY, ...first.fields };
    // The limit follows time only through what is open.
    const isDue = first.own !== null && Number(fromJson(buyer, first.own).dueAt ?? Infinity) <= now.getTime();
    const isOutdated = isDue && (policy.applyToPreflight || Number(first.seller?.open) > 0);
    const { own, seller } = isOutdated
      ? await bookkeeper.catchUp(db, accountId, now).then(() => readRowsOf(db, named))
      : first;
    const situation = {
      policy,
      payKey: undefined,
      wallet: undefined,
      amount: microsOf(amountUsd),
      buyer: own ? fromJson(buyer, own) : { spent: 0, atRisk: 0, spentByKey: {} },
      seller: seller ? fromJson(payee, seller) : newPayee(named, now),
      vetting: await vetter.of(db, found, name, url !== undefined),
    };
    return { ...decide(situation, now), applies: policy.applyToPreflight };
  };
}
