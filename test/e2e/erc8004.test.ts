import { expect } from "chai";
import { readArtifact } from "../../scripts/deploy/artifacts.ts";
import { developmentAccount } from "../../scripts/chain/development-keys.ts";
import { eventually } from "../support/eventually.ts";
import { startAnvil, startHardhatNode } from "./support/chain.ts";
import { cleanUp } from "./support/clean-up.ts";
import { launchStack, newDataDir, startStack } from "./support/stack.ts";

const [OWNER, REVIEWER] = [3, 4].map((index) => developmentAccount(index).address);

async function withRegistries({ chain, rpcUrl }) {
  const { abi, bytecode } = readArtifact("Erc8004Events");
  const account = developmentAccount(0);
  const mined = async (sending) => chain.waitForTransactionReceipt({ hash: await sending });
  const { contractAddress: address } = await mined(chain.deployContract({ abi, bytecode, account }));
  const emit = (functionName, ...args) =>
    mined(chain.writeContract({ address, abi, functionName, args, account, gas: 16_000_000n }));
  return { emit, chain, settings: { ERC8004_RPC_URL: rpcUrl, ERC8004_IDENTITY: address, ERC8004_REPUTATION: address } };
}

describe("npm start with ERC-8004 on another chain", () => {
  let other, stack;
  const agent = (id, isThere) =>
    eventually(async () => {
      const { status, body } = await stack.api.get(`/v1/agents/${id}`);
      return status === 200 && isThere(body) && body;
    });

  before(async () => (other = await withRegistries(await startAnvil(8453))));
  after(cleanUp);

  it("refuses an address with no contract, and a Reputation registry alone", async () => {
    const refusal = (settings) => launchStack({ DATA_DIR: newDataDir(), ...settings }).refusal();
    expect(await refusal({ ERC8004_REPUTATION: OWNER })).to.match(/^ERC8004_IDENTITY: Not set/);
    expect(await refusal({ ...other.settings, ERC8004_REPUTATION: OWNER })).to.match(
      /^ERC8004_REPUTATION: There is no contract at .* on chain 8453/,
    );
  });

  it("makes one vote of 40,000 feedbacks from one reviewer", async function () {
    this.timeout(400_000);
    await other.emit("register", 0, '{"name": "Popular"}', OWNER);
    for (let sent = 0; sent < 40_000; sent += 1600) await other.emit("rate", 0, REVIEWER, 100, 0, "starred", 1600);
    stack = await startStack(other.settings);
    await stack.api.request("PUT", `/v1/admin/sources/did:pkh:eip155:8453:${REVIEWER}`, { weight: 1 });
    for (const count of [20_000, 40_000])
      await agent("erc8004:8453:0", ({ score }) => score.breakdown.lifetimeEvents >= count);
    const { profile, score, erc8004 } = await agent("erc8004:8453:0", Boolean);
    expect([profile.name, score.value, score.confidence, erc8004.feedback.total]).to.deep.equal([
      "Popular",
      55,
      "low",
      40_000,
    ]);
  });

  it("follows that chain live, through a reorg, beside its own", async () => {
    const id = await other.chain.snapshot();
    await other.emit("register", 1, '{"name": "Orphan"}', OWNER);
    await agent("erc8004:8453:1", ({ profile }) => profile.name === "Orphan");
    await other.chain.revert({ id });
    await other.emit("register", 1, '{"name": "Canonical"}', OWNER);
    await other.emit("setMetadata", 1, "other", "0x");
    await agent("erc8004:8453:1", ({ profile }) => profile.name === "Canonical");
    await stack.api.register("did:web:ours.example");
  });

  it("tells apart a chain that has the local chain's id, and keeps the agents that it had", async () => {
    await stack.command.stop();
    const twin = await withRegistries(await startHardhatNode());
    await twin.emit("register", 0, '{"name": "Twin"}', OWNER);
    stack = await startStack({ ...twin.settings, DATA_DIR: stack.dataDir });
    await agent("erc8004:31337:0", ({ profile }) => profile.name === "Twin");
    expect((await stack.api.get("/v1/agents/erc8004:8453:0")).body.score.value).to.equal(55);
    expect((await stack.api.profile("did:web:ours.example")).status).to.equal(200);
  });
});
