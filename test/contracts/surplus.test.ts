import { expect } from "chai";
import { sized } from "../support/slow.ts";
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
  RATER,
  REGULATOR,
  scoreOf,
  setScore,
} from "./support/agents.ts";
import {
  as,
  DAY,
  Level,
  networkHelpers,
  now,
  other,
  registry,
  resetChain,
  rival,
  State,
  validator,
  wait,
  waitUntil,
} from "./support/chain.ts";
import { seededDice } from "./support/dice.ts";

const CRITIC = "did:web:critic.example";
const attest = (did, score) => as(did === PEER ? other : validator).addAttestation(AGENT, did, score);
const revoke = (did) => as(did === PEER ? other : validator).revokeAttestation(AGENT, did);
const prune = (did) => registry.pruneAttestation(AGENT, did);
const LIFE = 100 * DAY;

const GIFTS = {
  "a review, revoked": [() => attest(PEER, 5), () => revoke(PEER)],
  "a review, replaced by 0": [() => attest(PEER, 5), () => attest(PEER, 0)],
  "a review, pruned": [
    () => attest(PEER, 5),
    () => registry.setAgentState(PEER, State.Suspended).then(() => prune(PEER)),
  ],
  "a rating, revoked": [() => attest(RATER, 10), () => revoke(RATER)],
  "a rating, replaced by 5": [() => attest(RATER, 10), () => attest(RATER, 5)],
  "a rating, pruned": [() => attest(RATER, 10), () => registry.removeValidator(RATER).then(() => prune(RATER))],
  "an audit, revoked": [() => attest(AUDITOR, 15), () => revoke(AUDITOR)],
  "a verification, replaced by 0": [() => attest(PLATFORM, 10), () => attest(PLATFORM, 0)],
  "a certificate whose validator is removed": [() => attest(REGULATOR, 10), () => registry.removeValidator(REGULATOR)],
  "an audit that expires": [() => attestFor(LIFE, AUDITOR, 15), () => wait(LIFE)],
};

describe("points that are given and taken back", () => {
  beforeEach(async () => {
    await resetChain();
    await listValidators();
    await activeAgent();
    await activeAgent(PEER, other);
    await setScore(90, PEER);
  });

  for (const [what, [give, takeBack]] of Object.entries(GIFTS)) {
    it(`leave 99 at 99: ${what}`, async () => {
      await wait(180 * DAY);
      await raise(Level.Senior, 99);
      await give();
      expect(await scoreOf()).to.equal(100);
      await takeBack();
      expect([await scoreOf(), await levelOf()]).to.deep.equal([99, Level.Senior]);
      await registry.refresh(AGENT);
      expect(await scoreOf()).to.equal(99);
    });
  }

  it("do not demote when several attesters act together", async () => {
    await raise(Level.Senior, 99);
    const gifts = [
      [AUDITOR, 15],
      [PLATFORM, 10],
      [PEER, 5],
      [RATER, 10],
    ];
    for (const [did, score] of gifts) await attest(did, score);
    for (const [did] of gifts) await revoke(did);
    expect([await scoreOf(), await levelOf()]).to.deep.equal([99, Level.Senior]);
  });

  it("neither cushion nor deepen a penalty in between", async () => {
    await setScore(99);
    await attest(AUDITOR, 15);
    await registry.reportComplaint(AGENT, "");
    expect(await scoreOf()).to.equal(95);
    await revoke(AUDITOR);
    expect(await scoreOf()).to.equal(94);
  });

  describe("after a penalty that found an audit above 100", () => {
    beforeEach(async () => {
      await setScore(100);
      await attest(AUDITOR, 15);
      await registry.reportScopeViolation(AGENT, "");
    });

    for (const [what, [give, takeBack]] of Object.entries(GIFTS).filter(([name]) => !name.includes("audit")))
      it(`count while they stand, and leave 85 at 85: ${what}`, async () => {
        await give();
        expect(await scoreOf()).to.be.oneOf([90, 95]);
        await takeBack();
        expect(await scoreOf()).to.equal(85);
      });

    const call = (name, ...args) => registry.interface.encodeFunctionData(name, [AGENT, ...args]);
    for (const [what, account, calls] of [
      ["a review", other, [call("addAttestation", PEER, 5), call("revokeAttestation", PEER)]],
      ["a rating of 0", validator, [call("addAttestation", RATER, 0), call("revokeAttestation", RATER)]],
      ["the audit itself", validator, [call("revokeAttestation", AUDITOR), call("addAttestation", AUDITOR, 15)]],
    ])
      it(`leave 85 at 85 four times in one multicall: ${what}`, async () => {
        await as(account).multicall(Array(4).fill(calls).flat());
        expect(await scoreOf()).to.equal(85);
      });

    it("leave 85 at 85 when they expire, also the audit that is then renewed", async () => {
      await attestFor(60, PLATFORM, 10);
      await attestFor(120, AUDITOR, 15);
      await wait(60);
      expect(await scoreOf()).to.equal(85);
      await wait(60);
      await attest(AUDITOR, 15);
      expect(await scoreOf()).to.equal(85);
    });

    it("bring nothing back from the lowest adjustment", async () => {
      await revoke(AUDITOR);
      for (const delta of [-128, -128]) await registry.updateTrustScore(AGENT, delta, "");
      await attest(AUDITOR, 15);
      await registry.reportComplaint(AGENT, "");
      await revoke(AUDITOR);
      await registry.updateTrustScore(AGENT, 100, "");
      expect(await scoreOf()).to.equal(20);
    });
  });

  it("do not make up for failed actions that came in between", async () => {
    await raise(Level.Intern, 100);
    await attest(AUDITOR, 15);
    await act(0, 5000);
    for (const step of [() => attest(PEER, 5), () => revoke(PEER)]) await step();
    expect(await scoreOf()).to.equal(90);
  });

  it("leave no loss where they only made up for a bad rating", async () => {
    await registry.addValidator(CRITIC, "Critic", 3, rival, false);
    await as(rival).addAttestation(AGENT, CRITIC, 0);
    await setScore(100);
    await attest(PEER, 5);
    await revoke(PEER);
    expect(await scoreOf()).to.equal(100);
  });

  it("leave the agent where it would be without them, whatever it does meanwhile", async () => {
    const { between, pick } = seededDice("twin");
    const deeds = [
      () => act(40),
      () => act(0, 20),
      () => registry.recordVerification(AGENT, true),
      () => registry.reportComplaint(AGENT, ""),
      () => registry.updateTrustScore(AGENT, 9, ""),
      () => registry.refresh(AGENT),
      () => wait(19 * DAY),
    ];
    await act(3);
    const start = await networkHelpers.takeSnapshot();
    const end = (await now()) + 170 * DAY;
    for (let round = 0; round < sized(20, 150); round++) {
      const [what, gift] = pick(Object.entries(GIFTS));
      const [score, life] = [between(88, 100), [1, 2, 3].map(() => pick(deeds))];
      const scores = [];
      for (const [give, takeBack] of [gift, []]) {
        await start.restore();
        await setScore(score);
        await give?.();
        for (const deed of life) await deed();
        await takeBack?.();
        await waitUntil(end);
        scores.push(await scoreOf());
      }
      expect(scores[0], `${what}, from ${score}, with ${life}`).to.equal(scores[1]);
    }
  });
});
