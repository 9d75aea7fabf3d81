// What generated input does not reach: numbers that only count with a signature, a sum of 1 or rows to page through.
import { expect } from "chai";
import { signRegistration } from "../../../../sdk/src/index.ts";
import { addReceipt, claim, keyedAgent, overview, pathOf } from "../../../support/agents.ts";
import { heldAgent, newWallet } from "../../../support/chain.ts";
import { report } from "../../../support/events.ts";
import { cursorOf, EXTREME_NUMBERS } from "../../../support/extreme-numbers.ts";
import { admin, answered, anyone, newAccount, newAgentId, newDid, refused, unique } from "../../../support/http.ts";
import { newProvider } from "../../../support/providers.ts";
import { watch } from "../../../support/receiver.ts";
import { stack, useStack } from "../../../support/stack.ts";

const TINY = [5e-324, 1e-320, 2.2e-308, 1e-200];
/** As they come back in JSON, which has 0 for -0. */
const ECHOED = EXTREME_NUMBERS.map((number) => (typeof number === "number" ? number : 0));

describe("extreme numbers", () => {
  useStack();
  let account;
  before(async () => (account = await newAccount()));

  describe("as the count of rows that a ranking's cursor has passed", () => {
    before(async () => {
      const dids = await Promise.all([heldAgent(account), heldAgent(account)]);
      for (const did of dids) await report(account, did);
    });

    for (const [path, key] of [
      ["/v1/trust-registry/leaderboard?limit=1", [100, 1e15]],
      ["/v1/trust-registry/leaderboard?limit=1&by=score", [1e308, "ffffffff-ffff-ffff-ffff-ffffffffffff"]],
    ])
      it(`give an exact position and a cursor that works, or are refused, in ${path}`, async () => {
        const after = (passed) => anyone.get(`${path}&cursor=${cursorOf([...key, passed])}`);
        await refused(after(Number.MAX_SAFE_INTEGER), 400, "invalid_request", "cursor");
        const { agents, nextCursor } = await answered(after(2 ** 31));
        expect(agents[0].position).to.equal(2 ** 31 + 1);
        expect((await answered(anyone.get(`${path}&cursor=${nextCursor}`))).agents[0].position).to.equal(2 ** 31 + 2);
      });
  });

  it("work as the gateway's weights, thresholds and required scores", async () => {
    const [gateway, agentId] = [await newAccount(), newAgentId()];
    for (const tiny of TINY) {
      await answered(gateway.put("/v1/weights", { identity: 1, config: tiny, behavior: tiny }));
      await answered(gateway.put("/v1/tiers/1", { threshold: tiny }));
      await answered(gateway.put("/v1/policies/files.read", { requiredTier: 0, requiredScore: tiny }));
      await addReceipt(gateway, agentId);
      expect(await answered(gateway.get(pathOf(agentId, "/trust")))).to.include({ compositeScore: 0, tier: 0 });
      const decision = await answered(gateway.post("/v1/authorize", { agentId, action: "files.read" }));
      expect(decision.reason).to.include(`needs a composite of ${tiny}`);
      expect((await answered(gateway.get("/v1/stats"))).trustScoreDistribution[0].count).to.equal(1);
    }
  });

  it("work as a webhook's threshold, up to its delivery", async () => {
    const [watcher, agentId] = [await newAccount(), newAgentId()];
    const hook = await watch(watcher, { threshold: 5e-324, agentIds: [agentId] });
    for (let leaks = 0; leaks < 4; leaks++) await report(watcher, agentId, "api_key_leak");
    expect((await hook.received(1))[0]).to.include({ threshold: 5e-324, score: 0 });
  });

  it("work as an anchor's weight, through its evidence and a recompute", async () => {
    for (const [weight, kept] of [
      [5e-324, 0],
      [1e-200, 0],
      [1e-6, 1e-6],
    ]) {
      const [anchor, agentId] = [await newAccount(), newAgentId()];
      await report(anchor, agentId);
      expect((await answered(admin.put(`/v1/admin/sources/${anchor.id}`, { weight }))).source.weight).to.equal(kept);
      await report(anchor, agentId, "bad");
      expect((await answered(anchor.get(`/v1/score/explain?agentId=${agentId}`))).score).to.equal(50);
    }
    await answered(admin.post("/v1/admin/sources/recompute"));
  });

  it("come back unchanged from an input schema and a provider's claims", async () => {
    const intent = unique("intent");
    const agent = await keyedAgent(account, { intents: [intent], inputSchema: { enum: EXTREME_NUMBERS } });
    const jws = await (await newProvider()).state(agent, { figures: ECHOED, iat: 5e-324, nbf: -1e308 });
    const { verification } = await answered(account.post(pathOf(agent.agentId, "/verifications"), { jws }), 201);
    expect(verification.claims.figures).to.deep.equal(ECHOED);
    expect(JSON.stringify(await overview(agent.agentId))).to.include(JSON.stringify(ECHOED));
    const { agents } = await answered(account.post("/v1/search", { intent, minScore: 5e-324 }));
    expect(agents[0].inputSchema.enum).to.deep.equal(ECHOED);
  });

  it("are refused as the expiry of a statement or a proof, and as an imported time", async () => {
    const [agent, provider, { address }] = [await keyedAgent(account), await newProvider(), await newWallet()];
    for (const number of ECHOED) {
      const jws = await provider.state(agent, { exp: number });
      await refused(account.post(pathOf(agent.agentId, "/verifications"), { jws }), 400, "invalid_request", "jws");
      const proof = { expiresAt: number, signature: `0x${"11".repeat(65)}` };
      await refused(claim(account, `did:ethr:${address}`, { proof }), 400, "invalid_request", "proof.expiresAt");
      const row = { source: "rater", agentId: agent.agentId, kind: "positive", occurredAt: number };
      expect((await answered(admin.post("/v1/admin/import", [row]), 400)).detail).to.include("occurredAt");
    }
  });

  it("work as the deadline of a signed call", async () => {
    const wallet = await newWallet();
    const call = { agentDid: newDid(), operatorDid: wallet.operatorDid, capabilities: [] };
    const signed = await signRegistration(wallet, { registry: stack.registry, ...call, deadline: 2 ** 53 - 1 });
    const { agent } = await answered(
      account.post("/v1/trust-registry/agents", { ...call, authorizations: [signed] }),
      201,
    );
    expect(agent.agentDid).to.equal(call.agentDid);
  });

  it("work as the amount of a payment over MCP", async () => {
    for (const [amountUsd, risk] of [
      [5e-324, 0],
      [Number.MAX_VALUE, 15],
    ]) {
      const params = { name: "check_payment", arguments: { agentId: newAgentId(), amountUsd } };
      const message = { jsonrpc: "2.0", id: 1, method: "tools/call", params };
      const { result } = await answered(
        account.post("/mcp", message, { accept: "application/json, text/event-stream" }),
      );
      expect(result.structuredContent.reason).to.include(`a risk of ${risk} `);
    }
  });
});
