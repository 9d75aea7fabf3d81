import { expect } from "chai";
import { rpc } from "../../../support/chain.ts";
import { anchoredReviewer, applied, embedded, newAddress, newToken, reviewerId } from "../../../support/erc8004.ts";
import { preflight } from "../../../support/events.ts";
import { eventually } from "../../../support/eventually.ts";
import { admin, allPages, answered, anyone, newAccount, refused, unique } from "../../../support/http.ts";
import { expectNear } from "../../../support/near.ts";
import { watch } from "../../../support/receiver.ts";
import { explain, importRatings, newAnchor, recompute, setAnchor, weightOf } from "../../../support/sources.ts";
import { slowIt } from "../../../support/slow.ts";
import { stack, useStack } from "../../../support/stack.ts";

const scoreOf = async (token) => (await token.read()).score.value;
const feedbackOn = (token) => allPages(anyone, `/v1/erc8004/agents/${token.id}/feedback`, "feedback");
const pointsOn = async (token) => (await explain(token.id)).sources.reduce((sum, { points }) => sum + points, 0);

describe("ERC-8004 feedback", () => {
  useStack();

  it("counts for nothing, and the profile says so, until its reviewer has weight", async () => {
    const [token, reviewer] = [await newToken(), newAddress()];
    await token.rate(reviewer, 100);
    const before = await token.read();
    expect(before.score.value).to.equal(50);
    expect(before.erc8004.feedback.notice).to.match(/None of its feedback counts.*anchor/);

    await setAnchor(reviewerId(reviewer), 1);
    const after = await token.read();
    expect([after.score.value, after.erc8004.feedback]).to.deep.equal([55, { total: 1, revoked: 0, notice: null }]);
    expect((await explain(token.id)).sources[0]).to.include({ source: reviewerId(reviewer), weight: 1 });
    const ranked = await allPages(anyone, "/v1/trust-registry/leaderboard?by=score", "agents");
    expect(ranked.find(({ agentId }) => agentId === token.id).score).to.equal(55);
  });

  it("decides preflights, search ranks and webhooks", async () => {
    const file = embedded({ tags: [unique("tag")], services: [{ endpoint: "https://agent.example" }] });
    const [good, bad] = [await newToken(file), await newToken(file)];
    const receiver = await watch(await newAccount(), { agentIds: [bad.id] });
    for (const reviewer of [await anchoredReviewer(), await anchoredReviewer()]) {
      await good.rate(reviewer, 100);
      await bad.rate(reviewer, 0, { tag: "" });
    }
    const { tags } = (await bad.read()).profile;
    expect((await receiver.received(1))[0]).to.include({ type: "score.dropped", agentId: bad.id, cause: "chain" });
    expect([(await preflight(admin, good.id)).decision, (await preflight(admin, bad.id)).decision]).to.deep.equal([
      "allow",
      "block",
    ]);
    const { agents } = await answered(admin.post("/v1/search", { tags }));
    expect(agents.map(({ agentId, score }) => [agentId, score])).to.deep.equal([
      [good.id, 60],
      [bad.id, 34],
    ]);
  });

  it("is shown and not scored with a value out of range, or a flag under its own tag", async () => {
    const [token, reviewer] = [await newToken(), await anchoredReviewer()];
    await token.rate(reviewer, 1, { tag: "passed" });
    const flagged = await token.read();
    expect([flagged.score.value, flagged.erc8004.feedback.notice]).to.satisfy(
      ([score, notice]) => score === 50 && /tag with no scale/.test(notice),
    );

    await token.rate(reviewer, 9900, { decimals: 2, times: 1500 });
    await token.rate(reviewer, -155_000);
    expect((await token.health()).metrics).to.include({ avgRating: 0.99, totalFeedbacks: 1500 });
    const shown = (await feedbackOn(token)).map(({ value, status, rating }) => [value, status, rating]);
    expect(shown).to.have.length(1502);
    expect([shown[0], shown[1], shown.at(-1)]).to.deep.equal([
      ["-155000", "out_of_range", null],
      ["99", "scored", 0.99],
      ["1", "unknown_tag", null],
    ]);
    await refused(anyone.get("/v1/erc8004/agents/erc8004:1:1/feedback"), 404, "agent_not_found");
  });

  it("is one vote however often a reviewer repeats it, even an anchor", async () => {
    const [token, anchor, vouched] = [await newToken(), await anchoredReviewer(), newAddress()];
    await importRatings([[await newAnchor(), reviewerId(vouched)]]);
    await token.rate(anchor, 100, { times: 300 });
    await token.rate(vouched, 100, { times: 300 });
    await applied();
    await recompute();
    expectNear(await pointsOn(token), 5 + 2.5, 0.01);
    expect((await token.read()).score).to.deep.nested.include({ confidence: "low", "breakdown.lifetimeEvents": 600 });
  });

  it("keeps a bad review in the vote, however many pings follow", async () => {
    const [token, reviewer] = [await newToken(), await anchoredReviewer()];
    await token.rate(reviewer, 0);
    await token.rate(reviewer, 1, { tag: "reachable", times: 50 });
    expect((await token.read()).reliability).to.include({ good: 0.5, bad: 0.5 });
  });

  it("is no fraud for having been given before its reviewer bought the agent", async () => {
    const [token, buyer] = [await newToken(), await anchoredReviewer()];
    await token.rate(buyer, 100, { times: 12 });
    await applied();
    await token.identity("transferToken", token.owner, buyer);
    expect(await token.health()).to.deep.nested.include({ status: "active", "metrics.fraudDetected": 0 });
    expect(await pointsOn(token)).to.equal(0);

    await token.rate(buyer, 100);
    expect((await token.health()).metrics.fraudDetected).to.equal(1);
    expect((await feedbackOn(token)).filter(({ selfRating }) => selfRating)).to.have.length(1);
  });

  it("is not called 100% fraud for one self-rating", async () => {
    const token = await newToken();
    await token.rate(token.owner, 100);
    expect((await token.health()).warnings).to.deep.equal(["Its own side has rated it once"]);
    expect(await answered(anyone.get(`/agents/${token.id}`)))
      .to.include("1 self-rating")
      .and.not.match(/fraud/i);
  });

  it("leaves with its revocation, and with a reorg", async () => {
    const [token, reviewer] = [await newToken(), await anchoredReviewer()];
    await token.rate(reviewer, 100);
    await token.rate(reviewer, 0);
    await applied();
    expectNear(await pointsOn(token), -1.5, 0.01);

    const snapshot = await rpc("evm_snapshot");
    await token.revoke(reviewer, 2);
    await token.rate(await anchoredReviewer(), 100);
    expect(await scoreOf(token)).to.equal(60);
    expect((await feedbackOn(token)).map(({ status }) => status)).to.deep.equal(["scored", "revoked", "scored"]);

    await rpc("evm_revert", snapshot);
    await token.revoke(reviewer, 1);
    expect([await scoreOf(token), (await token.health()).metrics.totalFeedbacks]).to.deep.equal([42, 1]);
    await token.revoke(reviewer, 2);
    expect((await token.read()).score).to.deep.nested.include({ value: 50, "breakdown.lifetimeEvents": 0 });
  });

  it("from the owner or the wallet is self-rating, and a past owner's raises nothing but is no fraud", async () => {
    const [holder, wallet] = [await anchoredReviewer(), await anchoredReviewer()];
    const token = await newToken("", holder);
    await token.identity("setMetadata", "agentWallet", wallet);
    for (const reviewer of [holder, wallet]) await token.rate(reviewer, 100);
    expect((await token.health()).metrics).to.include({ fraudDetected: 2, selfRatingPercentage: 100 });
    expect((await answered(admin.get(`/v1/admin/fraud?agentId=${token.id}`))).entries).to.have.length(2);
    expect(await pointsOn(token)).to.equal(0);

    await token.identity("transferToken", holder, newAddress());
    await token.rate(holder, 100);
    expect((await token.health()).metrics).to.include({ fraudDetected: 0, totalFeedbacks: 3 });
    expect(await pointsOn(token)).to.equal(0);
  });

  it("gives an owner weight through its agent, which its puppets cannot hand back", async () => {
    const [token, other, puppets] = [await newToken(), await newToken(), await newToken()];
    await token.rate(await anchoredReviewer(), 100);
    await other.rate(token.owner, 100);
    await puppets.rate(token.owner, 100);
    await token.rate(puppets.owner, 100);
    await applied();
    await recompute();
    expect([await weightOf(reviewerId(token.owner)), await weightOf(reviewerId(puppets.owner))]).to.deep.equal([
      0.5, 0.25,
    ]);
    expectNear(await pointsOn(other), 2.5, 0.01);
    expectNear(await pointsOn(token), 5, 0.01);

    const gift = await newToken();
    await gift.rate(await anchoredReviewer(), 0);
    await gift.identity("transferToken", gift.owner, token.owner);
    await applied();
    await recompute();
    expect(await weightOf(reviewerId(token.owner))).to.equal(0.5);

    await token.identity("transferToken", token.owner, newAddress());
    await applied();
    await recompute();
    expect([await weightOf(reviewerId(token.owner)), await scoreOf(other)]).to.deep.equal([0, 50]);
  });

  slowIt("counts once after a restart and a rebuild of the index", async () => {
    const token = await newToken(embedded({ name: "Steady" }));
    await token.rate(await anchoredReviewer(), 100);
    const before = await token.read();
    const receiver = await watch(await newAccount(), { agentIds: [token.id], threshold: 52 });
    for (const reindex of [false, true]) {
      await stack.restartIndexer({ reindex });
      expect({ ...(await token.read()), stale: before.stale }).to.deep.equal(before);
    }
    expect(await receiver.all()).to.deep.equal([]);
  });

  it("is scored anew when the tags change, and waits for its confirmations", async () => {
    const [token, reviewer] = [await newToken(), await anchoredReviewer()];
    await token.rate(reviewer, 5000, { tag: "responseTime" });
    await applied();
    const score = async () => (await answered(anyone.get(`/v1/agents/${token.id}`))).score.value;
    await stack.restartWorker(async () => {
      const other = await anchoredReviewer();
      await token.rate(other, 100);
      await rpc("hardhat_mine", "0x2", "0x0");
      await token.rate(other, 0);
      await eventually(async () => (await anyone.get("/ready")).status === 200);
      const worker = await stack.startReplica({
        working: true,
        settings: { ERC8004_TAGS: "responseTime=5000..0", CONFIRMATIONS: "3" },
      });
      await eventually(async () => (await score()) === 50 - 8 + 5).finally(worker.stop);
    });
    await applied();
    expectNear(await pointsOn(token), -1.5, 0.01);
  });
});
