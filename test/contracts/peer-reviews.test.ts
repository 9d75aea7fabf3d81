import { expect } from "chai";
import {
  activeAgent,
  AGENT,
  AUDITOR,
  listValidators,
  operatorOf,
  PEER,
  PLATFORM,
  scoreOf,
  setScore,
  walletDid,
} from "./support/agents.ts";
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
import { authorize } from "./support/signing.ts";

describe("peer reviews", () => {
  const review = (score, did = PEER, account = other) => as(account).addAttestation(AGENT, did, score);

  async function reviewer(did, account = other) {
    await activeAgent(did, account);
    await setScore(81, did);
  }

  async function handOver(did, from, to) {
    await as(from).proposeController(did, to);
    await as(to).acceptController(did, operatorOf(to));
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
    for (const [did, account] of [
      [`${PEER}2`, rival],
      [`${PEER}3`, stranger],
    ]) {
      await reviewer(did, account);
      await review(4, did, account);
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
    const operatorDid = walletDid(stranger);
    const fields = { agentDid: `${PEER}3`, operatorDid, capabilities: [], controller: rival.address, activate: true };
    await as(stranger).registerAgent(`${PEER}2`, operatorDid, []);
    await as(stranger).registerAgentBySig(fields, [await authorize(rival, "Register", fields)]);
    await refused(as(stranger).addAttestation(`${PEER}3`, `${PEER}2`, 5), "SelfAttestation", `${PEER}3`);
  });

  it("take no expiry, and outlast the reviewer's score", async () => {
    await refused(as(other).attest([AGENT, PEER, 5, (await now()) + DAY, ethers.ZeroHash]), "ExpiryOutOfRange");
    await review(5);
    await setScore(10, PEER);
    await wait(4000 * DAY);
    expect(await scoreOf()).to.equal(35);
    await refused(registry.pruneAttestation(AGENT, PEER), "AttesterStillListed");
  });

  for (const [what, spoil] of Object.entries({
    "the reviewer's DID is reclaimed": () => registry.reclaimAgentDid(PEER, rival),
    "the same controller has it again": () => registry.reclaimAgentDid(PEER, other).then(() => reviewer(PEER)),
    "the reviewer is suspended": () => registry.setAgentState(PEER, State.Suspended),
    "the reviewer is decommissioned": () => as(other).decommissionAgent(PEER),
    "the reviewer's delegation is revoked": () => registry.reportDelegation(PEER, false),
    "the reviewer changes hands": () => handOver(PEER, other, rival),
    "the agent goes to the reviewer's controller": () => handOver(AGENT, owner, other),
  })) {
    it(`can be pruned once ${what}`, async () => {
      await review(5);
      await spoil();
      await expect(as(stranger).pruneAttestation(AGENT, PEER))
        .to.emit(registry, "AttestationRevoked")
        .withArgs(id(AGENT), id(PEER), Kind.Review);
      expect(await scoreOf()).to.equal(20);
      await refused(registry.pruneAttestation(AGENT, PEER), "NoSuchAttestation");
    });
  }

  for (const first of [0, 5]) {
    it(`count once per controller, after a first of ${first}`, async () => {
      await reviewer(`${PEER}2`);
      await review(first);
      await refused(review(5, `${PEER}2`), "ControllerHasReviewed", AGENT, other);
      await refused(as(other).revokeAttestation(AGENT, `${PEER}2`), "NoSuchAttestation");
      await as(other).revokeAttestation(AGENT, PEER);
      await review(3, `${PEER}2`);
      expect(await scoreOf()).to.equal(23);
    });
  }

  it("count once per reviewer, through however many hands it goes", async () => {
    await review(5);
    for (const [from, to, score] of [
      [other, rival, 4],
      [rival, stranger, 3],
      [stranger, other, 2],
    ]) {
      await handOver(PEER, from, to);
      await review(score, PEER, to);
      expect(await scoreOf()).to.equal(20 + score);
    }
    await handOver(PEER, other, rival);
    await as(rival).revokeAttestation(AGENT, PEER);
    expect(await scoreOf()).to.equal(20);
  });

  it("are no duplicates of themselves, of another controller's, or of none", async () => {
    await reviewer(`${PEER}2`, rival);
    await reviewer(`${PEER}3`);
    await review(0);
    await review(5, `${PEER}2`, rival);
    for (const kept of [PEER, `${PEER}2`, `${PEER}3`])
      await refused(registry.pruneDuplicateReview(AGENT, PEER, kept), "AttesterStillListed", PEER);
  });

  it("come from a reviewer that has lost one of two attestations and is still above 80", async () => {
    const [brief, lasting] = [(await now()) + DAY, (await now()) + 9 * DAY];
    const attest = (validatorDid, expiresAt) =>
      as(validator).attest({ agentDid: PEER, validatorDid, score: 5, expiresAt, evidenceHash: ethers.ZeroHash });
    await listValidators();
    await attest(AUDITOR, brief);
    await attest(PLATFORM, lasting);
    await wait(2 * DAY);
    const before = await scoreOf();
    await review(3);
    expect(await scoreOf()).to.equal(before + 3);
    await expect(registry.refresh(PEER)).to.emit(registry, "AttestationLapsed").withArgs(id(PEER), Kind.Audit);
    expect(await scoreOf(PEER)).to.equal(86);
  });
});
