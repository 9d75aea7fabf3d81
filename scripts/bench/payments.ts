import { createClient } from "../../sdk/src/rest/client.ts";
import { isDelivery, isLoss, parsePurchases, type Replayed, replayPurchases } from "./payments/replay.ts";
import { readPublicData } from "./public-data.ts";
import { runBenchmark } from "./run.ts";
import { Workbench } from "./workbench.ts";

/** As shares, so that they hold for another file of purchases too. */
const TARGETS = { lossesStopped: 18 / 35, deliveriesRefused: 4 / 263 };

const refusedOf = (some: Replayed[]): Replayed[] => some.filter(({ refusal }) => refusal !== undefined);
const shareRefused = (some: Replayed[]): number => refusedOf(some).length / (some.length || 1);

function describe(what: string, some: Replayed[]): string {
  const dollars = (purchases: Replayed[]): string =>
    `$${purchases.reduce((sum, { amountUsd }) => sum + amountUsd, 0).toFixed(3)}`;
  const refused = refusedOf(some);
  const reasons = [...Map.groupBy(refused, ({ refusal }) => refusal)].map(
    ([code, { length }]) => `, ${length} ${code}`,
  );
  return `  ${what}: ${refused.length} of ${some.length} (${dollars(refused)} of ${dollars(some)})${reasons.join("")}`;
}

await runBenchmark(async (lifetime) => {
  const purchases = readPublicData("x402-purchases.csv", parsePurchases);
  let now = purchases[0]?.at ?? new Date();
  const app = await (await Workbench.start(lifetime)).open("postgres", () => now, { hasIndex: false });
  lifetime.onStop(() => app.close());

  for (const knowsCharge of [true, false]) {
    const account = JSON.stringify({ name: "Buyer", plan: "pro" });
    const { apiKey } = await app.call<{ apiKey: string }>("POST", "/v1/admin/accounts", account);
    const api = createClient({ url: "http://127.0.0.1", apiKey, fetch: async (sent) => app.router.request(sent) });
    const replayed = await replayPurchases(api, purchases, { setClock: (time) => (now = time), knowsCharge });
    const [losses, deliveries] = [replayed.filter(isLoss), replayed.filter(isDelivery)];
    const errors = replayed.filter((one) => !isLoss(one) && !isDelivery(one));

    console.log(knowsCharge ? "With a node, or a receipt, that tells what was charged:" : "With the charge unknown:");
    console.log(describe("Losses stopped", losses));
    console.log(describe("Deliveries refused", deliveries));
    console.log(describe("Errors that cost nothing, refused", errors));
    if (!knowsCharge) continue;
    const isMet =
      shareRefused(losses) >= TARGETS.lossesStopped && shareRefused(deliveries) <= TARGETS.deliveriesRefused;
    console.log(
      `  At least 18 in 35 losses stopped, and at most 4 in 263 deliveries refused: ${isMet ? "ok" : "MISSED"}`,
    );
    if (!isMet) process.exitCode = 1;
  }
});
