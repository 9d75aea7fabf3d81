import { randomBytes } from "node:crypto";
import { base58 } from "@scure/base";
import { expect } from "chai";
import { getAddress, keccak256, stringToBytes } from "viem";
import { SOLANA } from "../../../../sdk/src/networks.ts";
import { claim, claimAs, decide, overview, pathOf } from "../../../support/agents.ts";
import { newWallet } from "../../../support/chain.ts";
import { visitor } from "../../../support/console.ts";
import { applied, newAddress, newToken } from "../../../support/erc8004.ts";
import { preflight, report, scoreOf } from "../../../support/events.ts";
import { answered, anyone, refused } from "../../../support/http.ts";
import { newOrigin, newPayer, USDC } from "../../../support/payments.ts";
import { importPayments, newSourceId, setAnchor, withVerdict } from "../../../support/sources.ts";
import { stack, useStack } from "../../../support/stack.ts";

const newSolanaAddress = () => base58.encode(randomBytes(32));
const namesOfWallet = (address) => [
  `eip155:8453:${address}`,
  `EIP155:1:${address.toUpperCase()}`,
  `did:pkh:eip155:8453:${getAddress(address)}`,
  `DID:PKH:EIP155:10:${address.toUpperCase()}`,
];
const namesOfToken = ({ registration: { agentId, agentRegistry } }) => [
  `${agentRegistry}:${agentId}`,
  `${agentRegistry}#${agentId}`,
  `${agentRegistry.replace(":0x", "/erc721:0x")}/${agentId}`,
  `${agentRegistry.replace(":0x", "/erc721:0x")}/0${agentId}`.toUpperCase(),
];

