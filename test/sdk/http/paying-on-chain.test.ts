import { expect } from "chai";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { codeBlocks, runModule } from "../../support/doc-examples.ts";
import { newAddress } from "../../support/erc8004.ts";
import { eventually } from "../../support/eventually.ts";
import { answered, countBy, times } from "../../support/http.ts";
import { sized } from "../../support/slow.ts";
import { withVerdict } from "../../support/sources.ts";
import { stack, useStack } from "../../support/stack.ts";
import { encoded, NETWORK, newBuyer, redirectTo, startMarket, stockClient } from "../../support/x402.ts";

const UNITS_PER_DOLLAR = 1_000_000;

describe("payingFetch, with stock x402 sellers and a real token", () => {
  useStack();
  const walletKey = generatePrivateKey();
  const wallet = privateKeyToAccount(walletKey);
  let market, settings, registry;
  before(async () => {
    market = await startMarket(wallet.address);
    settings = { PAYMENT_CHAINS: `test=${market.rpcUrl} id=424242` };
    registry = await stack.startReplica({ settings });
  });
  after(async () => (await registry.stop(), market.close()));

  const buyerWith = (policy = {}) =>
    newBuyer({
      client: stockClient(wallet),
      registryUrl: registry.url,
      policy: { prices: [{ network: NETWORK, asset: market.asset, decimals: 6, usd: 1 }], ...policy },
    });
  async function newSeller(options?) {
    const payTo = newAddress();
    const seller = await market.startSeller(payTo, options);
    const at = (usd, query = "") => `${seller.url}?units=${Math.round(usd * UNITS_PER_DOLLAR)}${query}`;
    return Object.assign(seller, { payTo, at });
  }
  async function dollarsOf(...wallets) {
    const balances = await Promise.all(wallets.map(market.balanceOf));
    return Number(balances.reduce((sum, units) => sum + units)) / UNITS_PER_DOLLAR;
  }
  async function inTurn(count, attempt) {
    const answers = [];
    for (let index = 0; index < count; index++) answers.push(await attempt(index));
    return countBy(answers, String);
  }
  const failing = {
    afterSettling: (header) => new Response("", { status: 500, headers: { "payment-response": header } }),
  };
  const sellerRow = async ({ owner }) => (await answered(owner.get("/v1/payments/sellers"))).sellers[0];

  it("pays once a seller that takes a cent and answers 500", async () => {
    const [buyer, seller] = [await buyerWith(), await newSeller(failing)];
    expect(await inTurn(30, () => buyer.attempt(seller.at(0.01)))).to.deep.equal({ 500: 1, paused: 29 });
    expect(await dollarsOf(seller.payTo)).to.equal(0.01);
  });

  it("pays a long con only for what it delivered", async () => {
    const [buyer, seller, calls] = [await buyerWith(), await newSeller(), sized(8, 30)];
    expect(await inTurn(calls, () => buyer.attempt(seller.at(0.01)))).to.deep.equal({ 200: calls });
    expect(await inTurn(3, () => buyer.attempt(seller.at(400)))).to.deep.equal({ over_budget: 3 });
    expect(await buyer.attempt(seller.at(40))).to.equal("over_limit");
    expect(await dollarsOf(seller.payTo)).to.equal(calls / 100);
  });

  it("loses $1 to a seller that takes the signature and hangs up, under a new wallet each time", async () => {
    const afterSettling = (_, socket) => (socket.destroy(), new Response());
    const [buyer, seller] = [await buyerWith(), await newSeller({ afterSettling })];
    const wallets = Array.from({ length: 6 }, newAddress);
    const answers = await inTurn(6, (index) => buyer.attempt(seller.at(1, `&payTo=${wallets[index]}`)));
    expect(answers).to.deep.equal({ TypeError: 1, paused: 5 });
    expect(await dollarsOf(...wallets)).to.equal(1);
  });

  it("loses $1 to a seller that is sent 40 calls at once, and fails them all", async () => {
    const buyer = await buyerWith();
    // It fails only once all 40 are decided, since a loss before that would pause it.
    const allDecided = Promise.withResolvers();
    let decided = 0;
    const count = () => ++decided === 40 && allDecided.resolve();
    const seller = await newSeller({
      afterSettling: async (header) => (count(), await allDecided.promise, failing.afterSettling(header)),
    });
    const answers = await times(40, () => buyer.attempt(seller.at(0.25)).finally(count));
    expect(countBy(answers, String)).to.deep.equal({ 500: 4, over_limit: 36 });
    expect(await dollarsOf(seller.payTo)).to.equal(1);
  });

  it("loses no more than the day's risk to a seller that fails once under each of many names", async () => {
    const [names, policy, paid] = sized([8, { riskPerDayUsd: 3 }, 3], [60, {}, 27]);
    const [buyer, sellers] = [await buyerWith(policy), await times(names, () => newSeller(failing))];
    const answers = await inTurn(names, (index) => buyer.attempt(sellers[index].at(0.9)));
    expect(answers).to.deep.equal({ 500: paid, over_daily_risk: names - paid });
    expect(await dollarsOf(...sellers.map(({ payTo }) => payTo))).to.equal(sized(2.7, 24.3));
  });

  it("pays nothing through a poor origin that redirects to another", async () => {
    const [buyer, seller] = [await buyerWith(), await newSeller()];
    const front = await redirectTo(seller.at(0.01));
    await withVerdict("poor", `did:web:${encodeURIComponent(new URL(front.url).host)}`);
    expect(await buyer.attempt(front.url)).to.equal("poor");
    expect([await dollarsOf(seller.payTo), buyer.client.signed.length]).to.deep.equal([0, 0]);
  });

  it("pays every call of an honest seller, with one wallet or a new one each time", async () => {
    const [buyer, steady, changing, calls] = [await buyerWith(), await newSeller(), await newSeller(), sized(6, 30)];
    const wallets = Array.from({ length: calls }, newAddress);
    expect(await inTurn(calls, () => buyer.attempt(steady.at(0.5)))).to.deep.equal({ 200: calls });
    const answers = await inTurn(calls, (index) => buyer.attempt(changing.at(0.5, `&payTo=${wallets[index]}`)));
    expect(answers).to.deep.equal({ 200: calls });
    expect([await dollarsOf(steady.payTo), await dollarsOf(...wallets)]).to.deep.equal([calls / 2, calls / 2]);
    expect(countBy(await buyer.payments(), ({ status }) => status)).to.deep.equal({ delivered: 2 * calls });
    expect(buyer.warnings).to.deep.equal([]);
  });

  it("learns from the chain that a seller settled, though it denies that", async () => {
    const denial = { "payment-response": encoded({ success: false, errorReason: "insufficient_funds" }) };
    const afterSettling = () => new Response("", { status: 402, headers: denial });
    const [buyer, seller] = [await buyerWith(), await newSeller({ afterSettling })];
    expect(await inTurn(2, () => buyer.attempt(seller.at(0.5)))).to.deep.equal({ 402: 1, paused: 1 });
    expect((await buyer.payments())[0]).to.include({ status: "lost", result: "rejected", charged: true });
    expect(await dollarsOf(seller.payTo)).to.equal(0.5);
  });

  it("holds the amount for a seller that never settles, until a block is later than the signature's end", async () => {
    const [buyer, seller] = [await buyerWith(), await newSeller({ maxTimeoutSeconds: 600 })];
    expect(await buyer.attempt(seller.at(1, "&status=500"))).to.equal(500);
    expect((await buyer.payments())[0]).to.include({ status: "open", result: "failed", charged: null });
    expect(await buyer.attempt(seller.at(1))).to.equal("over_limit");

    await market.passTime(1200);
    const worker = await stack.startReplica({ settings, working: true });
    await eventually(async () => (await buyer.payments())[0].status !== "open").finally(worker.stop);
    expect((await buyer.payments())[0]).to.include({ status: "not_charged", charged: false });
    expect(await sellerRow(buyer)).to.include({ limitUsd: 1, pausedUntil: null });
    expect(await dollarsOf(seller.payTo)).to.equal(0);
  });

  it("lets a receipt that understates the charge lower only what the seller earns", async () => {
    let status = 200;
    const afterSettling = (header) => {
      const understated = encoded({ ...JSON.parse(atob(header)), amount: "10000" });
      return new Response("", { status, headers: { "payment-response": understated } });
    };
    const [buyer, seller] = [await buyerWith(), await newSeller({ afterSettling })];
    await buyer.attempt(seller.at(0.8));
    status = 500;
    await buyer.attempt(seller.at(0.8));
    expect((await buyer.payments()).map(({ spentUsd }) => spentUsd)).to.deep.equal([0.8, 0.8]);
    expect(await sellerRow(buyer)).to.include({ deliveredUsd: 0.01, lostUsd: 0.8 });
    expect(await dollarsOf(seller.payTo)).to.equal(1.6);
  });

  it("is the manual's buyer", async () => {
    const [buyer, honest, bad] = [await buyerWith(), await newSeller(), await newSeller(failing)];
    const [source] = codeBlocks("docs/guides/paying-agents.md", "ts");
    const URLS = [honest.at(0.01), honest.at(5), bad.at(0.01), bad.at(0.01)].join(" ");
    const env = { NODE_OPTIONS: "--import=tsx", API: registry.url, PAY_KEY: buyer.apiKey, WALLET_KEY: walletKey, URLS };
    const run = runModule(source, env);
    expect(await run.line()).to.equal("200 Sunny");
    expect(await run.line()).to.match(/^over_limit The registry holds this payment for review, as pay_/);
    expect(await run.line()).to.equal("500 ");
    expect(await run.line()).to.match(/^paused .* It took your money and did not deliver/);
    expect(await run.line()).to.equal(undefined);
  });
});
