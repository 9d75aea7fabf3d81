import { expect } from "chai";
import {
  act,
  activeAgent,
  AGENT,
  attestFor,
  AUDITOR,
  listValidators,
  PEER,
  PLATFORM,
  RATER,
  scoreOf,
  setScore,
} from "./support/agents.ts";
import {
  admin,
  as,
  curator,
  DAY,
  ethers,
  guardian,
  networkHelpers,
  now,
  other,
  owner,
  refused,
  registry,
  reporter,
  resetChain,
  rival,
  State,
  stranger,
  validator,
  wait,
} from "./support/chain.ts";
import { authorize } from "./support/signing.ts";

const [CRITIC, STRUCK] = ["did:web:critic.example", "did:web:struck.example"];
const request = (validatorDid, score, expiresAt = 0) => ({
  agentDid: AGENT,
  validatorDid,
  score,
  expiresAt,
  evidenceHash: ethers.ZeroHash,
});
const signed = (type, fields) => () => authorize(validator, type, fields);
const registration = [`${PEER}2`, PEER, [], owner, true];

// An argument that is a function is called when the test runs.
const LOWERING = [
  [owner, "revokeDelegation", AGENT],
  [owner, "decommissionAgent", AGENT],
  [owner, "setAgentState", AGENT, State.Decommissioned],
  [owner, "setOwnAgentState", AGENT, State.Decommissioned],
  [owner, "proposeController", AGENT, ethers.ZeroAddress],
  [owner, "setValidatorConsent", AGENT, PLATFORM, false],
  [reporter, "reportDelegation", AGENT, false],
  [reporter, "recordAction", AGENT, false],
  [reporter, "recordActions", [[AGENT, 0, 3]]],
  [reporter, "recordVerification", AGENT, false],
  [reporter, "updateTrustScore", AGENT, -1, ""],
  [reporter, "reportScopeViolation", AGENT, ""],
  [reporter, "reportComplaint", AGENT, ""],
  [validator, "revokeAttestation", AGENT, AUDITOR],
  [validator, "revokeAttestation", AGENT, RATER],
  [other, "revokeAttestation", AGENT, PEER],
  [stranger, "revokeAttestationBySig", AGENT, AUDITOR, signed("Revoke", { agentDid: AGENT, validatorDid: AUDITOR })],
  [validator, "addAttestation", AGENT, RATER, 0],
  [other, "addAttestation", AGENT, PEER, 1],
  [validator, "attest", async () => request(AUDITOR, 3, (await now()) + 100)],
  [stranger, "pruneAttestation", AGENT, STRUCK],
];
const RAISING = [
  [owner, "registerAgent", ...registration.slice(0, 3)],
  [owner, "registerAgentBySig", registration, []],
  [owner, "setAgentState", AGENT, State.Active],
  [owner, "setOwnAgentState", AGENT, State.Active],
  [owner, "restoreDelegation", AGENT],
  [owner, "setCapabilities", AGENT, []],
  [owner, "proposeController", AGENT, other],
  [other, "acceptController", AGENT, PEER],
  [owner, "promoteAgent", AGENT, 1],
  [stranger, "promoteAgentBySig", AGENT, 1, signed("Promote", { agentDid: AGENT, level: 1 })],
  [owner, "setValidatorConsent", AGENT, PLATFORM, true],
  [owner, "requestValidation", AGENT, AUDITOR, "0x"],
  [reporter, "reportDelegation", AGENT, true],
  [reporter, "recordAction", AGENT, true],
  [
    reporter,
    "recordActions",
    [
      [AGENT, 0, 3],
      [AGENT, 1, 3],
    ],
  ],
  [reporter, "recordVerification", AGENT, true],
  [reporter, "updateTrustScore", AGENT, 1, ""],
  [validator, "addAttestation", AGENT, PLATFORM, 0],
  [validator, "addAttestation", AGENT, RATER, 10],
  [other, "addAttestation", AGENT, PEER, 5],
  // Fewer points, but for longer.
  [validator, "attest", request(AUDITOR, 3)],
  [stranger, "attestBySig", request(PLATFORM, 5), signed("Attest", request(PLATFORM, 5))],
  [rival, "revokeAttestation", AGENT, CRITIC],
];
// These belong to the guardian, the curator or the admin, or change no score.
const OTHERS = [
  ...["pause", "unpause", "addValidator", "removeValidator", "setAgentProven", "setOperatorProven"],
  ...["reclaimAgentDid", "reclaimOperatorDid", "grantRole", "revokeRole", "renounceRole", "upgradeToAndCall"],
  ...["initialize", "startVersion", "multicall", "cancelNonce", "refresh", "pruneDuplicateReview"],
  ...["acceptAdminRole", "shareBar"],
];