describe("the CAIP names of wallets and tokens", () => {
  useStack();
  let payer;
  beforeEach(async () => (payer = await newPayer()));

  const verdictOn = (subject) => answered(payer.get(`/v1/verdict?${new URLSearchParams(subject)}`));
  const levelOf = async (subject) => (await verdictOn(subject)).verdict.level;
  const searched = async (text) => (await visitor().open(`/search?q=${encodeURIComponent(text)}`)).text.toLowerCase();

  async function tool(name, input) {
    const call = { jsonrpc: "2.0", id: 1, method: "tools/call", params: { name, arguments: input } };
    return (await answered(payer.post("/mcp", call, { accept: "application/json" }))).result.structuredContent;
  }

  async function expectBarred(subject) {
    const answers = [
      await levelOf(subject),
      (await answered(payer.post("/v1/preflight", subject))).verdict.level,
      await payer.codeOf(subject, 0.01),
      (await tool("check_agent", subject)).verdict,
    ];
    expect(answers, JSON.stringify(subject)).to.deep.equal(answers.map(() => "barred"));
  }

  it("share a wallet's ban, whichever of them it was given under", async () => {
    const [byAddress, byName] = [newAddress(), newAddress()];
    await decide("ban", byAddress);
    await decide("ban", `eip155:137:${byName}`);
    for (const name of [...namesOfWallet(byAddress), byName]) {
      await expectBarred({ agentId: name });
      await expectBarred({ wallet: name });
      expect((await scoreOf(payer, name)).verdict.level, name).to.equal("barred");
      expect(await payer.codeOf({ url: newOrigin(), recipients: [name] }, 0.01), name).to.equal("barred");
      expect(await searched(name), name).to.include("verdict barred");
    }
  });

  it("find the agents that a wallet stands for", async () => {
    const [token, wallet] = [await newToken(), newAddress()];
    await token.identity("setMetadata", "agentWallet", wallet);
    await applied();
    await withVerdict("poor", token.id);
    for (const name of namesOfWallet(wallet)) {
      expect(await verdictOn({ wallet: name }), name).to.deep.include({ agents: [token.id] });
      const { agents } = await answered(anyone.get(`/v1/erc8004/agents?wallet=${name}`));
      expect(agents.map(({ agentId }) => agentId)).to.deep.equal([token.id]);
    }
    const { decision, trust } = await preflight(payer, `eip155:8453:${wallet}`);
    expect([decision, trust.agentId]).to.deep.equal(["block", token.id]);
  });

  it("keep their own evidence, and are claimed only by the wallet", async () => {
    const wallet = await newWallet();
    const name = `eip155:8453:${wallet.address}`.toLowerCase();
    await withVerdict("poor", name);
    expect(await overview(name)).to.nested.include({ agentId: name, "verdict.level": "poor" });
    expect(await levelOf({ wallet: wallet.address })).to.equal("poor");
    await refused(claim(payer, name), 403, "proof_required");
    await answered(claimAs(wallet, payer, name), 201);
  });

  it("are the token itself, to read, report on and ban", async () => {
    const token = await newToken();
    await applied();
    const names = namesOfToken(token);
    expect((await report(payer, names[0])).event.agentId).to.equal(token.id);
    await decide("ban", names[2]);
    for (const name of [...names, token.id]) {
      await expectBarred({ agentId: name });
      expect(await overview(name), name).to.include({ agentId: token.id });
      await answered(anyone.get(`/v1/erc8004/agents/${encodeURIComponent(name)}/feedback`));
      expect((await visitor().open(pathOf(name).slice("/v1".length))).text, name).to.include(token.id);
      expect(await searched(name), name).to.include(token.id);
    }
    const elsewhere = names[0].replace(stack.env.ERC8004_IDENTITY, newAddress());
    expect(await levelOf({ agentId: elsewhere })).to.equal("unknown");
  });

  it("leave readable what was stored under a token's name, which hides no ban and lends no praise", async () => {
    const [token, source] = [await newToken(), newSourceId()];
    await applied();
    const name = namesOfToken(token)[0].toLowerCase();
    await setAnchor(source, 1);
    await importPayments([source], name, { count: 4 });
    expect(await overview(name)).to.nested.include({ agentId: name, "verdict.level": "fair" });
    expect(await verdictOn({ agentId: name })).to.nested.include({ agentId: token.id, "verdict.level": "unknown" });

    await decide("ban", token.id);
    await expectBarred({ agentId: name });
    expect((await overview(name)).verdict.level).to.equal("barred");
    await decide("reactivate", token.id);
    await decide("ban", name);
    await expectBarred({ agentId: token.id });
  });

  it("give a Solana wallet its verdict, under every one of them", async () => {
    expect(await verdictOn({ wallet: newSolanaAddress() })).to.nested.include({
      agentId: null,
      "verdict.level": "unknown",
    });
    for (const prefix of [`did:pkh:${SOLANA}:`, `${SOLANA}:`, "did:pkh:solana:4sGjMW1sUnHzSxGspuhpqLDx6wiyjNtZ:"]) {
      const address = newSolanaAddress();
      await decide("ban", prefix + address);
      await expectBarred({ wallet: address });
      for (const name of [`${SOLANA}:${address}`, `did:pkh:${SOLANA}:${address}`]) {
        await expectBarred({ wallet: name });
        await expectBarred({ agentId: name });
      }
      expect(await searched(address)).to.include("verdict barred");
    }
  });

  it("count a bare Solana address that was used as an id against its wallet, and never for it", async () => {
    const [poor, good, named] = [newSolanaAddress(), newSolanaAddress(), newSolanaAddress()];
    await withVerdict("poor", poor);
    await withVerdict("good", good);
    await withVerdict("good", `did:pkh:${SOLANA}:${named}`);
    const levels = [];
    for (const wallet of [poor, good, named]) levels.push(await levelOf({ wallet }));
    expect(levels).to.deep.equal(["poor", "unknown", "good"]);
    expect(await payer.codeOf({ wallet: poor }, 0.01)).to.equal("poor");
  });

  it("take an outcome and a signed verdict for a Solana wallet", async () => {
    const wallet = newSolanaAddress();
    await tool("report_outcome", { wallet, success: true });
    const { agentId, signed } = await verdictOn({ wallet, sign: true, chainId: 1 });
    expect(agentId).to.equal(`did:pkh:${SOLANA}:${wallet}`);
    expect(signed.typedData.message.subject).to.equal(keccak256(stringToBytes(agentId)));
  });

  it("are one seller, and name a token with its network", async () => {
    const wallet = newAddress();
    const [first, ...others] = namesOfWallet(wallet);
    await payer.setPolicy({ sellerLimits: [{ seller: first, limitUsd: 7 }] });
    for (const name of others)
      for (const subject of [{ wallet: name }, { agentId: name }]) {
        expect(await payer.limitOf(subject), name).to.equal(7);
        expect(await answered(payer.post("/v1/preflight", subject)), name).to.include({ limitUsd: 7 });
      }

    const asset = `${USDC.network}/erc20:${USDC.asset}`;
    const { payment } = await payer.ask({ wallet: first, asset, amount: 250_000 });
    expect(payment).to.include({ wallet, network: USDC.network, asset: USDC.asset.toLowerCase(), amountUsd: 0.25 });
    const ask = (fields) => payer.post("/v1/payments", { wallet, asset, amount: 1, ...fields });
    await refused(ask({ network: "polygon" }), 400, "invalid_request", "a token of eip155:8453");
    await refused(ask({ wallet: `${SOLANA}:${newSolanaAddress()}` }), 400, "invalid_request", "a wallet of solana");
  });

  it("are refused where they name no wallet", async () => {
    for (const wallet of ["eip155:8453:0x1234", "did:web:example.com", "erc8004:1:5", "0OIl".repeat(10)])
      await refused(payer.get(`/v1/verdict?wallet=${wallet}`), 400, "invalid_request", "Expected an address");
  });
});
