import { expect } from "chai";
import { meetsVerdict, VERDICT_LEVELS } from "../../../../sdk/src/enums.ts";
import { compileRequirements } from "../../../../sdk/src/http/requirements.ts";
import { seededDice } from "../../../contracts/support/dice.ts";
import { decide, keyedAgent, overview, pathOf, proofBy } from "../../../support/agents.ts";
import { followed, newWallet, owner, walletAgent } from "../../../support/chain.ts";
import { preflight, report, scoreOf } from "../../../support/events.ts";
import { healthOf } from "../../../support/feedback.ts";
import { allPages, answered, anyone, indexed, newAccount, times, unique } from "../../../support/http.ts";
import { expectNear } from "../../../support/near.ts";
import { slowIt } from "../../../support/slow.ts";
import { importPayments, newAnchor } from "../../../support/sources.ts";
import { useStack } from "../../../support/stack.ts";

describe("every surface, for seeded random agents", () => {
  useStack();

  slowIt("gives the same verdict, and decides by it", async () => {
    const { pick, chance } = seededDice("surfaces");
    const [account, operator, services] = [await newAccount(), await newAccount(), await times(3, () => newAnchor())];
    const [intent, capability] = [unique("intent"), unique("capability")];
    for (const minVerdict of VERDICT_LEVELS)
      await answered(account.put(`/v1/policies/${minVerdict}`, { requiredTier: 0, minVerdict }));
    await answered(account.put("/v1/policies/any", { requiredTier: 0 }));

    const mishaps = [
      (id) => decide("ban", id),
      (id) => decide("quarantine", id),
      (id) => report(account, id, "security_flag"),
      (id) => importPayments(services, id, { count: 8, failing: 1 }),
      (id) => owner().send("setAgentState", id, 2),
      (id) => owner().send("reportDelegation", id, false),
      (id) => owner().send("recordActions", [{ agentDid: id, successes: 60, failures: 40 }]),
    ];
    const records = [undefined, { count: 3 }, { count: 80 }, { count: 80, failing: 0.1 }, { count: 200, failing: 0.2 }];
    const agents = [];
    for (let index = 0; index < 60; index++) {
      const wallet = await newWallet();
      const agentId = await walletAgent(wallet, [capability], `did:ethr:${wallet.address.toLowerCase()}`);
      await indexed();
      const proof = await proofBy(wallet, operator, agentId);
      agents.push({ wallet, ...(await keyedAgent(operator, { agentId, proof, intents: [intent] })) });
      const payments = records[index % records.length];
      if (payments) await importPayments(services, agentId, { ...payments, days: pick([0, 20, 60]) });
      if (index >= records.length && chance(0.9)) await mishaps[index % mishaps.length](agentId);
    }
    await followed();

    const search = async (more?) =>
      (await answered(account.post("/v1/search", { intent, limit: 100, ...more }))).agents;
    const board = (by) =>
      allPages(anyone, `/v1/trust-registry/leaderboard?by=${by}&capability=${capability}`, "agents", 4);
    const [found, byScore, byTrustScore] = [await search(), await board("score"), await board("trustScore")];
    const gist = ({ verdict }) => [verdict.level, ...verdict.reasons.map(({ code }) => code)];
    const levels = new Map();

    for (const { agentId, key, wallet } of agents) {
      const given = await answered(account.get(`/v1/verdict?agentId=${agentId}`));
      const { level } = given.verdict;
      levels.set(agentId, level);
      const minVerdict = pick(VERDICT_LEVELS);
      const authorize = (action) => answered(account.post("/v1/authorize", { agentId, action }));
      const [payment, choosy, allowed, picky, { agent: gated }] = await Promise.all([
        preflight(account, agentId),
        preflight(account, agentId, { minVerdict }),
        authorize("any"),
        authorize(minVerdict),
        answered(anyone.get(`/v1/agent-keys/${key.keyId}`)),
      ]);
      const listed = [found, byScore].map((list) => list.find((entry) => entry.agentId === agentId));
      const others = await Promise.all([
        scoreOf(account, agentId),
        overview(agentId),
        healthOf(agentId),
        answered(account.get(pathOf(agentId, "/trust"))),
        answered(account.get(`/v1/verdict?wallet=${wallet.address}`)),
      ]);
      for (const answer of [payment, allowed, gated, ...others, ...listed.filter(Boolean)]) {
        expect(gist(answer), agentId).to.deep.equal(gist(given));
        if (answer.reliability) expectNear(answer.reliability.value, given.reliability.value, 0.0002);
      }
      for (const path of [pathOf(agentId, "/badge.svg"), `/agents/${encodeURIComponent(agentId)}`])
        expect((await answered(anyone.get(path))).toLowerCase(), path).to.include(level);

      const [isBarred, meets] = [level === "barred", level !== "barred" && meetsVerdict(level, minVerdict)];
      const decisions = { barred: ["block"], poor: ["block"], caution: ["review"] }[level] ?? ["review", "allow"];
      expect(payment.decision, level).to.be.oneOf(decisions);
      expect(choosy.decision).to.equal(meets ? payment.decision : "block");
      expect([allowed.allowed, picky.allowed, !compileRequirements({ minVerdict })(gated)]).to.deep.equal([
        !isBarred,
        meets,
        meets,
      ]);
      expect([byScore, byTrustScore].map((list) => list.some((entry) => entry.agentId === agentId))).to.deep.equal([
        !isBarred,
        !isBarred,
      ]);
    }

    expect(new Set(levels.values())).to.have.keys(VERDICT_LEVELS);
    for (const list of [byScore, byTrustScore])
      expect(list.map(({ position }) => position)).to.deep.equal(list.map((_, index) => index + 1));
    // No feedback sets them apart, so the verdict alone orders them.
    const inOrder = (least) =>
      [...levels.values()]
        .filter((level) => meetsVerdict(level, least))
        .sort((a, b) => VERDICT_LEVELS.indexOf(b) - VERDICT_LEVELS.indexOf(a));
    const levelsOf = (list) => list.map(({ verdict }) => verdict.level);
    expect(levelsOf(found)).to.deep.equal(inOrder("poor"));
    expect(levelsOf(await search({ limit: 2 }))).to.deep.equal(inOrder("poor").slice(0, 2));
    expect(levelsOf(await search({ minVerdict: "fair" }))).to.deep.equal(inOrder("fair"));
  });
});
