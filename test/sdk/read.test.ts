import { expect } from "chai";
import { createPublicClient, custom } from "viem";
import { getAgent, getHolding, getValidator, InvalidAgentIdError, isTrusted } from "../../sdk/src/index.ts";
import {
  act,
  activeAgent,
  AGENT,
  listValidators,
  operatorOf,
  PEER,
  raise,
  RATER,
} from "../contracts/support/agents.ts";
import {
  ethers,
  Level,
  now,
  owner,
  provider,
  registry,
  resetChain,
  stranger,
  validator,
} from "../contracts/support/chain.ts";

const client = createPublicClient({ transport: custom(provider, { retryCount: 0 }) });
const at = { registry: registry.target };

describe("the SDK's reads", () => {
  beforeEach(async () => {
    await resetChain();
    await activeAgent();
  });

  it("give an agent with names and dates, under any spelling and at any block", async () => {
    const blockNumber = BigInt(await ethers.provider.getBlockNumber());
    const { registeredAt } = await registry.getAgent(AGENT);
    await act(0, 1);
    await raise(Level.Senior, 85);
    expect(await getAgent(client, { ...at, agentDid: " DID:web:EXAMPLE.com:agent" })).to.deep.equal({
      agentDid: AGENT,
      operatorDid: operatorOf(owner),
      trustScore: 85,
      trustLevel: "Good",
      state: "active",
      autonomyLevel: "Senior",
      registeredAt: new Date(Number(registeredAt) * 1000),
      lastUpdated: new Date((await now()) * 1000),
      totalActions: 5001,
      successfulActions: 5000,
      capabilities: ["search"],
    });
    expect(await getAgent(client, { ...at, agentDid: AGENT, blockNumber })).to.include({
      trustScore: 20,
      trustLevel: "Poor",
    });
  });

  it("give null for an unknown agent, and throw for a malformed DID or a wrong address", async () => {
    expect(await getAgent(client, { ...at, agentDid: PEER })).to.equal(null);
    await expect(getAgent(client, { ...at, agentDid: "did:web" })).to.be.rejectedWith(InvalidAgentIdError);
    await expect(getAgent(client, { registry: stranger.address, agentDid: AGENT })).to.be.rejectedWith("no data");
    await expect(isTrusted(client, { registry: stranger.address, agentDid: AGENT })).to.be.rejectedWith("no data");
  });

  it("say whether an agent is trusted", async () => {
    await raise(Level.Junior, 70);
    for (const [query, trusted] of [
      [{}, true],
      [{ minScore: 70, minLevel: "Junior" }, true],
      [{ minScore: 71 }, false],
      [{ minLevel: "Senior" }, false],
      [{ agentDid: PEER }, false],
      [{ agentDid: "did:web" }, false],
      [{ agentDid: "agent:acme" }, false],
    ]) {
      expect(await isTrusted(client, { ...at, agentDid: AGENT, ...query }), JSON.stringify(query)).to.equal(trusted);
    }
    await expect(isTrusted(client, { ...at, agentDid: AGENT, minLevel: "Boss" })).to.be.rejectedWith(RangeError);
  });

  it("give who holds a name", async () => {
    await registry.setAgentProven(AGENT, owner, true);
    const holding = (did, role) => getHolding(client, { ...at, did, as: role });
    expect(await holding(AGENT, "agent")).to.deep.equal({ holder: owner.address, generation: 0, proof: "curator" });
    expect(await holding(operatorOf(owner), "operator")).to.include({ holder: owner.address, proof: "claimed" });
    expect(await holding(AGENT, "operator")).to.include({ holder: null });
  });

  it("give a listed validator, or null", async () => {
    await listValidators();
    expect(await getValidator(client, { ...at, validatorDid: RATER })).to.deep.equal({
      address: validator.address,
      type: "rating-provider",
      isHook: false,
    });
    expect(await getValidator(client, { ...at, validatorDid: PEER })).to.equal(null);
  });
});
