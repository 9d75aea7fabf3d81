import { expect } from "chai";
import { activeAgent, AGENT, AUDITOR, listValidators, operatorOf, PEER, scoreOf, setScore } from "./support/agents.ts";
import {
  as,
  DAY,
  ethers,
  id,
  Kind,
  now,
  other,
  owner,
  refused,
  registry,
  resetChain,
  rival,
  State,
  stranger,
  validator,
  wait,
} from "./support/chain.ts";

describe("peer reviews", () => {
  const review = (score, did = PEER, account = other) => as(account).addAttestation(AGENT, did, score);

  async function reviewer(did, account = other) {
    await activeAgent(did, account);
    await setScore(81, did);
  }

  beforeEach(async () => {
    await resetChain();
    await activeAgent();
    await reviewer(PEER);
  });

  it("give up to 5 each, one per reviewer, and 10 in all", async () => {
    await refused(review(6), "ScoreOutOfRange", 6, 5);
    await review(5);
    await review(4);
    expect(await scoreOf()).to.equal(24);
    for (const did of [`${PEER}2`, `${PEER}3`]) {
      await reviewer(did);
      await review(4, did);
    }
    expect(await scoreOf()).to.equal(30);
    await as(other).revokeAttestation(AGENT, PEER);
    expect(await scoreOf()).to.equal(28);
  });

  for (const [what, spoil] of Object.entries({
    "has only 80": () => setScore(80, PEER),
    "is suspended": () => registry.setAgentState(PEER, State.Suspended).then(() => setScore(100, PEER)),
    "is decommissioned": () => registry.decommissionAgent(PEER),
    "has lost its delegation": () => registry.reportDelegation(PEER, false).then(() => setScore(100, PEER)),
    "owed its score to an attestation that has expired": async () => {
      await listValidators();
      await as(validator).addAttestation(PEER, AUDITOR, 15);
      await setScore(81, PEER);
      await wait(365 * DAY);
    },
  })) {
    it(`are refused from a reviewer that ${what}`, async () => {
      await spoil();
      await refused(review(5), "ReviewerNotEligible");
    });
  }

  it("come only from the reviewer's controller", async () => {
    await refused(review(5, PEER, stranger), "NotAttester", PEER, stranger);
    await review(5);
    await refused(as(owner).revokeAttestation(AGENT, PEER), "NotAttester", PEER, owner);
  });

  it("are refused under the same controller, even with another operator DID", async () => {
    await as(owner).registerAgent(`${PEER}2`, "did:web:second.example", []);
    for (const did of [AGENT, `${PEER}2`]) await refused(review(5, did, owner), "SelfAttestation", AGENT);
  });

  it("are refused under the same operator DID, even with another controller", async () => {
    await registry.reclaimOperatorDid(operatorOf(owner), stranger);
    await as(stranger).registerAgent(`${PEER}2`, operatorOf(owner), []);
    await refused(review(5, `${PEER}2`, stranger), "SelfAttestation", AGENT);
  });

  it("take no expiry, and outlast the reviewer's standing", async () => {
    await refused(as(other).attest([AGENT, PEER, 5, (await now()) + DAY, ethers.ZeroHash]), "ExpiryOutOfRange");
    await review(5);
    await registry.decommissionAgent(PEER);
    await wait(4000 * DAY);
    expect(await scoreOf()).to.equal(35);
    await refused(registry.pruneAttestation(AGENT, PEER), "AttesterStillListed");
  });

  it("can be pruned once the reviewer's DID is reclaimed", async () => {
    await review(5);
    await registry.reclaimAgentDid(PEER, rival);
    await expect(as(stranger).pruneAttestation(AGENT, PEER))
      .to.emit(registry, "AttestationRevoked")
      .withArgs(id(AGENT), id(PEER), Kind.Review);
    expect(await scoreOf()).to.equal(20);
  });
});
