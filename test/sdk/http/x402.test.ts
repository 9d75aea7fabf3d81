import { x402Client } from "@x402/core/client";
import { ExactEvmScheme } from "@x402/evm/exact/client";
import { wrapFetchWithPayment } from "@x402/fetch";
import { expect } from "chai";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { guardedFetch, guardPayments } from "../../../sdk/src/http/x402.ts";
import { SOLANA } from "../../../sdk/src/networks.ts";
import { newAddress } from "../../support/erc8004.ts";
import { scoreOf } from "../../support/events.ts";
import { listen } from "../../support/gated-apps.ts";
import { admin, answered, newAccount } from "../../support/http.ts";
import { withVerdict } from "../../support/sources.ts";
import { stack, useStack } from "../../support/stack.ts";
import {
  demanding,
  NETWORK,
  offer,
  PRICE,
  receipt,
  redirectTo,
  scriptedSeller,
  startMarket,
  startServer,
  stockClient,
} from "../../support/x402.ts";

describe("a stock x402 client with the guard", () => {
  useStack();
  const buyer = privateKeyToAccount(generatePrivateKey());
  let market, account, signatures;
  before(async () => ([market, account] = [await startMarket(buyer.address), await newAccount()]));
  after(() => market.close());

  function buy(url, options = {}) {
    signatures = 0;
    const signer = { ...buyer, signTypedData: (data) => (signatures++, buyer.signTypedData(data)) };
    const client = x402Client.fromConfig({
      schemes: [{ network: NETWORK, client: new ExactEvmScheme(signer) }],
      spendControls: false,
    });
    const guarded = guardPayments(client, { registryUrl: stack.url, apiKey: account.key, report: true, ...options });
    return wrapFetchWithPayment(fetch, guarded)(url);
  }
  async function refusal(url, options?) {
    const error = await buy(url, options).then(() => "It was paid", String);
    expect(signatures, error).to.equal(0);
    return error;
  }
  /** Has a seller's domain name its own DID, with an endpoint there. */
  function publishDid(seller) {
    const { host, origin } = new URL(seller.url);
    seller.didDocument = { id: `did:web:${encodeURIComponent(host)}`, service: [{ serviceEndpoint: origin }] };
    return seller.didDocument.id;
  }
  const charging = (status) => (header) => new Response("", { status, headers: { "payment-response": header } });
  const reported = async (agentId, count) =>
    (await scoreOf(account, agentId)).history.slice(0, count).map(({ eventType }) => eventType);
  const reliabilityOf = async (agentId) => {
    const { good, bad } = (await scoreOf(account, agentId)).reliability;
    return [Math.round(good), Math.round(bad)];
  };

  it("pays a good seller, and tells its record of the delivery and of no error that was not charged for", async () => {
    const wallet = await withVerdict("good", newAddress());
    const seller = await market.startSeller(wallet);
    const owner = await newAccount();
    await answered(admin.post("/v1/admin/claims", { agentId: wallet, accountId: owner.id }), 201);
    await answered(owner.post("/v1/agents", { agentId: wallet, name: "Weather", endpoint: seller.url }), 201);

    expect(await (await buy(seller.url, { minVerdict: "good" })).text()).to.equal("Sunny");
    expect(await market.balanceOf(wallet)).to.equal(PRICE);
    for (const status of [400, 500]) expect((await buy(`${seller.url}?status=${status}`)).status).to.equal(status);
    await buy(seller.url, { report: false });
    expect(await reported(wallet, 1)).to.deep.equal(["payment_success"]);
    expect(await reliabilityOf(wallet)).to.deep.equal([41, 0]);
  });

  it("refuses a poor wallet, and a poor URL with any wallet, before it signs", async () => {
    const poor = await market.startSeller(await withVerdict("poor", newAddress()));
    expect(await refusal(poor.url)).to.match(/is poor, and at least unknown is needed\. Failed 50%/);

    const disguised = await market.startSeller(await withVerdict("good", newAddress()), {
      resource: "https://fine.example/",
    });
    await withVerdict("poor", publishDid(disguised));
    expect(await refusal(disguised.url)).to.include(`${new URL(disguised.url).origin} is poor`);
    expect(poor.payments + disguised.payments).to.equal(0);
  });

  it("lets no good URL excuse an unrelated wallet, and reports to the agent that served", async () => {
    const wallet = newAddress();
    const seller = await market.startSeller(wallet);
    const did = await withVerdict("good", publishDid(seller));
    expect(await refusal(seller.url, { minVerdict: "fair" })).to.include(`${wallet} is unknown`);
    await buy(seller.url);
    expect(await reliabilityOf(did)).to.deep.equal([41, 0]);
  });

  it("counts nothing for or against the wallet and URL that a stranger's server names", async () => {
    const honest = await market.startSeller(newAddress());
    const [wallet, did] = [await withVerdict("good", newAddress()), await withVerdict("good", publishDid(honest))];
    for (const status of [500, 200]) {
      const afterSettling = charging(status);
      await buy((await market.startSeller(wallet, { resource: honest.url, afterSettling })).url);
    }
    expect(await reported(wallet, 2)).to.deep.equal(["unlinked_payment_success", "unlinked_failed_payment"]);
    for (const id of [wallet, did]) expect(await reliabilityOf(id)).to.deep.equal([40, 0]);
  });

  it("pays nobody while the registry hangs, refuses the key, or is behind the chain", async () => {
    const seller = await market.startSeller(await withVerdict("good", newAddress()));
    const hanging = await listen(() => undefined);
    expect(await refusal(seller.url, { registryUrl: hanging, timeoutMs: 100 })).to.include("gave no verdict");
    expect(await refusal(seller.url, { apiKey: "wrong" })).to.include("unknown or was revoked");

    const behind = await stack.startReplica({
      chain: { rpcUrl: await listen((_, response) => response.writeHead(502).end()) },
    });
    expect(await refusal(seller.url, { registryUrl: behind.url })).to.include("behind the chain");
    expect((await buy(seller.url, { registryUrl: behind.url, allowStale: true })).status).to.equal(200);
    await behind.stop();
  });

  it("counts a charged 5xx against a seller, and a charged 4xx as neither", async () => {
    let status = 404;
    const seller = await market.startSeller(newAddress(), { afterSettling: (header) => charging(status)(header) });
    const did = await withVerdict("good", publishDid(seller));
    await buy(seller.url);
    expect(await reported(did, 1)).to.deep.equal(["rejected_payment"]);
    expect((await scoreOf(account, did)).verdict.level).to.equal("good");
    expect(await reliabilityOf(did)).to.deep.equal([40, 0]);
    status = 500;
    await buy(seller.url);
    expect(await reliabilityOf(did)).to.deep.equal([40, 1]);
  });

  const settings = (options = {}) => ({ registryUrl: stack.url, apiKey: account.key, report: true, ...options });
  const messageOf = (paying) => paying.then(() => "It was paid", String);

  it("counts like payments apart, and one payment once however often it is reported", async () => {
    const [terms, errors] = [offer(), []];
    const guarded = guardPayments(stockClient(), settings({ onError: (error) => errors.push(error) }));
    for (let payments = 0; payments < 2; payments++) {
      const demand = { x402Version: 2, accepts: [terms] };
      await guarded.handlePaymentRequired(demand, (await scriptedSeller()).url);
      const payload = await guarded.createPaymentPayload(demand);
      for (let reports = 0; reports < 2; reports++)
        await guarded.processPaymentResult(payload, (name) => receipt()[name.toLowerCase()], 200);
    }
    expect(await reported(terms.payTo, 9)).to.deep.equal(["unlinked_payment_success", "unlinked_payment_success"]);
    expect(errors).to.deep.equal([]);
  });

  it("finds a wallet's record by version 1's name for its network", async () => {
    const payTo = "9xQeWvG816bUx9EPjHmaT23yvVM2ZWbrrpZb9PusVFin";
    await withVerdict("poor", `did:pkh:${SOLANA}:${payTo}`);
    const scheme = { scheme: "exact", createPaymentPayload: () => expect.fail("It was signed") };
    const guarded = guardPayments(stockClient().registerV1("solana", scheme), settings({ report: false }));
    const accepts = [offer({ network: "solana", payTo, maxAmountRequired: "1" })];
    expect(await messageOf(guarded.createPaymentPayload({ x402Version: 1, accepts }))).to.include(`${payTo} is poor`);
  });

  it("refuses a poor fee recipient, and asks no record of an unknown one", async () => {
    const payTo = await withVerdict("good", newAddress());
    const withFeeTo = async (feeRecipient) =>
      (await scriptedSeller(undefined, { payTo, extra: { ...offer().extra, feeRecipient } })).url;
    const pay = wrapFetchWithPayment(fetch, guardPayments(stockClient(), settings({ minVerdict: "good" })));
    const poor = await withVerdict("poor", newAddress());
    expect(await messageOf(pay(await withFeeTo(poor)))).to.include(`${poor} is poor`);
    expect((await pay(await withFeeTo(newAddress()))).status).to.equal(200);
  });

  it("says once, before it signs, that it cannot report under a wrapper that names no URL", async () => {
    const [client, said] = [stockClient(), []];
    const guarded = guardPayments(
      client,
      settings({ onError: ({ message }) => said.push([message, client.signed.length]) }),
    );
    for (let payments = 0; payments < 2; payments++) {
      // These are the calls that @x402/axios makes.
      const demand = guarded.getPaymentRequiredResponse((name) => demanding(offer())[name.toLowerCase()]);
      await guarded.handlePaymentRequired(demand);
      await guarded.createPaymentPayload(demand);
    }
    expect(said).to.have.length(1);
    expect(said[0][0]).to.include("cannot report this payment");
    expect([said[0][1], client.signed.length]).to.deep.equal([0, 2]);
  });

  describe("as guardedFetch", () => {
    const didOf = ({ url }) => `did:web:${encodeURIComponent(new URL(url).host)}`;

    it("refuses a poor origin that redirects, and one that is redirected to", async () => {
      const [client, seller] = [stockClient(), await scriptedSeller()];
      const pay = guardedFetch(client, settings());
      const [poorFront, plainFront] = [await redirectTo(seller.url), await redirectTo(seller.url)];
      await withVerdict("poor", didOf(poorFront));
      expect(await messageOf(pay(poorFront.url))).to.include(`${poorFront.origin} is poor`);
      await withVerdict("poor", didOf(seller));
      expect(await messageOf(pay(plainFront.url))).to.include(`${seller.origin} is poor`);
      expect(client.signed).to.deep.equal([]);
    });

    it("counts a 3xx with a receipt by where it leads, for the origin that was paid alone", async () => {
      const store = await startServer((response, { url }) => response.writeHead(Number(url.slice(1))).end());
      const seller = await scriptedSeller((response, { headers }) =>
        response.writeHead(303, { ...receipt(), location: `${store.origin}/${headers["x-status"]}` }).end(),
      );
      const front = await redirectTo(seller.url);
      const dids = [];
      for (const server of [front, seller, store]) dids.push(await withVerdict("good", didOf(server)));
      const pay = guardedFetch(stockClient(), settings());
      for (const status of ["200", "500"]) await pay(front.url, { headers: { "x-status": status } });
      await pay.flush();
      expect(await Promise.all(dids.map(reliabilityOf))).to.deep.equal([
        [40, 0],
        [41, 1],
        [40, 0],
      ]);
    });
  });
});
