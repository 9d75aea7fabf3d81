import { expect } from "chai";
import { parseEther, parseGwei, toHex } from "viem";
import { agentTrustRegistryAbi as abi } from "../../../../sdk/src/index.ts";
import {
  agentPath,
  chainAgent,
  heldAgent,
  newWallet,
  owner,
  profile,
  relayerNonce,
  rpc,
  walletAgent,
} from "../../../support/chain.ts";
import { eventually } from "../../../support/eventually.ts";
import { admin, answered, client, countBy, newAccount, newDid, refused, times, unique } from "../../../support/http.ts";
import { rpcProxy } from "../../../support/rpc-proxy.ts";
import { sized } from "../../../support/slow.ts";
import { ADMIN_KEY, stack, useStack } from "../../../support/stack.ts";

const AGENTS = "/v1/trust-registry/agents";
const ACTIONS = "/v1/trust-registry/actions";

describe("the relayer", () => {
  useStack();
  let account, did, impatient, hasty;
  before(async () => {
    account = await newAccount();
    impatient = await stack.startReplica({ settings: { WRITE_WAIT_MS: "0" } });
    hasty = client(ADMIN_KEY, impatient.url);
  });
  after(() => impatient.stop());
  beforeEach(async () => (did = await heldAgent(account)));

  const act = (caller, headers?) => caller.post(ACTIONS, { actions: [{ agentDid: did, success: true }] }, headers);
  const actions = async () => (await chainAgent(did)).totalActions;
  const reaches = (url, status) =>
    eventually(async () => {
      const { write } = await answered(admin.get(url));
      expect(write.status).to.equal(status);
      return write;
    });

  const many = sized(12, 50);
  describe(`with ${many} concurrent requests, two replicas and two workers`, () => {
    let second;
    before(async () => (second = await stack.startReplica({ working: true })));
    after(() => second.stop());
    const spread = (key, index) => client(key, index % 2 ? second.url : stack.url);

    it(`sends each of ${many} registrations once`, async () => {
      const nonce = await relayerNonce();
      const answers = await times(many, (index) =>
        spread(account.key, index).post(AGENTS, { agentDid: newDid(), operatorDid: account.operatorDid }),
      );
      expect(countBy(answers, ({ status }) => status)).to.deep.equal({ 201: many });
      expect(new Set(answers.map(({ body }) => body.write.transactionHash)).size).to.equal(many);
      expect(await relayerNonce()).to.equal(nonce + many);
    });

    it(`sends one transaction for ${many} registrations of one DID`, async () => {
      const [nonce, agentDid] = [await relayerNonce(), newDid()];
      const answers = await times(many, (index) =>
        spread(account.key, index).post(AGENTS, { agentDid, operatorDid: account.operatorDid }),
      );
      expect(countBy(answers, ({ status }) => status)).to.deep.equal({ 201: 1, 409: many - 1 });
      expect(await relayerNonce()).to.equal(nonce + 1);
    });

    it(`counts ${many} equal reports ${many} times`, async () => {
      await times(many, (index) => answered(act(spread(ADMIN_KEY, index))));
      expect(await actions()).to.equal(many);
    });

    it(`counts ${many} repeats under one Idempotency-Key once, and answers all alike`, async () => {
      const headers = { "idempotency-key": unique("key") };
      const bodies = await times(many, (index) => answered(act(spread(ADMIN_KEY, index), headers)));
      expect(new Set(bodies.map((body) => JSON.stringify(body))).size).to.equal(1);
      expect(await actions()).to.equal(1);
    });
  });

  it("answers 202 with a URL that only the account can poll, and sends once a worker is there", async () => {
    let accepted;
    const headers = { "idempotency-key": unique("key") };
    const request = (url) =>
      client(account.key, url).put(agentPath(did, "/capabilities"), { capabilities: ["later"] }, headers);
    await stack.restartWorker(async () => {
      accepted = await answered(request(impatient.url), 202);
      expect((await answered(account.get(accepted.url))).write.status).to.equal("queued");
      await refused((await newAccount()).get(accepted.url), 404, "write_not_found");
    });
    await reaches(accepted.url, "indexed");
    const { write, agent } = await answered(request(stack.url));
    expect([write.id, agent.capabilities]).to.deep.equal([accepted.write.id, ["later"]]);
  });

  it("spends nothing on a write that has become impossible, and frees its names", async () => {
    const [agentDid, operatorDid, wallet] = [newDid(), newDid("operator"), await newWallet()];
    const nonce = await relayerNonce();
    let accepted;
    await stack.restartWorker(async () => {
      accepted = await answered(hasty.post(AGENTS, { agentDid, operatorDid }), 202);
      await walletAgent(wallet, [], agentDid);
    });
    expect((await reaches(accepted.url, "failed")).error.code).to.equal("agent_already_registered");
    expect(await relayerNonce()).to.equal(nonce);
    await answered(account.post(AGENTS, { agentDid: newDid(), operatorDid }), 201);
  });

  for (const [when, reachesNode] of [
    ["before the node has the transaction", false],
    ["after the node has it, but before its answer", true],
  ]) {
    it(`sends once although the worker is cut off ${when}`, async () => {
      let isCut = false;
      const proxy = await rpcProxy(async ({ method }, forward) => {
        if (isCut) return null;
        if (method !== "eth_sendRawTransaction") return forward();
        if (reachesNode) await forward();
        isCut = true;
        return null;
      });
      let accepted;
      await stack.restartWorker(async () => {
        const doomed = await stack.startReplica({ working: true, chain: { rpcUrl: proxy.rpcUrl } });
        accepted = await answered(act(hasty), 202);
        await eventually(() => isCut);
        await doomed.stop();
        expect([await actions(), (await answered(admin.get(accepted.url))).write.status]).to.deep.equal([
          Number(reachesNode),
          "sent",
        ]);
      });
      proxy.close();
      await reaches(accepted.url, "indexed");
      expect(await actions()).to.equal(1);
    });
  }

  it("sends a write again that a reorg undid, and later ones after it", async () => {
    const snapshot = await rpc("evm_snapshot");
    await answered(act(admin));
    await rpc("evm_revert", snapshot);
    await answered(act(admin));
    expect([await actions(), (await profile(did)).stats.totalActions]).to.deep.equal([2, 2]);
  });

  it("says why a write waits while the relayer has no funds, and sends it when it has", async () => {
    await rpc("hardhat_setBalance", stack.relayer, "0x1");
    let url;
    try {
      ({ url } = await answered(act(hasty), 202));
      await eventually(async () => expect((await answered(admin.get(url))).write.delayReason).to.match(/funds/));
    } finally {
      await rpc("hardhat_setBalance", stack.relayer, toHex(parseEther("1000")));
    }
    expect((await reaches(url, "indexed")).delayReason).to.equal(null);
    expect(await actions()).to.equal(1);
  });

  describe("on a chain that does not mine at once", () => {
    beforeEach(() => rpc("evm_setAutomine", false));
    afterEach(() => rpc("evm_setAutomine", true));
    const inPool = () =>
      eventually(async () => (await owner().getBlock({ blockTag: "pending" })).transactions.length > 0);

    it("raises the fee of a transaction that the market has left behind, under the same nonce", async () => {
      const { url } = await answered(act(hasty), 202);
      await inPool();
      const first = await reaches(url, "sent");
      await rpc("hardhat_setNextBlockBaseFeePerGas", toHex(parseGwei("500")));
      await rpc("evm_mine");

      await eventually(async () => (await answered(admin.get(url))).write.transactionHash !== first.transactionHash);
      await inPool();
      await rpc("evm_mine");
      await reaches(url, "indexed");
      expect(await actions()).to.equal(1);
      await rpc("hardhat_setNextBlockBaseFeePerGas", "0x1");
      await rpc("evm_mine");
    });

    it("reports a transaction that reverts in its block, with the reason", async () => {
      const { url } = await answered(act(hasty), 202);
      await inPool();
      const first = { maxFeePerGas: parseGwei("900"), maxPriorityFeePerGas: parseGwei("100"), gas: 300_000n };
      await owner().writeContract({
        address: stack.registry,
        abi,
        functionName: "decommissionAgent",
        args: [did],
        ...first,
      });
      await rpc("evm_mine");
      expect((await reaches(url, "failed")).error.code).to.equal("agent_decommissioned");
    });
  });

  it("answers 503 while the registry is paused", async () => {
    await owner().send("pause");
    try {
      await refused(act(admin), 503, "registry_paused");
    } finally {
      await owner().send("unpause");
    }
  });

  it("answers 503 for writes and goes on reading while the node is away, and never shows its URL", async () => {
    const proxy = await rpcProxy(() => null);
    const replica = await stack.startReplica({ chain: { rpcUrl: `${proxy.rpcUrl}/provider-secret` } });
    const caller = client(ADMIN_KEY, replica.url);
    expect(JSON.stringify(await refused(act(caller), 503, "chain_unavailable"))).to.not.include("provider-secret");
    await refused(caller.get("/ready"), 503, "chain_unavailable");
    expect((await answered(caller.get(agentPath(did)))).stale).to.equal(true);
    await replica.stop();
    proxy.close();
  });

  it("answers 501 with no relayer key", async () => {
    const replica = await stack.startReplica({ settings: { RELAYER_PRIVATE_KEY: "" } });
    await refused(act(client(ADMIN_KEY, replica.url)), 501, "relayer_not_configured");
    await replica.stop();
  });
});
