import { DAY_MS, HOUR_MS } from "../../api/core/time.ts";
import { createClient, type RegistryClient } from "../../sdk/src/index.ts";
import type { OpenApp } from "../stack/start.ts";

const DAYS = 30;
const KEYS = { research: "Research agent", travel: "Travel agent" };

interface Purchase {
  hoursAgo: number;
  key: keyof typeof KEYS;
  /** Under demo.example. */
  seller: string;
  path: string;
  amountUsd: number;
  fails?: boolean;
}

/** A month of small purchases, a seller that stops delivering, and at the end three that are too large. */
function purchases(): Purchase[] {
  const daily = Array.from({ length: DAYS }, (_, day): Purchase[] => {
    const hoursAgo = (DAYS - 1 - day) * 24 + 3;
    const cents = (least: number, spread: number): number => (least + ((day * 37) % spread) + day * 2) / 100;
    const weekday: Purchase[] = [
      {
        hoursAgo: hoursAgo - 0.2,
        key: "research",
        seller: "papers",
        path: "search",
        amountUsd: cents(55, 40),
        fails: day === 16,
      },
      { hoursAgo: hoursAgo - 0.4, key: "travel", seller: "flights", path: "fares", amountUsd: cents(30, 65) },
    ];
    return [
      { hoursAgo, key: "travel", seller: "weather", path: "forecast", amountUsd: 0.25 },
      ...(day % 7 < 5 ? weekday : []),
    ];
  });
  const once: Purchase[] = [
    { hoursAgo: 500, key: "research", seller: "scraper", path: "crawl", amountUsd: 0.9, fails: true },
    { hoursAgo: 170, key: "research", seller: "scraper", path: "crawl", amountUsd: 0.8, fails: true },
    { hoursAgo: 75, key: "research", seller: "scraper", path: "crawl", amountUsd: 0.6, fails: true },
    { hoursAgo: 0.5, key: "research", seller: "scraper", path: "crawl", amountUsd: 0.5, fails: true },
    { hoursAgo: 0.4, key: "research", seller: "scraper", path: "crawl", amountUsd: 0.5 },
    { hoursAgo: 0.3, key: "research", seller: "datasets", path: "companies", amountUsd: 18 },
    { hoursAgo: 0.2, key: "travel", seller: "flights", path: "bookings", amountUsd: 42.5 },
    { hoursAgo: 0.1, key: "travel", seller: "hotels", path: "rooms", amountUsd: 6.4 },
  ];
  return [...daily.flat(), ...once].sort((a, b) => b.hoursAgo - a.hoursAgo);
}

/** A payment cannot be dated back, so the buyer's month is played through an API whose clock starts a month ago. */
export async function addPurchases(admin: RegistryClient, openApp: OpenApp): Promise<void> {
  const { apiKey } = await admin.createAccount({ body: { name: "Demo Buyer", publicName: "Demo Buyer", plan: "pro" } });
  const end = Date.now();
  let time = end - DAYS * DAY_MS;
  const resolve = (host: string): Promise<never> =>
    Promise.reject(Object.assign(new Error(`${host} is made up`), { code: "ENOTFOUND" }));
  const app = await openApp({ clock: () => new Date(time), network: { resolve } });
  const clientOf = (key: string): RegistryClient =>
    createClient({ url: "http://localhost", apiKey: key, fetch: async (request) => app.router.fetch(request) });
  const payerFor = async (name: string, perDayUsd: number): Promise<RegistryClient> =>
    clientOf((await clientOf(apiKey).createPayKey({ body: { name, scope: "pay", perDayUsd } })).apiKey);
  try {
    const payers = { research: await payerFor(KEYS.research, 25), travel: await payerFor(KEYS.travel, 75) };
    for (const { hoursAgo, key, seller, path, amountUsd, fails } of purchases()) {
      time = end - hoursAgo * HOUR_MS;
      const url = `https://${seller}.demo.example/${path}`;
      const { payment, decision } = await payers[key].askPayment({ body: { url, amountUsd } });
      const outcome = fails ? ({ result: "failed", httpStatus: 502 } as const) : ({ result: "delivered" } as const);
      if (decision === "allow")
        await payers[key].endPayment({ path: { id: payment.id }, body: { ...outcome, charged: true } });
    }
  } finally {
    await app.close();
  }
}
