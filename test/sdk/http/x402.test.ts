import { x402Client } from "@x402/core/client";
import { ExactEvmScheme } from "@x402/evm/exact/client";
import { wrapFetchWithPayment } from "@x402/fetch";
import { expect } from "chai";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { guardPayments } from "../../../sdk/src/http/x402.ts";
import { codeBlocks, runModule } from "../../support/doc-examples.ts";
import { newAddress } from "../../support/erc8004.ts";
import { scoreOf } from "../../support/events.ts";
import { listen } from "../../support/gated-apps.ts";
import { admin, answered, newAccount } from "../../support/http.ts";
import { withVerdict } from "../../support/sources.ts";
import { stack, useStack } from "../../support/stack.ts";
import { NETWORK, PRICE, startMarket } from "../../support/x402.ts";

describe("a stock x402 client with the guard", () => {
  useStack();
  const buyerKey = generatePrivateKey();
  const buyer = privateKeyToAccount(buyerKey);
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
  const reported = async (agentId, count) =>
    (await scoreOf(account, agentId)).history.slice(0, count).map(({ eventType }) => eventType);
  const reliabilityOf = async (agentId) => {
    const { good, bad } = (await scoreOf(account, agentId)).reliability;
    return [Math.round(good), Math.round(bad)];
  };

  it("pays a good seller, and tells its record of each outcome that is not the buyer's fault", async () => {
    const wallet = await withVerdict("good", newAddress());
    const seller = await market.startSeller(wallet);
    await answered(admin.post("/v1/admin/claims", { agentId: wallet, accountId: account.id }), 201);
    await answered(account.post("/v1/agents", { agentId: wallet, name: "Weather", endpoint: seller.url }), 201);

    expect(await (await buy(seller.url, { minVerdict: "good" })).text()).to.equal("Sunny");
    expect(await market.balanceOf(wallet)).to.equal(PRICE);
    for (const status of [400, 500]) expect((await buy(`${seller.url}?status=${status}`)).status).to.equal(status);
    await buy(seller.url, { report: false });
    expect(await reported(wallet, 2)).to.deep.equal(["failed_payment", "payment_success"]);
    expect(await reliabilityOf(wallet)).to.deep.equal([41, 1]);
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
    const impostor = await market.startSeller(wallet, { resource: honest.url });
    for (const status of [500, 200]) await buy(`${impostor.url}?status=${status}`);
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

  it("is the manual's buyer", async () => {
    const sellers = [];
    for (const level of ["good", "poor"])
      sellers.push(await market.startSeller(await withVerdict(level, newAddress())));
    const [, source] = codeBlocks("docs/guides/paying-agents.md", "js");
    const env = { NODE_OPTIONS: "--import=tsx", API: stack.url, KEY: account.key, BUYER_KEY: buyerKey };
    const run = runModule(source, { ...env, SELLERS: sellers.map(({ url }) => url).join(" ") });
    expect(await run.line()).to.equal("200 Sunny");
    expect(await run.line()).to.match(/aborted: The verdict on 0x\w+ is poor/);
  });
});
