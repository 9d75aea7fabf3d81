import { expect } from "chai";
import {
  act,
  AGENT,
  AUDITOR,
  listValidators,
  operatorOf,
  RATER,
  register,
  scoreOf,
  setScore,
} from "./support/agents.ts";
import {
  admin,
  as,
  DAY,
  ethers,
  eventsOf,
  id,
  guardian,
  Level,
  other,
  owner,
  refused,
  registry,
  relayer,
  reporter,
  resetChain,
  State,
  stranger,
  validator,
  wait,
} from "./support/chain.ts";

const { Registered, Active, Suspended, Decommissioned } = State;
const ALLOWED = {
  controller: ["Registered>Active", "Registered>Decommissioned", "Active>Decommissioned"],
  guardian: [
    "Registered>Suspended",
    "Active>Suspended",
    "Suspended>Registered",
    "Suspended>Active",
    "Registered>Decommissioned",
    "Active>Decommissioned",
    "Suspended>Decommissioned",
  ],
  reporter: [],
  stranger: [],
};

describe("states", () => {
  async function enter(state) {
    await resetChain();
    await register();
    if (state !== Registered) await as(state === Suspended ? guardian : owner).setAgentState(AGENT, state);
  }

  for (const [role, account] of Object.entries({ controller: owner, guardian, reporter, stranger })) {
    it(`allows a ${role} exactly its own changes`, async () => {
      for (const [fromName, from] of Object.entries(State)) {
        for (const [toName, to] of Object.entries(State)) {
          await enter(from);
          const change = `${fromName}>${toName}`;
          const call = expect(as(account).setAgentState(AGENT, to), change);
          if (ALLOWED[role].includes(change))
            await call.to.emit(registry, "AgentStateChanged").withArgs(AGENT, from, to);
          else await call.to.revert(ethers);
          expect((await registry.getAgent(AGENT)).state, change).to.equal(ALLOWED[role].includes(change) ? to : from);
        }
      }
    });
  }

  it("names why a change is refused", async () => {
    await enter(Active);
    await refused(as(owner).setAgentState(AGENT, Suspended), "NotGuardian", owner);
    await refused(as(owner).setAgentState(AGENT, Registered), "InvalidStateChange", Active, Registered);
    await refused(as(stranger).decommissionAgent(AGENT), "NotController", AGENT, stranger);
    await enter(Suspended);
    await refused(as(owner).decommissionAgent(AGENT), "NotGuardian", owner);
  });

  it("keeps a guardian who acts as controller from ending a suspension", async () => {
    await resetChain();
    await register(AGENT, relayer);
    await as(guardian).setAgentState(AGENT, Suspended);
    await refused(as(relayer).setOwnAgentState(AGENT, Active), "NotGuardian", relayer);
  });

  for (const name of ["Registered", "Active", "Suspended"]) {
    it(`takes reports while ${name}, and is trusted only if Active`, async () => {
      await enter(State[name]);
      await expect(as(reporter).recordAction(AGENT, true)).to.emit(registry, "ActionsRecorded");
      await expect(as(reporter).reportComplaint(AGENT, "")).to.emit(registry, "ScoreAdjusted");
      expect(await registry.isTrusted(AGENT, 0, Level.Intern)).to.equal(name === "Active");
    });
  }

  for (const [delegation, before] of Object.entries({
    valid: () => {},
    revoked: () => as(owner).revokeDelegation(AGENT),
  })) {
    it(`stops the score of a decommissioned agent whose delegation is ${delegation}, but for expiries`, async () => {
      await enter(Active);
      await listValidators();
      await wait(DAY);
      await before();
      await as(validator).addAttestation(AGENT, AUDITOR, 15);
      await setScore(85);
      await as(owner).decommissionAgent(AGENT);
      await wait(200 * DAY);
      expect(await scoreOf()).to.equal(85);
      await as(guardian).reportComplaint(AGENT, "");
      await wait(200 * DAY);
      expect(await scoreOf()).to.equal(65);
    });
  }

  for (const [name, cause, delta, ...args] of [
    ["updateTrustScore", 0, -7, -7],
    ["reportScopeViolation", 4, -15],
    ["reportComplaint", 5, -5],
  ]) {
    it(`lets a guardian mark a decommissioned record by ${name}, even in a pause`, async () => {
      await enter(Active);
      await as(owner).decommissionAgent(AGENT);
      await wait(180 * DAY);
      await as(guardian).pause();
      await refused(as(owner)[name](AGENT, ...args, "fraud"), "AccessControlUnauthorizedAccount");
      expect(await eventsOf(as(guardian)[name](AGENT, ...args, "fraud"))).to.deep.equal([
        ["ScoreAdjusted", id(AGENT), cause, delta, delta, "fraud"],
        ["TrustScoreUpdated", AGENT, 20, 20 + delta, "fraud"],
      ]);
      expect(await scoreOf()).to.equal(20 + delta);
    });
  }

  it("says when a guardian, and not the controller, ends an agent", async () => {
    for (const [controller, state, account, byGuardian] of [
      [owner, Active, owner, false],
      [owner, Active, guardian, true],
      [relayer, Active, relayer, false],
      [relayer, Suspended, relayer, true],
    ]) {
      await resetChain();
      await register(AGENT, controller);
      await as(controller).setAgentState(AGENT, state);
      const [previous] = (await eventsOf(as(account).decommissionAgent(AGENT))).at(-2);
      expect(previous).to.equal(byGuardian ? "AgentEndedByGuardian" : "AgentStateChanged");
    }
  });

  it("keeps a decommissioned record readable and takes no write to it but a guardian's mark", async () => {
    await enter(Active);
    await listValidators();
    await as(validator).addAttestation(AGENT, AUDITOR, 15);
    await as(owner).proposeController(AGENT, other);
    await expect(as(guardian).decommissionAgent(AGENT)).to.emit(registry, "AgentDecommissioned").withArgs(AGENT);

    for (const [account, name, ...args] of [
      [admin, "recordAction", true],
      [admin, "updateTrustScore", 1, ""],
      [admin, "recordVerification", true],
      [admin, "updateTrustScore", 0, ""],
      [reporter, "updateTrustScore", -1, ""],
      [reporter, "reportComplaint", ""],
      [reporter, "reportScopeViolation", ""],
      [admin, "reportDelegation", false],
      [admin, "setAgentProven", owner, true],
      [admin, "refresh"],
      [admin, "pruneAttestation", RATER],
      [owner, "promoteAgent", 1],
      [owner, "setCapabilities", []],
      [owner, "proposeController", other],
      [owner, "revokeDelegation"],
      [owner, "restoreDelegation"],
      [owner, "decommissionAgent"],
      [owner, "setValidatorConsent", AUDITOR, true],
      [owner, "requestValidation", AUDITOR, "0x"],
      [other, "acceptController", operatorOf(other)],
      [validator, "addAttestation", AUDITOR, 1],
      [validator, "revokeAttestation", AUDITOR],
    ]) {
      await refused(as(account)[name](AGENT, ...args), "AgentIsDecommissioned", AGENT);
    }
    await refused(act(1), "AgentIsDecommissioned");
    await refused(register(), "AgentAlreadyRegistered");
    expect((await registry.getAgent(AGENT)).toObject()).to.include({ state: BigInt(Decommissioned), trustScore: 35n });
    expect(await registry.isTrusted(AGENT, 0, 0)).to.equal(false);
  });
});
