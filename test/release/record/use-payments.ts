import { eventually } from "../../support/eventually.ts";

const [FAITHFUL, FAITHLESS] = ["3", "4"].map((digit) => `0x${digit.repeat(40)}`);

/** Leaves payments that are delivered, lost, open and waiting for a person. Gives the requests that read them back. */
export async function usePayments(as, apiKey: string, shopUrl: string) {
  const buyer = as(apiKey);
  await buyer("PUT", "/v1/spending-policy", { newSellerUsd: 2, shareOutcomes: true });
  const { apiKey: payKey } = await buyer("POST", "/v1/keys", { name: "Shopper", scope: "pay", perDayUsd: 50 });
  const shopper = as(payKey);
  async function pay(seller, amountUsd, outcome?) {
    const { payment } = await shopper("POST", "/v1/payments", { ...seller, amountUsd });
    if (outcome) await shopper("POST", `/v1/payments/${payment.id}/outcome`, outcome);
    return payment.id;
  }
  await pay({ url: shopUrl, wallet: FAITHFUL }, 0.5, { result: "delivered" });
  await pay({ wallet: FAITHLESS }, 1, { result: "failed", charged: true });
  await pay({ wallet: FAITHFUL }, 0.25);
  const waiting = await pay({ url: shopUrl }, 30);
  const verdictPath = `/v1/verdict?url=${encodeURIComponent(shopUrl)}`;
  await eventually(async () => (await buyer("GET", verdictPath)).reliability.good > 0);

  const paths = ["/v1/payments", "/v1/payments/sellers", "/v1/spending", "/v1/spending-policy", "/v1/keys"];
  return [...paths.map((path) => ({ path, key: apiKey })), { path: `/v1/payments/${waiting}`, key: payKey }];
}
