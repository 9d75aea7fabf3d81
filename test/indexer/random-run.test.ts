import { expect } from "chai";
import { getHolding, isTrusted, walletOfDid } from "../../sdk/src/index.ts";
import { randomRun } from "../contracts/random-run.ts";
import { agentPath, chainAgent, expectProfileEqualsChain, owner } from "../support/chain.ts";
import { eventually } from "../support/eventually.ts";
import { allPages, anyone, indexed } from "../support/http.ts";
import { slowDescribe } from "../support/slow.ts";
import { stack, useStack } from "../support/stack.ts";

slowDescribe("the indexer, over a seeded run of random calls", function () {
  this.timeout(300_000);
  useStack();
  let agentDids;
  const seen = { levels: new Set(), states: new Set(), attestations: new Set() };

  async function compareAll(dids) {
    await indexed();
    const profiles = [];
    for (const did of dids) {
      const profile = await expectProfileEqualsChain(did);
      if (!profile) continue;
      const at = { registry: stack.registry, blockNumber: BigInt(profile.indexedBlock) };
      const holding = await getHolding(owner(), { ...at, as: "agent", did });
      expect(profile).to.include({ controller: holding.holder, proof: holding.proof });
      expect(profile.breakdown.attestations).to.equal(pointsOf(profile.attestations));
      expect(profile.attestationCount).to.equal(profile.attestations.length);
      expect(profile.scoreHistory[0].score).to.equal(profile.trustScore);

      seen.levels.add(profile.autonomyLevel);
      seen.states.add(profile.state);
      for (const { type } of profile.attestations) seen.attestations.add(type);
      profiles.push(profile);
    }
    const isBarred = ({ state, delegationValid }) =>
      !delegationValid || ["suspended", "decommissioned"].includes(state);
    const holderOf = ({ agentDid }) => walletOfDid(agentDid) ?? agentDid;
    for (const profile of profiles) {
      const at = { registry: stack.registry, blockNumber: BigInt(profile.indexedBlock), agentDid: profile.agentDid };
      const spellings = profiles.filter((other) => holderOf(other) === holderOf(profile));
      expect(await isTrusted(owner(), at)).to.equal(profile.state === "active" && !spellings.some(isBarred));
    }
    return profiles;
  }

  function pointsOf(attestations) {
    const sum = (types, offset = 0) =>
      attestations.filter(({ type }) => types.includes(type)).reduce((total, { score }) => total + score - offset, 0);
    const seats = sum(["safety-audit", "capability-verification", "compliance-certificate"]);
    return Math.min(
      25,
      seats + Math.min(10, sum(["peer-review"])) + Math.max(-5, Math.min(5, sum(["user-rating"], 5))),
    );
  }

  it("gives profiles that equal getAgent all along the way", async () => {
    // With no worker, nothing calls refresh, and the profiles have to show time's effects by themselves.
    await stack.restartWorker(async () => {
      const afterStep = ({ index, agentDids }) => index % 25 === 24 && compareAll(agentDids);
      ({ agentDids } = await randomRun({
        provider: stack.provider,
        registry: stack.registry,
        seed: 1,
        steps: 700,
        afterStep,
      }));
      await compareAll(agentDids);
    });
    expect([seen.levels.size, seen.states.size, seen.attestations.size]).to.deep.equal([4, 4, 5]);
  });

  it("lists every agent with the contract's score and level", async () => {
    await indexed();
    const listed = (await allPages(anyone, "/v1/trust-registry/agents", "agents")).filter(({ agentDid }) =>
      agentDids.includes(agentDid),
    );
    expect(listed.length).to.be.above(5);
    await eventually(async () => {
      for (const { agentDid } of listed) {
        const { trustScore, autonomyLevel, operatorDid } = await chainAgent(agentDid);
        const page = await allPages(
          anyone,
          `/v1/trust-registry/agents?minScore=${trustScore}&maxScore=${trustScore}&autonomyLevel=${autonomyLevel}${operatorDid && `&operatorDid=${encodeURIComponent(operatorDid)}`}`,
          "agents",
        );
        expect(page.map((agent) => agent.agentDid)).to.include(agentDid);
      }
    });
  });

  for (const [how, reindex] of [
    ["a restart", false],
    ["a rebuild from logs alone", true],
  ]) {
    it(`gives the same profiles and histories after ${how}`, async () => {
      const everything = async () => {
        const profiles = await compareAll(agentDids);
        return {
          profiles,
          histories: await Promise.all(agentDids.map((did) => allPages(anyone, agentPath(did, "/history"), "events"))),
        };
      };
      await stack.restartWorker(async () => {
        const before = await everything();
        await stack.restartIndexer({ reindex });
        expect(await everything()).to.deep.equal(before);
      });
    });
  }
});
