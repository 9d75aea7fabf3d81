// The buyer of the payments demo. It takes the steps that `payingFetch` takes, with the REST client alone.
import { createClient, type RegistryClient } from "../../sdk/src/rest/client.ts";
import { type Demand, openShop, PAYMENT_HEADER, RECEIPT_HEADER, type Seller, SELLERS, type Shop } from "./sellers.ts";

export interface Purchase {
  paymentId: string;
  amountUsd: number;
  fate: "delivered" | "lost" | "stopped" | "held";
  /** The registry's gravest reason. */
  reason: { code: string; text: string };
}

export interface Visit extends Pick<Seller, "name" | "conduct"> {
  purchases: Purchase[];
  takenUsd: number;
}

export interface Played {
  url: string;
  /** The account's full key, which can approve. */
  ownerKey: string;
  visits: Visit[];
}

/** Each play opens an account of its own, so that the last one's pauses and limits do not change it. */
export async function playPayments(admin: RegistryClient, url: string): Promise<Played> {
  const account = { name: "Demo buyer", plan: "starter", weight: 0 } as const;
  const { apiKey: ownerKey } = await admin.createAccount({ body: account });
  const owner = createClient({ url, apiKey: ownerKey });
  const { apiKey } = await owner.createPayKey({ body: { name: "Demo shopper", scope: "pay" } });
  const [shopper, visits] = [createClient({ url, apiKey }), [] as Visit[]];
  // All are open at once, so that no two get the same port and pass for one seller.
  const shops = await Promise.all(SELLERS.map(openShop));
  try {
    for (const shop of shops) visits.push(await visit(shopper, shop));
  } finally {
    for (const shop of shops) shop.close();
  }
  return { url, ownerKey, visits };
}

async function visit(api: RegistryClient, shop: Shop): Promise<Visit> {
  const [{ seller }, purchases] = [shop, [] as Purchase[]];
  for (const [path, { calls }] of Object.entries(seller.goods))
    for (let call = 0; call < calls; call++) purchases.push(await buy(api, shop.url + path));
  return { name: seller.name, conduct: seller.conduct, purchases, takenUsd: shop.takenUsd() };
}

async function buy(api: RegistryClient, url: string): Promise<Purchase> {
  const { wallet, amountUsd } = (await (await fetch(url)).json()) as Demand;
  const { payment, decision, reasons } = await api.askPayment({ body: { url, wallet, amountUsd } });
  const asked = { paymentId: payment.id, amountUsd, reason: reasons[0] as Purchase["reason"] };
  if (decision !== "allow") return { ...asked, fate: decision === "review" ? "held" : "stopped" };

  const { ok, status: httpStatus, headers } = await fetch(url, { headers: { [PAYMENT_HEADER]: String(amountUsd) } });
  const body = {
    result: ok ? "delivered" : "failed",
    charged: headers.has(RECEIPT_HEADER) || undefined,
    httpStatus,
  } as const;
  const ended = await api.endPayment({ path: { id: payment.id }, body });
  return { ...asked, fate: ended.payment.status === "delivered" ? "delivered" : "lost" };
}
