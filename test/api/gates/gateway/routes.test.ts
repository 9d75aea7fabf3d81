import { expect } from "chai";
import { addReceipt, claim, pathOf } from "../../../support/agents.ts";
import { agentPath, heldAgent } from "../../../support/chain.ts";
import { DAY_MS } from "../../../support/events.ts";
import { admin, allPages, answered, client, newAccount, newAgentId, refused, times } from "../../../support/http.ts";
import { watch } from "../../../support/receiver.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("the gateway", () => {
  useStack();
  const FULL = { provider: "Acme", configHash: "a", capabilities: ["read"] };
  let account, agentId;
  beforeEach(async () => ([account, agentId] = [await newAccount(), newAgentId()]));
  const trust = (by = account) => answered(by.get(pathOf(agentId, "/trust")));
  const authorize = (action, by = account) => answered(by.post("/v1/authorize", { agentId, action }));
  const setPolicy = (name, body) => answered(account.put(`/v1/policies/${name}`, body));
  const succeed = (count) => times(count, () => addReceipt(account, agentId));

  it("adds starter policies in one call, and keeps the account's own", async () => {
    expect((await authorize("files.read")).reason).to.include("/v1/policies/starter");
    await setPolicy("*.list", { requiredTier: 1 });
    await setPolicy("db.*", { requiredTier: 3 });
    await answered(account.post("/v1/policies/starter"));
    const byTier = [
      ["read", "files.read", "read_data", "get.weather"],
      ["write_data", "mail.send", "files.list"],
      ["deploy", "readjust", "files.unread"],
      ["delete_user", "files.delete", "admin.read", "payments.create", "db.read"],
    ];
    for (const [tier, actions] of byTier.entries())
      for (const action of actions)
        expect(await authorize(action), action).to.include({ requiredTier: tier, allowed: tier === 0 });
    expect(await answered(account.post("/v1/policies/starter"))).to.deep.equal({ policies: [] });
  });

  it("starts a full profile at 0.1, and one success leaves it in tier 0", async () => {
    await answered(claim(account, agentId, FULL), 201);
    expect(await trust()).to.include({ identityScore: 1, behaviorScore: 0, compositeScore: 0.1, tier: 0 });
    await succeed(1);
    expect(await trust()).to.include({ compositeScore: 0.109, tier: 0, tierName: "Untrusted" });
  });

  it("charges for each change of configuration, also across erasure", async () => {
    await answered(claim(account, agentId, FULL), 201);
    for (const configHash of ["a", "b", "b"])
      await answered(account.patch(pathOf(agentId), { configHash, capabilities: [] }));
    expect(await trust()).to.include({ configScore: 0.8, identityScore: 0.75 });
    await answered(account.delete(pathOf(agentId)));
    await answered(claim(account, agentId, FULL), 201);
    expect((await trust()).configScore).to.equal(0.6);
  });

  it("refuses a suspended agent in the top tier", async () => {
    agentId = await heldAgent(account);
    await answered(claim(account, agentId, FULL), 201);
    await succeed(78);
    expect(await authorize("anything")).to.include({ allowed: true, currentTier: 3, requiredTier: 3 });
    await answered(admin.post(agentPath(agentId, "/suspend")));
    expect(await authorize("anything")).to.include({
      allowed: false,
      currentTier: 3,
      reason: "The agent is suspended on chain.",
    });
  });

  it("applies the most specific policy", async () => {
    expect(await authorize("files.read")).to.include({ allowed: false, requiredTier: 3, policy: null });
    for (const name of ["*", "files.*", "files.read*", "files.read", "a_%25*"])
      await setPolicy(name, { requiredTier: 0 });
    for (const [action, policy] of [
      ["files.read", "files.read"],
      ["files.reader", "files.read*"],
      ["files.x", "files.*"],
      ["abc", "*"],
    ])
      expect(await authorize(action)).to.include({ allowed: true, policy });
    await answered(account.delete("/v1/policies/files.read"));
    await refused(account.get("/v1/policies/files.read"), 404, "policy_not_found");
    expect(await allPages(account, "/v1/policies", "policies", 3)).to.have.length(4);
    await refused(account.put("/v1/policies/a*b", { requiredTier: 0 }), 400, "invalid_request", "star");
  });

  it("holds an agent to a policy's score and autonomy", async () => {
    for (const [needs, word] of [
      [{ requiredScore: 0.11 }, "composite of 0.11"],
      [{ requiredAutonomy: "intern" }, "not on chain"],
    ]) {
      await setPolicy("pay", { requiredTier: 0, ...needs });
      const { allowed, reason } = await authorize("pay");
      expect([allowed, reason.includes(word)], reason).to.deep.equal([false, true]);
    }
  });

  it("takes thresholds in order, and weights that add up to 1", async () => {
    await refused(account.put("/v1/tiers/1", { threshold: 0.5 }), 400, "invalid_request", "order");
    await refused(account.put("/v1/tiers/3", { threshold: 0.5 }), 400, "invalid_request", "order");
    await refused(
      account.put("/v1/weights", { identity: 1, config: 1, behavior: 1 }),
      400,
      "invalid_request",
      "add up",
    );
    await succeed(1);
    await answered(account.put("/v1/tiers/1", { threshold: 0.105 }));
    expect((await trust()).tier).to.equal(1);
    await answered(account.put("/v1/weights", { identity: 1, config: 0, behavior: 0 }));
    expect(await trust()).to.include({ compositeScore: 0, tier: 0 });
  });

  it("announces each change of tier to its own account", async () => {
    const fields = { events: ["tier.changed"], agentIds: [agentId] };
    const [hook, others] = [await watch(account, fields), await watch(await newAccount(), fields)];
    await succeed(13);
    await addReceipt(account, agentId, "violation");
    await answered(account.put("/v1/tiers/1", { threshold: 0.15 }));
    await hook.received(3);
    expect((await hook.all()).map(({ previousTier, tier }) => [previousTier, tier])).to.deep.equal([
      [0, 1],
      [1, 0],
      [0, 1],
    ]);
    expect(await others.all()).to.deep.equal([]);
  });

  it("gives statistics, and nothing to another account", async () => {
    const [other, past] = [
      await newAccount(),
      await stack.startReplica({ clock: () => new Date(Date.now() - DAY_MS) }),
    ];
    await addReceipt(client(account.key, past.url), newAgentId());
    await past.stop();
    await succeed(12);
    await setPolicy("pay", { requiredTier: 0 });
    const stats = await answered(account.get("/v1/stats"));
    expect(stats).to.deep.include({
      totalAgents: 2,
      totalActions: 13,
      recentActions: 12,
      agentsByTier: { 0: 1, 1: 1, 2: 0, 3: 0 },
    });
    expect(stats.trustScoreDistribution.map(({ count }) => count)).to.deep.equal([0, 1, 1, 0, 0, 0, 0, 0, 0, 0]);
    expect(await authorize("pay", other)).to.include({ allowed: false, currentScore: 0.1, policy: null });
    expect((await answered(other.get("/v1/stats"))).totalActions).to.equal(0);
    expect(await allPages(other, pathOf(agentId, "/receipts"), "receipts")).to.deep.equal([]);
  });
});
