import { expect } from "chai";
import { verifyTypedData } from "viem";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { WALLETS } from "../../../../scripts/demo/cast.ts";
import { verdictGatedPaymentsAbi as abi, createClient, verdictArguments } from "../../../../sdk/src/index.ts";
import { codeBlocks, runModule } from "../../../support/doc-examples.ts";
import { newAddress } from "../../../support/erc8004.ts";
import { listen } from "../../../support/gated-apps.ts";
import { answered, anyone, client, newAccount, newDid, refused } from "../../../support/http.ts";
import { expectNear } from "../../../support/near.ts";
import { startOtherChain } from "../../../support/other-chain.ts";
import { withVerdict } from "../../../support/sources.ts";
import { stack, useStack } from "../../../support/stack.ts";

const CHAIN_ID = 777;

describe("a signed verdict, on a chain with no registry", () => {
  useStack();
  let chain, account, signer, address, good, poor;
  before(async () => {
    [chain, account] = [await startOtherChain(CHAIN_ID), await newAccount()];
    ({ signer } = await answered(anyone.get("/v1/verdict/signer")));
    [good, poor] = [await withVerdict("good", newAddress()), await withVerdict("poor", newAddress())];
  });
  beforeEach(async () => (address = await chain.deploy("VerdictGatedPayments", chain.address, signer, 120)));
  after(() => chain.close());

  const ask = (query, url = stack.url) =>
    createClient({ url, apiKey: account.key }).getVerdict({ query: { sign: true, chainId: CHAIN_ID, ...query } });
  const signedFor = async (wallet, more?, url?) => verdictArguments(await ask({ wallet, ...more }, url));
  const call = (functionName, args, more?) => chain.writeContract({ address, abi, functionName, args, ...more });
  const pay = (wallet, signed) =>
    call("pay", [wallet, ...signed], { value: 5n }).then(
      () => "paid",
      (error) => error.cause?.data?.errorName ?? error.message,
    );
  /** A verdict that was issued so many seconds ago. */
  async function issuedAgo(seconds) {
    const replica = await stack.startReplica({ clock: () => new Date(Date.now() - seconds * 1000) });
    return signedFor(good, {}, replica.url).finally(replica.stop);
  }

  it("is what the API says, and viem verifies it as it is", async () => {
    const agentId = await withVerdict("good", newDid());
    const { signed, score, reliability } = await ask({ agentId: agentId.replace("did", "DID") });
    const { message } = signed.typedData;
    expect(await verifyTypedData({ address: signer, ...signed.typedData, signature: signed.signature })).to.equal(true);
    const subject = await chain.readContract({ address, abi, functionName: "agentSubject", args: [agentId] });
    expect(message).to.include({ subject, level: 5, score, expiresAt: message.issuedAt + 300 });
    expectNear(message.reliabilityLow / 10_000, reliability.low, 0.0001);
    expect((await ask({ url: "https://nowhere.example" })).signed).to.equal(null);
  });

  it("gets a good wallet paid, and no poor or unknown one", async () => {
    expect(await pay(good, await signedFor(good))).to.equal("paid");
    expect(await chain.getBalance({ address: good })).to.equal(5n);
    for (const wallet of [poor, newAddress()])
      expect(await pay(wallet, await signedFor(wallet))).to.equal("VerdictTooLow");
  });

  it("is refused if any field is altered, or it is for another wallet or chain", async () => {
    const [message, signature] = await signedFor(good);
    const { subject } = (await signedFor(poor))[0];
    expect(await pay(poor, [{ ...message, subject }, signature])).to.equal("VerdictNotSigned");
    for (const field of ["level", "score", "reliabilityLow", "issuedAt", "expiresAt"])
      expect(await pay(good, [{ ...message, [field]: message[field] - 1 }, signature]), field).to.equal(
        "VerdictNotSigned",
      );
    expect(await pay(poor, [message, signature])).to.equal("VerdictOfAnother");
    expect(await pay(good, await signedFor(good, { chainId: CHAIN_ID + 1 }))).to.equal("VerdictNotSigned");
    expect(await pay(good, [message, "0x"])).to.equal("ECDSAInvalidSignatureLength");
  });

  it("is refused past the consumer's age, and past its own expiry whatever that age", async () => {
    const [aged, expired] = [await issuedAgo(180), await issuedAgo(400)];
    expect(await pay(good, aged)).to.equal("VerdictExpired");
    address = await chain.deploy("VerdictGatedPayments", chain.address, signer, 2 ** 48 - 1);
    expect([await pay(good, aged), await pay(good, expired)]).to.deep.equal(["paid", "VerdictExpired"]);
  });

  it("is refused once the owner, and nobody else, has replaced its signer", async () => {
    const [old, key] = [await signedFor(good), generatePrivateKey()];
    const [, stranger] = await chain.request({ method: "eth_accounts" });
    const attempt = await call("setVerdictSigner", [stranger], { account: stranger }).catch(String);
    expect(attempt).to.include("OwnableUnauthorizedAccount");
    await call("setVerdictSigner", [privateKeyToAddress(key)]);
    const successor = await stack.startReplica({ settings: { VERDICT_SIGNER_KEY: key } });
    const fresh = await signedFor(good, {}, successor.url).finally(successor.stop);
    expect([await pay(good, old), await pay(good, fresh)]).to.deep.equal(["VerdictNotSigned", "paid"]);
  });

  it("is not given without a chain, without a key of its own, or from a stale index", async () => {
    const path = `/v1/verdict?wallet=${good}&sign=true`;
    await refused(account.get(path), 400, "invalid_request", "chainId");
    const away = await listen((_, response) => response.writeHead(502).end());
    for (const [options, ...refusal] of [
      [{ settings: { VERDICT_SIGNER_KEY: "" } }, 501, "signer_not_configured"],
      [{ chain: { rpcUrl: away } }, 503, "index_stale"],
    ]) {
      const replica = await stack.startReplica(options);
      await refused(client(account.key, replica.url).get(`${path}&chain_id=1`), ...refusal).finally(replica.stop);
    }
    const shared = stack.startReplica({ settings: { VERDICT_SIGNER_KEY: stack.env.RELAYER_PRIVATE_KEY } });
    expect(await shared.catch(String)).to.include("also the relayer's");
  });

  it("is the manual's payment", async () => {
    await withVerdict("good", WALLETS[0].agentId);
    await withVerdict("poor", WALLETS[1].agentId);
    const [source] = codeBlocks("docs/guides/signed-verdicts.md", "js");
    const local = await startOtherChain(31_337);
    const run = runModule(source, {
      NODE_OPTIONS: "--import=tsx",
      API: stack.url,
      KEY: account.key,
      RPC: local.rpcUrl,
    });
    const printed = [await run.line(), await run.line()];
    await local.close();
    expect(printed).to.deep.equal(["good: paid", "poor: VerdictTooLow"]);
  });
});
