import { expect } from "chai";
import { anchoredReviewer, applied, embedded, newAddress, newToken, reviewerId } from "../../../support/erc8004.ts";
import { admin, allPages, answered, anyone, refused, unique } from "../../../support/http.ts";
import { recompute, setAnchor, weightOf } from "../../../support/sources.ts";
import { useStack } from "../../../support/stack.ts";

const noticeOn = async (token) => (await token.read()).erc8004.feedback.notice;

describe("ERC-8004 feedback, unweighted", () => {
  useStack();
  const [tag, busy, roaming, single] = [unique("vouch"), newAddress(), newAddress(), newAddress()];
  let token;

  before(async () => {
    const other = await newToken();
    token = await newToken();
    await token.rate(busy, 1, { tag, times: 12 });
    await token.rate(roaming, 10n ** 38n, { tag });
    await token.rate(roaming, -50, { tag });
    for (const [reviewer, value] of [
      [roaming, 200],
      [single, 855],
      [single, 1000],
      [token.owner, 1000],
    ])
      await token.rate(reviewer, value, { decimals: 1 });
    await token.rate(single, 0);
    await token.revoke(single, 3);
    await other.rate(roaming, 100);
    await applied();
  });

  it("is summed up in an agent's answer, without what was revoked", async () => {
    expect((await token.read()).erc8004.unweighted).to.deep.equal({
      tags: [
        { tag, count: 14, median: 1, scored: false },
        { tag: "starred", count: 4, median: 92.75, scored: true },
      ],
      reviewers: 4,
      busiestReviewerShare: 0.6667,
      singleAgentReviewers: 3,
      selfRatings: 1,
    });
  });

  it("is listed by tag", async () => {
    const tags = await allPages(anyone, "/v1/erc8004/tags", "tags", 2);
    expect(tags).to.deep.include({ tag, feedbacks: 14, reviewers: 2, lowest: -50, highest: 1e38, scale: null });
    expect(tags.find(({ tag }) => tag === "starred").scale).to.deep.equal({ worst: 0, best: 100 });
  });

  it("is listed by reviewer, for all agents and for one", async () => {
    const all = await allPages(anyone, "/v1/erc8004/reviewers?chainId=31337", "reviewers");
    const figures = { agentsRated: 2, feedbacks: 4, scored: 2, badShare: 0.5, anchor: false, weight: 0 };
    expect(all.find(({ id }) => id === reviewerId(roaming))).to.include({ ...figures, onAgent: null });

    const own = await allPages(anyone, `/v1/erc8004/reviewers?agentId=${token.id}`, "reviewers", 3);
    expect(own.map(({ address }) => address)).to.deep.equal([busy, roaming, single, token.owner]);
    expect(own[1]).to.deep.include({ ...figures, onAgent: { feedbacks: 3, scored: 1, badShare: 1, selfRatings: 0 } });
  });
});

describe("ERC-8004 anchors", () => {
  useStack();

  it("can be named by their bare address, before or after their feedback", async () => {
    const [token, early, late] = [await newToken(), newAddress(), newAddress()];
    await setAnchor(early, 1);
    for (const reviewer of [early, late]) await token.rate(reviewer, 100);
    expect((await token.read()).score.value).to.equal(55);
    await setAnchor(`0x${late.slice(2).toUpperCase()}`, 1);
    expect((await token.read()).score.value).to.equal(60);
    await answered(admin.put(`/v1/admin/sources/${early}`, { weight: null }));
    expect([(await token.read()).score.value, await weightOf(reviewerId(early))]).to.deep.equal([55, 0]);
  });

  it("are missed by the notice only when that is the reason why nothing counts", async () => {
    const [token, anchor] = [await newToken(), await anchoredReviewer()];
    expect(await noticeOn(token)).to.equal(null);
    await token.rate(anchor, 100);
    await token.revoke(anchor, 1);
    expect(await noticeOn(token)).to.match(/all has been revoked/);
    await token.rate(anchor, 100, { tag: "trust" });
    expect(await noticeOn(token)).to.match(/: all that is not revoked has a tag with no scale/);
    await token.rate(newAddress(), 100);
    expect(await noticeOn(token)).to.match(/what reviewers with weight have said has a tag with no scale/);
    await setAnchor(reviewerId(anchor), 0);
    // What comes through the API is other feedback.
    await answered(admin.post("/v1/feedback", { agentId: token.id, success: true, rating: 1 }), 201);
    expect(await noticeOn(token)).to.match(/no reviewer has weight/);
  });

  it("leave a true notice where only the owner has weight", async () => {
    const [token, other] = [await newToken(), await newToken()];
    await other.rate(await anchoredReviewer(), 100);
    await token.rate(other.owner, 100);
    await applied();
    await recompute();
    expect(await noticeOn(token)).to.equal(null);
    await token.identity("transferToken", token.owner, other.owner);
    expect(await noticeOn(token)).to.match(/owe that weight to this agent, or own it/);
  });
});

describe("browsing ERC-8004 agents", () => {
  useStack();

  it("narrows by each filter, and by several", async () => {
    const [holder, wallet] = [newAddress(), newAddress()];
    const serving = (name, x402Support) =>
      newToken(embedded({ x402Support, services: [{ name, endpoint: "https://agent.example" }] }), holder);
    const [paid, free, peer, bare] = [
      await serving("MCP", true),
      await serving("mcp", false),
      await serving("A2A", true),
      await newToken("", holder),
    ];
    await peer.identity("setMetadata", "agentWallet", wallet);
    await free.rate(await anchoredReviewer(), 100);
    await applied();

    const owner = `0x${holder.slice(2).toUpperCase()}`;
    for (const [filter, expected] of [
      ["", [bare, peer, free, paid]],
      ["protocol=MCP", [free, paid]],
      ["protocol=a2a", [peer]],
      ["protocol=mcp&x402=true&chainId=31337", [paid]],
      ["x402=false", [bare, free]],
      [`wallet=${wallet}`, [peer]],
      ["reviewed=true", [free]],
      ["verdict=fair", [free]],
      ["verdict=unknown", [bare, peer, paid]],
      ["chainId=1", []],
    ]) {
      const found = await allPages(anyone, `/v1/erc8004/agents?owner=${owner}&${filter}`, "agents", 3);
      expect(
        found.map(({ agentId }) => agentId),
        filter,
      ).to.deep.equal(expected.map(({ id }) => id));
    }
  });

  it("names a filter that it cannot read", async () => {
    for (const filter of ["protocol=smtp", "x402=yes", "owner=0x12", "chainId=base", "verdict=great"])
      await refused(anyone.get(`/v1/erc8004/agents?${filter}`), 400, "invalid_request", filter.split("=")[0]);
  });
});
