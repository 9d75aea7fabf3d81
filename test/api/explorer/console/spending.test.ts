import { expect } from "chai";
import * as fc from "fast-check";
import { DAY_MS, HOUR_MS } from "../../../../api/core/index.ts";
import { allPages, answered, client, newAccount, refused } from "../../../support/http.ts";
import { sized } from "../../../support/slow.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("spending by day", () => {
  useStack();
  let replica;
  let time = Date.now() - 60 * DAY_MS;
  before(async () => (replica = await stack.startReplica({ clock: () => new Date(time) })));
  after(() => replica.stop());

  const Step = fc.record({
    hours: fc.constantFrom(0, 0, 5, 26),
    seller: fc.nat(5),
    amountUsd: fc.constantFrom(0.000001, 0.1, 0.7, 3),
    outcome: fc.option(
      fc.record({ result: fc.constantFrom("delivered", "failed", "rejected"), charged: fc.boolean() }),
      { freq: 4 },
    ),
    /** How many payments back the outcome is for. */
    back: fc.nat(2),
  });

  it("always equals what the payments add up to", async () => {
    const property = fc.asyncProperty(fc.array(Step, { minLength: 20, maxLength: 20 }), async (steps) => {
      time = Date.now() - 60 * DAY_MS;
      const [buyer, ids] = [client((await newAccount()).key, replica.url), []];
      for (const { hours, seller, amountUsd, outcome, back } of steps) {
        time += hours * HOUR_MS;
        ids.unshift(
          (await answered(buyer.post("/v1/payments", { agentId: `agent:seller-${seller}`, amountUsd }), 201)).payment
            .id,
        );
        if (outcome) await buyer.post(`/v1/payments/${ids[back] ?? ids[0]}/outcome`, outcome);
      }
      const { days, total } = await answered(buyer.get("/v1/spending"));
      const allowed = (await allPages(buyer, "/v1/payments", "payments")).filter(
        ({ decision }) => decision === "allow",
      );
      const dollars = (some) => some.reduce((sum, { spentUsd }) => sum + Math.round(spentUsd * 1e6), 0) / 1e6;
      const sumsOf = (some) => ({
        payments: some.length,
        spentUsd: dollars(some),
        lostUsd: dollars(some.filter(({ status }) => status === "lost" || status === "unconfirmed")),
      });
      expect(total).to.deep.equal(sumsOf(allowed));
      expect(total.lostUsd).to.be.above(0);
      expect(days).to.have.length(30);
      for (const { date, ...sums } of days)
        expect(sums, date).to.deep.equal(sumsOf(allowed.filter(({ createdAt }) => createdAt.startsWith(date))));
    });
    await fc.assert(property, { seed: 23, numRuns: sized(2, 20), endOnFailure: true });
  });

  it("is not for a pay key, and goes back a year at most", async () => {
    const buyer = await newAccount();
    const { apiKey } = await answered(buyer.post("/v1/keys", { name: "Shopper", scope: "pay" }), 201);
    await refused(client(apiKey).get("/v1/spending"), 403, "pay_key_only");
    await refused(buyer.get("/v1/spending?days=367"), 400, "invalid_request", "days");
  });
});
