import { expect } from "chai";
import { feedbackPoints, repetitionWeight } from "../../../../api/intake/feedback/rules.ts";
import { heldAgent } from "../../../support/chain.ts";
import { GOOD, healthOf, newProfile, rate, rateOften, ratingAgent } from "../../../support/feedback.ts";
import {
  admin,
  answered,
  anyone,
  client,
  countBy,
  newAccount,
  newAgentId,
  refused,
  times,
  unique,
} from "../../../support/http.ts";
import { expectNear } from "../../../support/near.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("feedback", () => {
  useStack();
  let account, agentId;
  beforeEach(async () => ([account, agentId] = [await newAccount(), newAgentId()]));
  const logged = async (query) => (await answered(admin.get(`/v1/admin/fraud?limit=100&${query}`))).entries;

  it("is worth -8 to +5, and a failure never more than 0", () => {
    expect([0, 0.25, 0.5, 0.75, 1].map((rating) => feedbackPoints(rating, true))).to.deep.equal([-8, -4, 0, 2.5, 5]);
    expect([0, 1].map((rating) => feedbackPoints(rating, false))).to.deep.equal([-8, 0]);
    expect([0, 1, 2, 100_000].map((earlier) => repetitionWeight(earlier).toFixed(2))).to.deep.equal([
      "1.00",
      "0.59",
      "0.48",
      "0.10",
    ]);
  });

  it("counts less with each repeat, in the score and in the means", async () => {
    const first = await rateOften(account, agentId, 1, { success: true, rating: 1, latencyMs: 1000 });
    const second = await rateOften(account, agentId, 1, { success: false, rating: 0, latencyMs: 900_000 });
    const weight = 1 / (1 + Math.LN2);
    expect([first.score.value, second.score.value, second.feedback.weight]).to.deep.equal([55, 50, weight]);

    const { metrics } = await healthOf(agentId);
    expectNear(metrics.successRate, 1 / (1 + weight));
    expectNear(metrics.avgLatencyMs, (1000 + 60_000 * weight) / (1 + weight), 1e-6);
    expect(metrics).to.include({ totalFeedbacks: 2, fraudDetected: 0, fraudPercentage: 0 });
  });

  it("is refused by name, and without a key or a signature", async () => {
    for (const said of [{ rating: 1.1 }, { rating: undefined }, { success: "yes" }, { latencyMs: -1 }]) {
      await refused(rate(account, agentId, { ...GOOD, ...said }), 400, "invalid_request", Object.keys(said)[0]);
    }
    await refused(rate(anyone, agentId), 401, "key_required", "sign the request");
  });

  it("from the owner, the agent itself or the owner's other agent is self-rating, and logged", async () => {
    const [agent, sibling] = [await ratingAgent(account), await ratingAgent(account)];
    const answers = [];
    for (const rater of [account, agent, sibling]) answers.push((await rateOften(rater, agent.agentId, 1)).feedback);
    expect(answers.map(({ selfRating, weight }) => [selfRating, weight])).to.deep.equal([
      [true, 0.1],
      [true, 0],
      [true, 0],
    ]);
    expect((await logged(`agentId=${agent.agentId}`)).map(({ type, source }) => [type, source])).to.deep.equal(
      [sibling.agentId, agent.agentId, account.id].map((source) => ["self_rating", source]),
    );
    // The sibling has no weight, so the agent is not to blame for it.
    expect((await healthOf(agent.agentId)).metrics).to.include({ fraudDetected: 2, selfRatingPercentage: 100 });
  });

  it("is no self-rating for a shared email or the shared relayer", async () => {
    const [other, owner] = [await newAccount(), { email: `${unique("same")}@example.com` }];
    const [ours, theirs] = [await heldAgent(account), await heldAgent(other)];
    await newProfile(account, { agentId: ours, owner });
    const stranger = await ratingAgent(other, { agentId: theirs, owner });
    expect((await rateOften(stranger, ours, 1)).feedback.selfRating).to.equal(false);
    expect((await rateOften(stranger, await heldAgent(other), 1)).feedback.selfRating).to.equal(true);
  });

  it("is a 429 from the eleventh in an hour on, logged but not held against the agent, and using no quota", async () => {
    const answers = await times(14, () =>
      account.post("/v1/feedback", { agentId, ...GOOD }, { "idempotency-key": unique("key") }),
    );
    expect(countBy(answers, ({ status }) => status)).to.deep.equal({ 201: 10, 429: 4 });
    expect(Number(answers.find(({ status }) => status === 429).headers.get("retry-after"))).to.be.within(3000, 3600);
    expect((await logged(`agentId=${agentId}&type=spam`)).map(({ byOwnSide }) => byOwnSide)).to.deep.equal([
      false,
      false,
      false,
      false,
    ]);
    expect([
      (await healthOf(agentId)).metrics.fraudPercentage,
      (await answered(account.get("/v1/usage"))).eventsLogged,
    ]).to.deep.equal([0, 10]);

    const later = await stack.startReplica({ clock: () => new Date(Date.now() + 3_600_000) });
    await rateOften(client(account.key, later.url), agentId, 1);
    await later.stop();
  });

  it("logs a source whose ratings are over 80% extreme, once, and does not block it", async () => {
    const counts = [];
    for (const rating of [0.5, 0.5, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0]) {
      await rateOften(account, newAgentId(), 1, { success: true, rating });
      counts.push((await logged(`source=${account.id}&type=extreme_pattern`)).length);
    }
    expect(counts).to.deep.equal([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1]);
  });
});
