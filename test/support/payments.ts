import { answered, client, newAccount, unique } from "./http.ts";
import { stack } from "./stack.ts";

export const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
export const USDC = { network: "eip155:8453", asset: "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913" };
export const LOSS = { result: "failed", charged: true };

export const newOrigin = () => `https://${unique("shop")}.invalid`;
export const idOfOrigin = (origin: string) => `did:web:${new URL(origin).host}`;

/** The calls of one key. A seller is a URL, or the fields that name it. */
export function paying(caller) {
  const named = (seller) => (typeof seller === "string" ? { url: seller } : seller);
  const ask = (seller, amountUsd?) => answered(caller.post("/v1/payments", { ...named(seller), amountUsd }), 201);
  const report = ({ payment }, outcome) => caller.post(`/v1/payments/${payment.id}/outcome`, outcome);
  const end = async (asked, outcome) => (await answered(report(asked, outcome))).payment;
  return {
    ...{ ...caller, ask, report, end },
    /** The gravest reason. */
    codeOf: async (seller, amountUsd?) => (await ask(seller, amountUsd)).reasons[0].code,
    /** A payment of nothing holds nothing. */
    limitOf: async (seller) => (await ask(seller, 0)).limitUsd,
    async pay(seller, amountUsd, outcome = { result: "delivered" }) {
      const asked = await ask(seller, amountUsd);
      await end(asked, outcome);
      return asked;
    },
    statusOf: async ({ payment }) => (await answered(caller.get(`/v1/payments/${payment.id}`))).payment.status,
    decide: (verb, { payment }) => caller.post(`/v1/payments/${payment.id}/${verb}`),
    setPolicy: (fields) => answered(caller.put("/v1/spending-policy", fields)),
    changeSeller: (fields) => answered(caller.post("/v1/payments/sellers", fields)),
  };
}

/** A replica whose clock is as far ahead as a test has put it. */
export async function startTimedReplica() {
  let aheadMs = 0;
  const replica = await stack.startReplica({ clock: () => new Date(Date.now() + aheadMs) });
  return { ...replica, pass: (ms: number) => (aheadMs += ms), reset: () => (aheadMs = 0) };
}

export async function newPayer(url?: string, fields = {}) {
  const account = await newAccount(fields);
  const payer = paying({ ...account, ...client(account.key, url) });
  async function newPayKey(more = {}) {
    const { key, apiKey } = await answered(payer.post("/v1/keys", { name: "Shopper", scope: "pay", ...more }), 201);
    return { ...paying(client(apiKey, url)), keyId: key.id, key: apiKey };
  }
  return { ...payer, newPayKey };
}
