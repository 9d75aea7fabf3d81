import { expect } from "chai";
import { decide } from "../../support/agents.ts";
import { newAddress } from "../../support/erc8004.ts";
import { eventually } from "../../support/eventually.ts";
import { newDomain } from "../../support/holders.ts";
import { allPages, answered, countBy, newAgentId, refused, times } from "../../support/http.ts";
import { DAY, HOUR, idOfOrigin, LOSS, newOrigin, newPayer, startTimedReplica, USDC } from "../../support/payments.ts";
import { importPayments, newAnchor, withVerdict } from "../../support/sources.ts";
import { stack, useStack } from "../../support/stack.ts";

describe("POST /v1/payments", () => {
  useStack();
  let replica, buyer, shop;
  before(async () => (replica = await startTimedReplica()));
  after(() => replica.stop());
  beforeEach(async () => {
    replica.reset();
    [buyer, shop] = [await newPayer(replica.url), newOrigin()];
  });
  async function originThatIs(level) {
    const origin = newOrigin();
    await withVerdict(level, idOfOrigin(origin));
    return origin;
  }
  async function deliver(seller, dollars) {
    for (let paid = 0; paid < dollars; paid++) await buyer.pay(seller, 1);
  }

  it("allows a new seller $1, holds the amount, and keeps no query or password", async () => {
    const asked = await buyer.ask(
      `${shop.replace("//", "//me:hunter2@").toUpperCase()}:443/weather?token=secret#a`,
      0.01,
    );
    expect(asked).to.deep.include({
      ...{ decision: "allow", limitUsd: 1, pausedUntil: null },
      reasons: [{ code: "new_seller", text: "It has delivered nothing to you yet, so up to $1 may be at risk." }],
    });
    expect(asked.payment).to.include({ status: "open", amountUsd: 0.01, seller: shop, url: `${shop}/weather` });
    expect(asked.verdict.level).to.equal("unknown");
    expect(await buyer.limitOf(shop)).to.equal(0.99);
    const { rows } = await stack.sql.query("select p::text from app.payment p where account_id = $1", [buyer.id]);
    expect(JSON.stringify(rows)).to.not.match(/secret|hunter2/i);
  });

  it("counts as one check, with no event or agent, and its outcome and reads as none", async () => {
    await buyer.statusOf(await buyer.pay(shop, 1));
    expect(await answered(buyer.get("/v1/usage"))).to.include({ scoreChecks: 1, eventsLogged: 0, trackedAgents: 0 });

    const spent = await newPayer(replica.url, { limits: { maxChecksPerMonth: 1 } });
    const open = await spent.ask(shop, 1);
    await answered(spent.post("/v1/payments", { url: shop, amountUsd: 0 }), 402);
    expect(await spent.end(open, { result: "delivered" })).to.include({ status: "delivered" });
    expect(await allPages(spent, "/v1/payments", "payments")).to.have.length(1);
  });

  it("holds once for a request that is repeated under its key", async () => {
    const send = () =>
      answered(buyer.post("/v1/payments", { url: shop, amountUsd: 0.4 }, { "idempotency-key": "a" }), 201);
    expect(await send()).to.deep.equal(await send());
    expect(await buyer.limitOf(shop)).to.equal(0.6);
  });

  describe("the limit", () => {
    it("grows by half of what is delivered, falls by what is lost, and is this account's alone", async () => {
      await deliver(shop, 6);
      expect(await buyer.limitOf(shop)).to.equal(4);
      await buyer.pay(shop, 2, LOSS);
      expect([await buyer.limitOf(shop), await (await newPayer()).limitOf(shop)]).to.deep.equal([2, 1]);
      expect([await buyer.codeOf(shop, 2.000001), await buyer.codeOf(shop, 2)]).to.eql(["over_limit", "known_seller"]);
    });

    it("adds cents exactly", async () => {
      const codes = await times(12, () => buyer.codeOf(shop, 0.1));
      expect(countBy(codes, String)).to.deep.equal({ new_seller: 10, over_limit: 2 });
    });

    it("forgets deliveries after 90 days", async () => {
      await deliver(shop, 2);
      replica.pass(89 * DAY);
      expect(await buyer.limitOf(shop)).to.equal(2);
      replica.pass(DAY);
      expect(await buyer.limitOf(shop)).to.equal(1);
    });

    it("gives a new wallet nothing of what was earned, until three have delivered", async () => {
      const at = (wallet = newAddress()) => ({ url: shop, wallet });
      const usual = at();
      await deliver(usual, 4);
      expect([await buyer.limitOf(usual), await buyer.limitOf(at())]).to.deep.equal([3, 1]);
      expect((await buyer.ask(at(), 2)).reasons[0].text).to.include("a wallet that has not delivered there");
      await times(2, () => buyer.pay(at(), 0.5));
      expect(await buyer.limitOf(at())).to.equal(3.5);
    });

    it("gives a seller on caution nothing of what it earned", async () => {
      await deliver(shop, 4);
      await importPayments([await newAnchor()], idOfOrigin(shop), { count: 2, failing: 0.5 });
      const { verdict, limitUsd, decision } = await buyer.ask(shop, 0.5);
      expect([verdict.level, limitUsd, decision]).to.deep.equal(["caution", 1, "allow"]);
    });

    it("starts at $20 for a good origin, wallet or id, but not for an origin that only names a good one", async () => {
      const [origin, wallet] = [await originThatIs("good"), await withVerdict("good", newAddress())];
      const agentId = await withVerdict("good", newAgentId());
      const sellers = [
        origin,
        { wallet },
        { agentId },
        { url: shop, wallet, agentId },
        origin.replace("https", "http"),
      ];
      expect(await Promise.all(sellers.map(buyer.limitOf))).to.deep.equal([20, 20, 20, 1, 1]);
    });
  });

  describe("blocks", () => {
    it("for a poor origin, wallet, agent, redirector or other recipient", async () => {
      const [origin, wallet] = [await originThatIs("poor"), await withVerdict("poor", newAddress())];
      const others = [{ url: origin }, { wallet }, { agentId: wallet }, { via: [origin] }, { recipients: [wallet] }];
      for (const other of others) {
        const { payment, decision, reasons, limitUsd, verdict } = await buyer.ask({ url: shop, ...other }, 0.01);
        expect([payment.status, decision, reasons[0].code, limitUsd, verdict.level]).to.deep.equal([
          ...["refused", "block", "poor", 0, "poor"],
        ]);
      }
      expect(await buyer.limitOf(shop)).to.equal(1);
    });

    it("by the record of a wallet on Solana, under either name of the network", async () => {
      const wallet = "9xQeWvG816bUx9EPjHmaT23yvVM2ZWbrrpZb9PusVFin";
      await withVerdict("poor", `did:pkh:solana:5eykt4UsFv8P8NJdTREpY1vzqKqZKvdp:${wallet}`);
      for (const network of ["solana", "solana:5eykt4UsFv8P8NJdTREpY1vzqKqZKvdp", undefined])
        expect(await buyer.codeOf({ url: shop, wallet, network }, 0.01)).to.equal("poor");
    });

    it("below the policy's verdict, and lets a seller's own limit override that and poor, but no bar", async () => {
      const poor = await originThatIs("poor");
      await buyer.setPolicy({ minVerdict: "fair" });
      expect(await buyer.codeOf(shop, 0.01)).to.equal("below_min_verdict");
      await buyer.setPolicy({ sellerLimits: [shop, poor].map((seller) => ({ seller, limitUsd: 40 })) });
      expect([await buyer.codeOf(shop, 40), await buyer.codeOf(poor, 30)]).to.deep.equal(["own_limit", "own_limit"]);
      expect(await buyer.codeOf(poor, 11)).to.equal("over_limit");
      await decide("ban", idOfOrigin(poor));
      expect(await buyer.codeOf(poor, 1)).to.equal("barred");
    });

    it("past the day's budget, until 24 hours after the spending", async () => {
      await buyer.setPolicy({ perDayUsd: 2 });
      await buyer.pay(shop, 1);
      await buyer.pay(shop, 1, { result: "not_sent" });
      replica.pass(12 * HOUR);
      await buyer.pay(shop, 1);
      expect(await buyer.codeOf(shop, 0.01)).to.equal("over_budget");
      replica.pass(12 * HOUR);
      expect([await buyer.codeOf(shop, 1.01), await buyer.codeOf(shop, 1)]).to.eql(["over_budget", "known_seller"]);
    });
  });

  describe("holds for review", () => {
    it("what would pass the day's risk, but for what a seller has earned", async () => {
      await deliver(shop, 2);
      await buyer.setPolicy({ riskPerDayUsd: 2 });
      await buyer.pay(newOrigin(), 1, LOSS);
      const open = await buyer.ask(newOrigin(), 1);
      expect(await buyer.codeOf(newOrigin(), 0.01)).to.equal("over_daily_risk");
      expect([await buyer.codeOf(shop, 1.01), await buyer.codeOf(shop, 1)]).to.eql(["over_daily_risk", "known_seller"]);
      await buyer.end(open, { result: "delivered" });
      expect(await buyer.codeOf(newOrigin(), 1)).to.equal("new_seller");
      replica.pass(DAY);
      expect(await times(2, () => buyer.codeOf(newOrigin(), 1))).to.deep.equal(["new_seller", "new_seller"]);
    });

    it("a token with no price, and rounds a priced one up", async () => {
      const worth = async (token, amount) => {
        const { payment, reasons } = await buyer.ask({ url: newOrigin(), ...token, amount });
        return [payment.amountUsd, reasons[0].code];
      };
      const [onTestNetwork, own] = [
        { ...USDC, network: "base-sepolia" },
        { network: "base", asset: newAddress() },
      ];
      expect(await worth({ ...USDC, network: "base" }, "250000")).to.deep.equal([0.25, "new_seller"]);
      for (const token of [onTestNetwork, own]) expect(await worth(token, 1)).to.deep.equal([null, "unknown_price"]);
      await buyer.setPolicy({ prices: [{ ...own, decimals: 18, usd: 2500 }] });
      expect(await worth(own, "100000000000000")).to.deep.equal([0.25, "new_seller"]);
      expect(await worth(own, "1")).to.deep.equal([0.000001, "new_seller"]);
    });

    it("a domain that had an agent and cannot be read, which it finds out off the payment's path", async () => {
      const domain = await newDomain();
      const url = `http://localhost:${new URL(domain.url).port}`;
      domain.list([], { service: [{ serviceEndpoint: url }] });
      expect([await buyer.codeOf(url, 0), await buyer.codeOf(url, 0)]).to.deep.equal(["new_seller", "new_seller"]);
      expect(domain.requested.filter((path) => path === domain.route)).to.have.length(1);

      const held = Promise.withResolvers();
      domain.routes[domain.route] = held.resolve;
      replica.pass(HOUR);
      expect(await buyer.codeOf(url, 0)).to.equal("new_seller");
      (await held.promise).writeHead(503).end();
      await eventually(async () => (await buyer.codeOf(url, 0)) === "stale");
      domain.close();
    });
  });

  it("says what is missed on a network with no node", async () => {
    const { warnings } = await buyer.ask({ url: shop, ...USDC, amount: "1" });
    expect(warnings.join()).to.include("no node for eip155:8453").and.include("PAYMENT_CHAINS");
  });

  it("refuses bad input by its field, and changes nothing", async () => {
    const inUnits = { amountUsd: undefined, ...USDC, amount: "1" };
    for (const [changes, detail] of [
      [{ amountUsd: -1 }, "amountUsd: It cannot be negative"],
      ...["NaN", "Infinity", "", "1,5", "0x10", "1e3", null, true, [1]].map((amountUsd) => [
        { amountUsd },
        "amountUsd",
      ]),
      ...[0.0000001, 0.1 + 0.2, "1.0000005", 5e-324].map((amountUsd) => [{ amountUsd }, "more than 6 decimals"]),
      ...[10_000_000.01, 1e21, Number.MAX_VALUE].map((amountUsd) => [{ amountUsd }, "more than $10,000,000"]),
      [{ amountUsd: undefined }, "either amountUsd"],
      [{ ...inUnits, amountUsd: 1 }, "either amountUsd"],
      ...["-1", "1.5", 0.5, 2 ** 53, "1e6", "9".repeat(79)].map((amount) => [{ ...inUnits, amount }, "amount:"]),
      [{ ...inUnits, amount: "9".repeat(78) }, "more than $10,000,000"],
      ...["mars", "eip155:", "eip155:0x2105", "eip155:08453", "eip155:1:0xa", "8453", ""].map((network) => [
        { ...inUnits, network },
        "network: Expected a CAIP-2 id",
      ]),
      [{ ...inUnits, network: undefined }, "network:"],
      [{ ...inUnits, asset: "USDC" }, "asset: Expected 0x"],
      [{ url: undefined }, "at least one of url"],
      [{ url: "ftp://shop.invalid" }, "url:"],
      [{ wallet: "0x12" }, "wallet: Expected 0x"],
      [{ via: Array(6).fill(shop) }, "via:"],
      [{ recipient: newAddress() }, "recipient"],
    ]) {
      const sending = buyer.post("/v1/payments", { url: shop, amountUsd: 0.5, ...changes });
      await refused(sending, 400, "invalid_request", detail);
    }
    await answered(buyer.post("/v1/payments", `{"url": "${shop}", "amountUsd": NaN}`), 400);
    expect(await allPages(buyer, "/v1/payments", "payments")).to.deep.equal([]);
    expect((await answered(buyer.get("/v1/usage"))).scoreChecks).to.equal(0);
  });
});
