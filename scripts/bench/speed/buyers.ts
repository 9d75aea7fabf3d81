import { sql } from "drizzle-orm";
import { buyer, payment } from "../../../api/payments/tables.ts";
import { createClient, type RegistryClient } from "../../../sdk/src/rest/client.ts";
import type { OffChainApp } from "../workbench.ts";
import { walletOf } from "./population.ts";

export const FEW_PAYMENTS = 100;
const [BUYERS, SELLERS, SELLERS_EACH, MANY_PAYMENTS, HISTORY_DAYS] = [200, 500, 10, 1_000_000, 30];
/** Out of reach, so that every payment is allowed and held, which is the most work. */
const POLICY = { newSellerUsd: 1e6, riskPerDayUsd: 1e6, perDayUsd: 1e6 };

export interface Buyer {
  key: string;
  sellers: { url: string; wallet: string }[];
}

export interface Buyers {
  small: Buyer[];
  large: Buyer;
}

/** A server that is not local refuses these hosts without looking them up, and remembers that they have no files. */
function sellerOf(index: number): Buyer["sellers"][number] {
  return { url: `https://shop-${index}.localhost/goods`, wallet: walletOf(-1 - index) };
}

/** Each buyer pays each of its sellers once through the API. The rest of its history is copies of those payments. */
export async function addBuyers(app: OffChainApp, limits: object): Promise<Buyers> {
  const clientOf = (apiKey: string): RegistryClient =>
    createClient({ url: "http://127.0.0.1", apiKey, fetch: async (sent) => app.router.request(sent) });
  async function add(index: number, payments: number): Promise<Buyer> {
    const fields = JSON.stringify({ name: `Buyer ${index}`, plan: "pro", limits });
    const made = await app.call<{ account: { id: string }; apiKey: string }>("POST", "/v1/admin/accounts", fields);
    const owner = clientOf(made.apiKey);
    await owner.setSpendingPolicy({ body: POLICY });
    const { apiKey: key } = await owner.createPayKey({ body: { name: "Shopper", scope: "pay" } });
    const api = clientOf(key);
    const sellers = Array.from({ length: SELLERS_EACH }, (_, own) => sellerOf((index * SELLERS_EACH + own) % SELLERS));
    await Promise.all(
      sellers.map(async (seller) => {
        const asked = await api.askPayment({ body: { ...seller, amountUsd: 0.01 } });
        await api.endPayment({ path: { id: asked.payment.id }, body: { result: "delivered" } });
      }),
    );
    await copyPayments(app, made.account.id, payments / SELLERS_EACH - 1);
    return { key, sellers };
  }
  const small: Buyer[] = [];
  while (small.length < BUYERS) small.push(await add(small.length, FEW_PAYMENTS));
  return { small, large: await add(BUYERS, MANY_PAYMENTS) };
}

/** Evenly over time, so that some leave the account's last 24 hours while it is measured. */
async function copyPayments({ db }: OffChainApp, accountId: string, copies: number): Promise<void> {
  const apart = (HISTORY_DAYS * 86_400) / (copies * SELLERS_EACH);
  const age = sql`(copy * ${SELLERS_EACH} - place) * ${apart}::float8 * interval '1 second'`;
  await db.execute(sql`
    insert into ${payment} select made.* from generate_series(${copies}::int, 1, -1) copy,
      (select p, row_number() over () - 1 as place from ${payment} p where account_id = ${accountId}) originals,
      jsonb_populate_record(p, jsonb_build_object(
        'id', (p).id || copy, 'asked_at', date_trunc('milliseconds', (p).asked_at - ${age}))) made`);
  await db.execute(sql`
    update ${buyer} b set (spent, spent_by_key, due_at) = (
      select sum(spent), jsonb_build_object(min(key_id), sum(spent)), min(asked_at) + interval '24 hours'
      from ${payment} where account_id = b.account_id and asked_at > b.window_start)
    where account_id = ${accountId}`);
}