describe("the pause", () => {
  const call = async (account, name, args) =>
    as(account)[name](...(await Promise.all(args.map((arg) => (typeof arg === "function" ? arg() : arg)))));

  beforeEach(async () => {
    await resetChain();
    await listValidators();
    await activeAgent();
    await activeAgent(PEER, other);
    await setScore(90, PEER);
    await attestFor(DAY, AUDITOR, 10);
    await as(other).addAttestation(AGENT, PEER, 4);
    await as(validator).addAttestation(AGENT, RATER, 8);
    for (const [did, score] of [
      [CRITIC, 2],
      [STRUCK, 7],
    ]) {
      await registry.addValidator(did, "Ratings", 3, rival, false);
      await as(rival).addAttestation(AGENT, did, score);
    }
    await registry.removeValidator(STRUCK);
    await expect(as(guardian).pause()).to.emit(registry, "Paused").withArgs(guardian);
  });

  it("has a case here for every function that writes", () => {
    const writes = registry.interface.fragments.filter(({ type, constant }) => type === "function" && !constant);
    const covered = new Set([...[...LOWERING, ...RAISING].map(([, name]) => name), ...OTHERS]);
    expect(writes.map(({ name }) => name)).to.have.members([...covered]);
  });

  it("lets through what only lowers trust", async () => {
    const [before, snapshot] = [await scoreOf(), await networkHelpers.takeSnapshot()];
    for (const [account, name, ...args] of LOWERING) {
      const { logs } = await (await call(account, name, args)).wait();
      expect(logs, name).to.not.have.length(0);
      expect(await scoreOf(), name).to.be.at.most(before);
      await snapshot.restore();
    }
    await as(owner).revokeDelegation(AGENT);
    expect(await registry.isTrusted(AGENT, 0, 0)).to.equal(false);
  });

  for (const [index, [account, name, ...args]] of RAISING.entries())
    it(`stops ${name}, case ${index}`, () => refused(call(account, name, args), "EnforcedPause"));

  it("stops the pruning of a bad rating, and lets an expiry have its event", async () => {
    await registry.removeValidator(CRITIC);
    await refused(registry.pruneAttestation(AGENT, CRITIC), "EnforcedPause");
    await wait(DAY);
    await expect(as(stranger).refresh(AGENT)).to.emit(registry, "AttestationLapsed");
  });

  it("leaves the views, the guardian and the curator working", async () => {
    expect([await registry.paused(), await registry.isTrusted(AGENT, 20, 0)]).to.deep.equal([true, true]);
    await as(curator).removeValidator(AUDITOR);
    await as(curator).addValidator(AUDITOR, "Again", 0, admin, false);
    await as(guardian).setAgentState(AGENT, State.Suspended);
    await expect(as(guardian).decommissionAgent(AGENT)).to.emit(registry, "AgentDecommissioned");
    await expect(as(curator).reclaimAgentDid(AGENT, other)).to.emit(registry, "AgentDidReclaimed");
  });

  it("begins once and ends once", async () => {
    await refused(as(guardian).pause(), "EnforcedPause");
    await expect(as(guardian).unpause()).to.emit(registry, "Unpaused").withArgs(guardian);
    await refused(as(guardian).unpause(), "ExpectedPause");
    await expect(act(1)).to.emit(registry, "ActionsRecorded");
  });
});
