import { expect } from "chai";
import {
  act,
  activeAgent,
  AGENT,
  attestFor,
  AUDITOR,
  levelOf,
  listValidators,
  PEER,
  PLATFORM,
  raise,
  register,
  REGULATOR,
  scoreOf,
  setScore,
} from "./support/agents.ts";
import {
  as,
  curator,
  DAY,
  eventsOf,
  guardian,
  id,
  Kind,
  Level,
  nextBlockAt,
  now,
  owner,
  refused,
  registry,
  reporter,
  resetChain,
  State,
  stranger,
  validator,
  wait,
  waitUntil,
} from "./support/chain.ts";

const { Intern, Junior, Senior, Principal } = Level;

describe("autonomy", () => {
  const promote = (level, account = owner) => as(account).promoteAgent(AGENT, level);
  const demotes = (call, from, to) => expect(call).to.emit(registry, "AgentDemoted").withArgs(id(AGENT), from, to);

  async function suspendAndLift() {
    await as(guardian).setAgentState(AGENT, State.Suspended);
    await as(guardian).setAgentState(AGENT, State.Active);
    return (await now()) + 30 * DAY;
  }

  beforeEach(async () => {
    await resetChain();
    await listValidators();
    await activeAgent();
  });

  describe("promotion", () => {
    for (const [name, score, actions] of [
      ["Junior", 60, 100],
      ["Senior", 80, 1000],
      ["Principal", 90, 5000],
    ]) {
      it(`to ${name} needs ${score} points and ${actions} actions`, async () => {
        const level = Level[name];
        await attestFor(DAY, AUDITOR, 10);
        await act(actions - 1);
        await setScore(score - 1);
        await refused(promote(level), "ScoreTooLow", score - 1, score);
        await setScore(score);
        await refused(promote(level), "TooFewActions", actions - 1, actions);
        await act(1);
        expect(await registry.isTrusted(AGENT, 0, level)).to.equal(false);
        await expect(promote(level)).to.emit(registry, "AgentPromoted").withArgs(AGENT, Intern, level);
        expect(await registry.isTrusted(AGENT, score, level)).to.equal(true);
      });
    }

    it("to Principal needs a standing safety audit of 10", async () => {
      await attestFor(DAY, REGULATOR, 10);
      await attestFor(DAY, AUDITOR, 9);
      await raise(Intern, 100);
      await refused(promote(Principal), "SafetyAuditRequired", 9, 10);
    });

    it("is the controller's, but a reporter may grant Junior", async () => {
      await raise(Intern, 85);
      for (const account of [stranger, guardian, curator])
        await refused(promote(Junior, account), "NotController", AGENT, account);
      await refused(promote(Senior, reporter), "OperatorApprovalRequired", Senior);
      await promote(Junior, reporter);
      expect(await levelOf()).to.equal(Junior);
    });

    it("goes only upwards", async () => {
      await raise(Senior, 85);
      for (const level of [Intern, Junior, Senior]) await refused(promote(level), "NotAPromotion", Senior, level);
    });

    it("needs an Active agent", async () => {
      await register(PEER);
      await refused(as(owner).promoteAgent(PEER, Junior), "AgentNotActive", State.Registered);
      await raise(Intern, 100);
      await as(guardian).setAgentState(AGENT, State.Suspended);
      await refused(promote(Junior), "AgentNotActive", State.Suspended);
    });

    it("waits 30 days from the end of a suspension", async () => {
      await raise(Intern, 100);
      const eligibleAt = await suspendAndLift();
      await nextBlockAt(eligibleAt - 1);
      await refused(promote(Senior), "SuspendedRecently", eligibleAt);
      await nextBlockAt(eligibleAt);
      await expect(promote(Senior)).to.emit(registry, "AgentPromoted");
    });
  });

  describe("demotion", () => {
    for (const [score, level] of [
      [89, Senior],
      [80, Senior],
      [79, Junior],
      [72, Junior],
      [60, Junior],
      [59, Intern],
    ]) {
      it(`takes a Principal at ${score} to level ${level}, and recovery does not undo it`, async () => {
        await attestFor(DAY, AUDITOR, 10);
        await raise(Principal, 90);
        await demotes(setScore(score), Principal, level);
        await setScore(100);
        expect(await levelOf()).to.equal(level);
      });
    }

    it("follows failed actions", async () => {
      await raise(Senior, 80);
      await demotes(registry.recordAction(AGENT, false), Senior, Junior);
    });

    it("follows the loss of a Principal's audit, whatever the score", async () => {
      await attestFor(DAY, AUDITOR, 10);
      await raise(Principal, 100);
      await demotes(as(validator).addAttestation(AGENT, AUDITOR, 9), Principal, Senior);
      await attestFor(DAY, AUDITOR, 10);
      await promote(Principal);
      await demotes(as(validator).revokeAttestation(AGENT, AUDITOR), Principal, Senior);
      expect(await scoreOf()).to.equal(90);
    });

    for (const [level, score] of [
      [Junior, 100],
      [Senior, 99],
      [Senior, 100],
      [Principal, 100],
    ]) {
      it(`takes level ${level} at ${score} to Intern with a suspension, until it is promoted again`, async () => {
        await attestFor(999 * DAY, AUDITOR, 10);
        await raise(level, score);
        await demotes(as(guardian).setAgentState(AGENT, State.Suspended), level, Intern);
        await as(guardian).setAgentState(AGENT, State.Active);
        expect(await registry.isTrusted(AGENT, 0, Junior)).to.equal(false);
        await wait(30 * DAY);
        expect(await levelOf()).to.equal(Intern);
        await expect(promote(Junior)).to.emit(registry, "AgentPromoted");
      });
    }
  });

  describe("between writes", () => {
    it("shows an expiry at its second, and the next write gives the event", async () => {
      const expiry = await attestFor(DAY, AUDITOR, 10);
      await raise(Principal, 100);
      await waitUntil(expiry - 1);
      expect(await registry.isTrusted(AGENT, 100, Principal)).to.equal(true);
      await waitUntil(expiry);
      expect(await registry.isTrusted(AGENT, 0, Principal)).to.equal(false);
      expect(await eventsOf(as(stranger).refresh(AGENT))).to.deep.equal([
        ["AttestationLapsed", id(AGENT), Kind.Audit],
        ["TrustScoreUpdated", AGENT, 100, 90, "time"],
        ["AgentDemoted", id(AGENT), Principal, Senior],
      ]);
    });

    it("is not escaped by renewing a lapsed audit", async () => {
      await attestFor(DAY, AUDITOR, 10);
      await raise(Principal, 100);
      await wait(DAY);
      await demotes(as(validator).addAttestation(AGENT, AUDITOR, 15), Principal, Senior);
    });

    for (const [what, end] of [
      ["an expiry", () => wait(DAY)],
      ["a validator's removal", () => registry.removeValidator(PLATFORM)],
    ]) {
      it(`demotes for ${what} that age has since made up for`, async () => {
        await attestFor(what === "an expiry" ? DAY : 999 * DAY, PLATFORM, 5);
        await raise(Senior, 82);
        await end();
        await wait(180 * DAY);
        expect([await scoreOf(), await levelOf()]).to.deep.equal([87, Junior]);
        await demotes(registry.recordAction(AGENT, true), Senior, Junior);
      });
    }

    it("does not demote for an expiry that age made up for beforehand", async () => {
      await attestFor(100 * DAY, PLATFORM, 5);
      await raise(Senior, 82);
      await wait(180 * DAY);
      expect([await scoreOf(), await levelOf()]).to.deep.equal([87, Senior]);
    });

    // Revoked after 10 days, the two terms of time go from 20.56 to 6.67 on day 60, and back to 11.11 on day 180.
    for (const [score, level] of [
      [93, Junior],
      [94, Senior],
    ]) {
      it(`${level === Junior ? "demotes" : "does not demote"} for a trough of ${score - 14} while the delegation is revoked`, async () => {
        await wait(10 * DAY);
        await as(owner).revokeDelegation(AGENT);
        await raise(Senior, score);
        await wait(170 * DAY);
        expect([await scoreOf(), await levelOf()]).to.deep.equal([score - 9, level]);
        await as(owner).restoreDelegation(AGENT);
        expect(await levelOf()).to.equal(level);
      });
    }
  });
});
