import { expect } from "chai";
import { encodeCall } from "./support/encode-call.ts";
import { act, activeAgent, AGENT, attestFor, AUDITOR, listValidators, scoreOf, setScore } from "./support/agents.ts";
import {
  admin,
  as,
  DAY,
  ethers,
  eventsOf,
  guardian,
  id,
  nextBlockAt,
  now,
  owner,
  Party,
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

describe("the score", () => {
  beforeEach(async () => {
    await resetChain();
    await listValidators();
    await activeAgent();
  });

  async function verify(times) {
    for (let i = 0; i < times; i++) await as(reporter).recordVerification(AGENT, true);
  }

  it("is 65 after 100 actions and 10 verifications, and 80 with a safety audit", async () => {
    await act(100);
    await verify(10);
    expect(await scoreOf()).to.equal(65);
    await expect(as(validator).addAttestation(AGENT, AUDITOR, 15))
      .to.emit(registry, "TrustScoreUpdated")
      .withArgs(AGENT, 65, 80, "attestation");
    expect([await registry.isTrusted(AGENT, 80, 0), await registry.isTrusted(AGENT, 81, 0)]).to.deep.equal([
      true,
      false,
    ]);
  });

  it("measures small samples against ten, and rounds the terms down together", async () => {
    await verify(1);
    expect(await scoreOf()).to.equal(22);
    await as(reporter).recordAction(AGENT, true);
    expect(await scoreOf()).to.equal(24);
    await act(0, 39);
    // 2.5 for the verification and 0.5 for one action in forty.
    expect(await scoreOf()).to.equal(23);
  });

  it("gains a point every 18 days up to ten, with no write", async () => {
    const born = Number((await registry.getAgent(AGENT)).registeredAt);
    for (const [age, score] of [
      [18 * DAY - 1, 20],
      [18 * DAY, 21],
      [180 * DAY - 1, 29],
      [180 * DAY, 30],
      [9000 * DAY, 30],
    ]) {
      await waitUntil(born + age);
      expect(await scoreOf()).to.equal(score);
    }
  });

  for (const [cause, name, penalty, account, ...args] of [
    [1, "recordVerification", 5, reporter, false],
    [3, "setAgentState", 20, guardian, State.Suspended],
    [4, "reportScopeViolation", 15, reporter, ""],
    [5, "reportComplaint", 5, reporter, ""],
    [2, "reportDelegation", 10, reporter, false],
    [2, "revokeDelegation", 10, owner],
  ]) {
    it(`loses ${penalty} by ${name}`, async () => {
      await expect(as(account)[name](AGENT, ...args))
        .to.emit(registry, "ScoreAdjusted")
        .withArgs(id(AGENT), cause, -penalty, -penalty, "");
      expect(await scoreOf()).to.equal(20 - penalty);
    });
  }

  it("keeps penalties below a score of zero, down to -100 in all", async () => {
    await registry.updateTrustScore(AGENT, -128, "");
    await expect(registry.reportComplaint(AGENT, "again"))
      .to.emit(registry, "TrustScoreUpdated")
      .withArgs(AGENT, 0, 0, "again");
    await registry.updateTrustScore(AGENT, 80, "");
    expect(await scoreOf()).to.equal(0);
    await registry.updateTrustScore(AGENT, 1, "");
    expect(await scoreOf()).to.equal(1);
  });

  describe("banks nothing above 100", () => {
    it("from a reporter's delta or from points earned later", async () => {
      await registry.updateTrustScore(AGENT, 127, "");
      await expect(act(100)).to.emit(registry, "SurplusDropped").withArgs(id(AGENT), 60);
      await registry.reportComplaint(AGENT, "");
      expect(await scoreOf()).to.equal(95);
    });

    for (const refreshed of [true, false]) {
      it(`from age, but for what an attestation kept out, ${refreshed ? "with" : "without"} a write in between`, async () => {
        const expiry = await attestFor(200 * DAY, AUDITOR, 4);
        await setScore(100);
        await wait(190 * DAY);
        if (refreshed) await registry.refresh(AGENT);
        await waitUntil(expiry);
        expect(await scoreOf()).to.equal(100);
        await registry.reportComplaint(AGENT, "");
        expect(await scoreOf()).to.equal(95);
      });
    }
  });

  describe("delegation", () => {
    it("counts the share of time that it was valid", async () => {
      const born = Number((await registry.getAgent(AGENT)).registeredAt);
      await nextBlockAt(born + 200 * DAY);
      await as(owner).revokeDelegation(AGENT);
      await nextBlockAt(born + 400 * DAY);
      await as(owner).restoreDelegation(AGENT);
      expect(await scoreOf()).to.equal(10 + 10 - 10);
      await waitUntil(born + 800 * DAY);
      expect(await scoreOf()).to.equal(15 + 10 - 10);
    });

    it("is restored only by who revoked it", async () => {
      await as(reporter).reportDelegation(AGENT, false);
      await refused(as(owner).restoreDelegation(AGENT), "DelegationNotRevokedBy", Party.Controller);
      await refused(as(reporter).reportDelegation(AGENT, false), "DelegationAlreadyRevoked", Party.Reporter);
      await as(reporter).reportDelegation(AGENT, true);
      await as(owner).revokeDelegation(AGENT);
      await refused(as(reporter).reportDelegation(AGENT, true), "DelegationNotRevokedBy", Party.Reporter);
      await refused(registry.restoreDelegation(AGENT), "NotController", AGENT, admin);
      await refused(registry.revokeDelegation(AGENT), "NotController", AGENT, admin);
    });

    it("costs one penalty when both parties revoke, and needs both to be valid again", async () => {
      await as(owner).revokeDelegation(AGENT);
      await expect(as(reporter).reportDelegation(AGENT, false)).not.to.emit(registry, "ScoreAdjusted");
      await as(owner).restoreDelegation(AGENT);
      expect(await registry.isTrusted(AGENT, 0, 0)).to.equal(false);
      await as(reporter).reportDelegation(AGENT, true);
      expect(await registry.isTrusted(AGENT, 0, 0)).to.equal(true);
    });
  });

  describe("reasons", () => {
    it("have at most 256 bytes", async () => {
      await expect(registry.reportComplaint(AGENT, "é".repeat(128))).to.emit(registry, "ScoreAdjusted");
      await refused(registry.updateTrustScore(AGENT, 1, `${"é".repeat(128)}!`), "ReasonTooLong", 257, 256);
    });

    it("reach the log byte for byte, NUL and invalid UTF-8 included", async () => {
      const data = encodeCall("updateTrustScore", [AGENT, 3, Uint8Array.of(0x61, 0, 0xff, 0x62)]);
      const { logs } = await (await admin.sendTransaction({ to: registry, data })).wait();
      const [, , score, reason] = ethers.AbiCoder.defaultAbiCoder().decode(
        ["string", "uint8", "uint8", "bytes"],
        logs.at(-1).data,
      );
      expect([score, reason]).to.deep.equal([23n, "0x6100ff62"]);
    });
  });

  it("is left alone by a refresh when time has changed nothing, and stored when it has", async () => {
    const { lastUpdated } = await registry.getAgent(AGENT);
    expect(await eventsOf(as(stranger).refresh(AGENT))).to.deep.equal([]);
    expect((await registry.getAgent(AGENT)).lastUpdated).to.equal(lastUpdated);
    await wait(18 * DAY);
    expect(await eventsOf(as(stranger).refresh(AGENT))).to.deep.equal([["TrustScoreUpdated", AGENT, 20, 21, "time"]]);
    expect((await registry.getAgent(AGENT)).lastUpdated).to.equal(await now());
  });
});
