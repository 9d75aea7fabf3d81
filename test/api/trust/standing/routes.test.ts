import { expect } from "chai";
import { preflight, report, scoreOf } from "../../../support/events.ts";
import { BAD, GOOD, healthOf, newProfile, rateOften, ratingAgent, review } from "../../../support/feedback.ts";
import {
  admin,
  allPages,
  answered,
  anyone,
  newAccount,
  newAgentId,
  refused,
  times,
  unique,
} from "../../../support/http.ts";
import { watch } from "../../../support/receiver.ts";
import { recompute, setAnchor } from "../../../support/sources.ts";
import { sized } from "../../../support/slow.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("an agent's standing", function () {
  this.timeout(300_000);
  useStack();
  let owner, agentId, intent;
  beforeEach(async () => {
    [owner, intent] = [await newAccount(), unique("standing")];
    agentId = await newProfile(owner, { intents: [intent] });
  });
  const status = async () => (await healthOf(agentId)).status;
  const fromNew = async (count, said) => {
    const source = await newAccount();
    await rateOften(source, agentId, count, said);
    return source;
  };
  const found = async () => (await answered(owner.post("/v1/search", { intent }))).agents[0];

  it("is public, and fine with no feedback", async () => {
    expect(await healthOf(agentId)).to.deep.include({
      agentId,
      status: "active",
      healthScore: 57,
      warnings: [],
      quarantineRisk: "low",
    });
    await refused(anyone.get(`/v1/agents/${newAgentId()}/health`), 404, "agent_not_found");
  });

  it("follows each feedback into quarantine and out again, and tells watchers", async () => {
    const hook = await watch(owner, { events: ["agent.quarantined", "agent.reactivated"] });
    await fromNew(10, BAD);
    const second = await fromNew(4, BAD);
    expect(await healthOf(agentId)).to.deep.include({
      status: "active",
      quarantineRisk: "high",
      warnings: ["It has a success rate of 0%", "It has a mean rating of 0.1"],
    });
    expect((await rateOften(second, agentId, 1, BAD)).status).to.equal("quarantine");
    expect((await answered(anyone.get(`/v1/agents/${agentId}`))).standing).to.include({
      status: "quarantine",
      barred: false,
    });

    await fromNew(10, GOOD);
    expect(await status()).to.equal("quarantine");
    await fromNew(5, GOOD);
    expect(await status()).to.equal("active");
    expect((await hook.all()).map(({ type, reason }) => [type, reason])).to.deep.equal([
      ["agent.quarantined", "It has a mean rating of 0.1"],
      ["agent.reactivated", null],
    ]);
  });

  it("is not changed by one rival, even with an agent that it vouches for", async () => {
    const slow = { ...BAD, latencyMs: 1e9 };
    const rival = await fromNew(10, slow);
    const accomplice = await ratingAgent(rival);
    await report(rival, accomplice.agentId);
    await rateOften(accomplice, agentId, 10, slow);
    await recompute();
    expect(await healthOf(agentId)).to.deep.nested.include({
      status: "active",
      "metrics.countedFeedbacks": 10.5,
      "metrics.avgLatencyMs": 60_000,
    });
    await fromNew(1, slow);
    expect(await status()).to.equal("quarantine");
  });

  it("follows a source's loss of weight", async () => {
    const sources = [await fromNew(10, BAD), await fromNew(10, BAD)];
    for (const { id } of sources) await setAnchor(id, 0);
    expect(await healthOf(agentId)).to.deep.nested.include({
      status: "active",
      "metrics.successRate": null,
      "metrics.totalFeedbacks": 20,
    });
  });

  it("becomes a ban only in the review, bars the agent everywhere, and ends only by the admin", async () => {
    const hook = await watch(owner, { events: ["agent.banned"] });
    await times(8, () => report(owner, agentId, "payment_success"));
    for (let source = 0; source < 2; source++) await fromNew(10, BAD);
    await review();
    expect(await status()).to.equal("quarantine");
    await fromNew(10, BAD);
    expect(await status()).to.equal("quarantine");
    expect((await review()).banned).to.be.at.least(1);

    await answered(owner.put("/v1/policies/*", { requiredTier: 0 }));
    expect((await answered(owner.post("/v1/authorize", { agentId, action: "read" }))).reason).to.equal(
      "The agent is banned.",
    );
    expect((await preflight(owner, agentId)).reason).to.equal("The agent is banned.");
    expect(
      (await allPages(anyone, "/v1/trust-registry/leaderboard?by=score", "agents")).map((entry) => entry.agentId),
    ).to.not.include(agentId);
    expect((await hook.all()).map(({ type }) => type)).to.deep.equal(["agent.banned"]);

    for (let source = 0; source < 4; source++) await fromNew(10, GOOD);
    await answered(owner.delete(`/v1/agents/${agentId}`));
    await newProfile(owner, { agentId, intents: [intent] });
    await review();
    expect([await status(), await found()]).to.deep.equal(["banned", undefined]);
    await answered(admin.post(`/v1/agents/${agentId}/reactivate`));
    expect((await found()).agentId).to.equal(agentId);
  });

  it("is quarantined and banned for its owner's self-ratings", async () => {
    await rateOften(owner, agentId, 9);
    expect(await status()).to.equal("active");
    await rateOften(owner, agentId, 1);
    await review();
    expect(await healthOf(agentId)).to.include({ status: "banned", reason: "It has 100% fraud by its own side" });
  });

  it("stays in the admin's quarantine whatever the feedback, at 0.3 off its rank", async () => {
    await refused(admin.post(`/v1/agents/${agentId}/quarantine`, {}), 400, "invalid_request", "reason");
    await refused(owner.post(`/v1/agents/${agentId}/reactivate`), 403, "admin_required");
    await answered(admin.post(`/v1/agents/${agentId}/quarantine`, { reason: "Under review" }));
    await fromNew(5, GOOD);
    await review();
    const { rank, status } = await found();
    await answered(admin.post(`/v1/agents/${agentId}/reactivate`));
    expect([status, ((await found()).rank - rank).toFixed(9)]).to.deep.equal(["quarantine", "0.300000000"]);

    expect((await answered(admin.post(`/v1/agents/${agentId}/ban`, { reason: "Theft" }))).status).to.equal("banned");
    await refused(admin.post(`/v1/agents/${agentId}/quarantine`, { reason: "Milder" }), 409, "agent_banned");
  });

  it("has its review scheduled for 02:00 UTC", async () => {
    const { rows } = await stack.sql.query(
      "select cron, timezone from pgboss.schedule where name = 'quarantine-review'",
    );
    expect(rows).to.deep.equal([{ cron: "0 2 * * *", timezone: "UTC" }]);
  });

  const rounds = sized(2, 50);
  it(`is moved by none of ${rounds * 20} unvouched agents, and neither is its score or rank`, async () => {
    const [praised, farm] = [
      await newProfile(owner, { intents: [intent] }),
      await newAccount({ limits: { maxAgents: 5000, eventWrites: 5000 } }),
    ];
    await rateOften(owner, praised, 1);
    await rateOften(await newAccount(), praised, 3);
    const view = async () => ({
      ranks: (await answered(owner.post("/v1/search", { intent }))).agents.map(({ rank, score }) => [rank, score]),
      healths: await Promise.all(
        [agentId, praised].map(async (id) => ({ ...(await healthOf(id)), metrics: undefined })),
      ),
    });
    const before = await view();

    let previous;
    for (let round = 0; round < rounds; round++) {
      const fakes = await times(20, () => ratingAgent(farm));
      await Promise.all(
        fakes.map((fake) =>
          rateOften(fake, round % 2 ? praised : agentId, 1, round % 2 ? GOOD : { ...BAD, latencyMs: 60_000 }),
        ),
      );
      await answered(fakes[0].post("/v1/feedback", { agentId: (previous ?? fakes[1]).agentId, ...GOOD }), 201);
      previous = fakes[0];
    }
    await recompute();
    await review();
    expect(await view()).to.deep.equal(before);
    expect((await scoreOf(owner, agentId)).breakdown.lifetimeEvents).to.equal(rounds * 10);
  });
});
