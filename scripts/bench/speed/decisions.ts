import { randomUUID } from "node:crypto";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { x402Client } from "@x402/core/client";
import { ExactEvmScheme } from "@x402/evm/exact/client";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { payingFetch } from "../../../sdk/src/http/x402.ts";
import { seededRandom } from "../random.ts";
import { compareLatency, type Site } from "./api.ts";
import { type Buyer, type Buyers, FEW_PAYMENTS } from "./buyers.ts";
import type { Sent, Target } from "./load.ts";
import { report } from "../budget.ts";

const CENT = { network: "eip155:8453", asset: "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913", amount: "10000" } as const;
const random = seededRandom(6);
const anyOf = <Item>(items: Item[]): Item => items[Math.floor(random() * items.length)] as Item;

/** As `payingFetch` sends it. */
function decisionOf({ key, sellers }: Buyer): Sent {
  return {
    path: "/v1/payments",
    body: { ...anyOf(sellers), ...CENT },
    headers: { "x-api-key": key, "idempotency-key": randomUUID() },
    mustHave: '"decision":"allow"',
  };
}

export const anyDecision = ({ small }: Buyers): Sent => decisionOf(anyOf(small));

/** It must come before the throughput, which gives the small accounts more payments. */
export async function measureDecisions(site: Site, { small, large }: Buyers): Promise<void> {
  let sent = 0;
  // Each decision is one more payment, so a small account gives way to the next before its payments have doubled.
  const nextSmall = (): Buyer => small[Math.floor(sent++ / FEW_PAYMENTS)] as Buyer;
  const asking = (buyer: () => Buyer): Target => ({ ...site, next: () => decisionOf(buyer()) });
  await compareLatency("Decision, 1,000,000 payments against 100", 1.2, [asking(() => large), asking(nextSmall)], 1);
  report("Decision, round trips from the SDK", await roundTripsBeforeSigning(site, large), { atMost: 1 });
}

async function roundTripsBeforeSigning({ server }: Site, { key: apiKey, sellers }: Buyer): Promise<number> {
  const { url, wallet: payTo } = anyOf(sellers);
  const offer = { ...CENT, scheme: "exact", payTo, maxTimeoutSeconds: 60, extra: { name: "USD Coin", version: "2" } };
  const demand = { "payment-required": btoa(JSON.stringify({ x402Version: 2, accepts: [offer] })) };
  let [requests, beforeSigning] = [0, NaN];
  // The seller is a function, so every request that leaves this process is one to the registry.
  const seller: typeof fetch = (input, init) => {
    const isPaid = new Request(input, init).headers.has("payment-signature");
    if (isPaid) beforeSigning = requests;
    return Promise.resolve(isPaid ? new Response("Goods") : new Response(null, { status: 402, headers: demand }));
  };
  const client = new x402Client().register("eip155:*", new ExactEvmScheme(privateKeyToAccount(generatePrivateKey())));
  const buy = payingFetch(client, { registryUrl: server.url, apiKey, fetch: seller, onWarning: () => undefined });
  const count = (): number => requests++;
  subscribe("undici:request:create", count);
  await (await buy(url)).text();
  unsubscribe("undici:request:create", count);
  await buy.flush();
  if (!(beforeSigning > 0)) throw new Error("The SDK's requests were not seen");
  return beforeSigning;
}
