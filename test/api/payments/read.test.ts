import { expect } from "chai";
import { parse } from "csv-parse/sync";
import { newAddress } from "../../support/erc8004.ts";
import { allPages, answered, refused, times } from "../../support/http.ts";
import { LOSS, newOrigin, newPayer } from "../../support/payments.ts";
import { useStack } from "../../support/stack.ts";

describe("an account's payments, sellers and policy", () => {
  useStack();
  let buyer;
  beforeEach(async () => (buyer = await newPayer()));

  it("lists payments by status, seller and time, in pages, and to nobody else", async () => {
    const [shop, wallet] = [newOrigin(), newAddress()];
    const small = await times(5, () => buyer.pay(shop, 0.01));
    const [lost, held] = [await buyer.pay({ wallet }, 1, LOSS), await buyer.ask(shop, 30)];
    const idsOf = (some) => some.map(({ payment }) => payment.id);
    const found = async (query, caller = buyer) =>
      (await allPages(caller, `/v1/payments?${new URLSearchParams(query)}`, "payments", 2)).map(({ id }) => id);
    expect(await found({ status: "IN_REVIEW" })).to.deep.equal(idsOf([held]));
    expect(await found({ seller: wallet })).to.deep.equal(idsOf([lost]));
    expect(await found({ seller: `${shop}/any`, status: "delivered" })).to.have.members(idsOf(small));
    expect(await found({ since: lost.payment.createdAt })).to.deep.equal(idsOf([held, lost]));
    expect(await found({ until: lost.payment.createdAt })).to.have.members(idsOf(small));

    const stranger = await newPayer();
    expect([
      await found({ seller: shop }, stranger),
      await allPages(stranger, "/v1/payments/sellers", "sellers"),
    ]).to.eql([[], []]);
    const sellers = await allPages(buyer, "/v1/payments/sellers", "sellers", 1);
    expect(sellers[0]).to.include({
      seller: shop,
      payments: 5,
      deliveredUsd: 0.05,
      limitUsd: 1.025,
      pausedUntil: null,
    });
    expect(sellers[1]).to.include({ seller: wallet.toLowerCase(), losses: 1, lostUsd: 1 });
  });

  it("gives them as CSV, whose cells stay text", async () => {
    const names = ["=1+1", "+1", "-1", "@SUM(A1)", 'a,"b"'];
    for (const name of names) {
      const agent = await buyer.newPayKey({ name });
      await agent.pay({ agentId: name }, 0.000001, { result: "delivered", transaction: "=1+1" });
    }
    const rows = parse(await answered(buyer.get("/v1/payments", { accept: "text/csv" })), { columns: true }).reverse();
    expect(rows.map(({ keyName }) => keyName)).to.deep.equal(["'=1+1", "'+1", "'-1", "'@SUM(A1)", 'a,"b"']);
    expect(rows.flatMap(Object.values).filter((cell) => /^[-=+@]/.test(cell))).to.deep.equal([]);
    expect(rows[0]).to.include({ amountUsd: "0.000001", status: "delivered", charged: "true", reasons: "new_seller" });
  });

  it("changes only the policy's fields that are named, and none if one is bad", async () => {
    const policy = {
      ...{ newSellerUsd: 1, goodSellerUsd: 20, riskPerDayUsd: 25, perDayUsd: 100 },
      ...{ shareOutcomes: false, applyToPreflight: false, minVerdict: null, prices: [], sellerLimits: [] },
    };
    expect(await answered(buyer.get("/v1/spending-policy"))).to.deep.equal(policy);
    await buyer.setPolicy({ newSellerUsd: "0.10" });
    Object.assign(policy, { newSellerUsd: 0.1, perDayUsd: 0 });
    expect(await buyer.setPolicy({ perDayUsd: 0 })).to.deep.equal(policy);
    for (const bad of [
      { riskPerDayUsd: -1 },
      { riskPerDay: 5 },
      { perDayUsd: null },
      { minVerdict: "great" },
      { prices: [{ network: "mars", asset: newAddress(), decimals: 6, usd: 1 }] },
      { sellerLimits: ["https://a.invalid", "HTTPS://A.invalid/b"].map((seller) => ({ seller, limitUsd: 1 })) },
    ]) {
      const sending = buyer.put("/v1/spending-policy", { goodSellerUsd: 7, ...bad });
      await refused(sending, 400, "invalid_request", Object.keys(bad)[0]);
    }
    expect(await answered(buyer.get("/v1/spending-policy"))).to.deep.equal(policy);
  });

  it("gives the limit in the preflight, which holds nothing and is as strict only on request", async () => {
    const url = newOrigin();
    await times(2, () => buyer.pay(url, 0.5));
    const check = async (amountUsd) => {
      const { decision, limitUsd } = await answered(buyer.post("/v1/preflight", { url, amountUsd }));
      return [decision, limitUsd];
    };
    expect([await check(500), await check(1)]).to.deep.equal(Array(2).fill(["review", 1.5]));
    await buyer.setPolicy({ applyToPreflight: true });
    expect([await check(500), await check(1)]).to.deep.equal([
      ["block", 1.5],
      ["review", 1.5],
    ]);
    expect(await allPages(buyer, "/v1/payments", "payments")).to.have.length(2);
  });
});
