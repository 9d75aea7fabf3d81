import { expect } from "chai";
import { sized } from "../support/slow.ts";
import { seededDice } from "./support/dice.ts";
import { deployNextRegistry } from "./support/next-registry.ts";
import {
  act,
  activeAgent,
  AGENT,
  attestFor,
  AUDITOR,
  levelOf,
  listValidators,
  PEER,
  register,
  scoreOf,
  setScore,
} from "./support/agents.ts";
import {
  as,
  DAY,
  ethers,
  eventsOf,
  Level,
  networkHelpers,
  nextBlockAt,
  now,
  refused,
  registry,
  reporter,
  resetChain,
  wait,
} from "./support/chain.ts";

describe("actions", () => {
  beforeEach(async () => {
    await resetChain();
    await listValidators();
    await activeAgent();
  });

  it("are counted one by one and in batches over many agents", async () => {
    await register(PEER);
    await as(reporter).recordAction(AGENT, true);
    await as(reporter).recordAction(AGENT, false);
    await as(reporter).recordActions([
      [AGENT, 5, 1],
      [PEER, 2 ** 32 - 1, 2 ** 32 - 1],
      [AGENT, 0, 2],
    ]);
    expect((await registry.getAgent(AGENT)).toObject()).to.include({
      totalActions: 10n,
      successfulActions: 6n,
      trustScore: 32n,
    });
    expect((await registry.getAgent(PEER)).toObject()).to.include({ totalActions: 2n ** 33n - 2n, trustScore: 30n });
  });

  it("refuse a whole batch for one bad entry", async () => {
    await refused(
      registry.recordActions([
        [AGENT, 1, 0],
        [AGENT, 0, 0],
      ]),
      "EmptyBatch",
      1,
    );
    await refused(
      registry.recordActions([
        [AGENT, 1, 0],
        [PEER, 1, 0],
      ]),
      "UnknownAgent",
      PEER,
    );
  });

  it("do not pay for failures out of what age earned above 100", async () => {
    await act(100);
    await setScore(100);
    await wait(180 * DAY);
    await act(0, 25);
    expect(await scoreOf()).to.equal(96);
  });

  it("leave the same record by the shortcut as by the general path", async () => {
    await registry.upgradeToAndCall(await deployNextRegistry(), "0x");
    const next = await ethers.getContractAt("NextRegistry", registry.target);
    const { between, pick } = seededDice("shortcut");
    const upsets = [
      () => setScore(pick([0, 60, 80, 100, 100])),
      () => attestFor(between(1, 30) * DAY, AUDITOR, between(0, 15)),
      async () => (await levelOf()) === 0 && (await setScore(60)) && registry.promoteAgent(AGENT, Level.Junior),
      () => registry.reportComplaint(AGENT, ""),
    ];
    // The general path reports age and the actions as two changes of score, and the shortcut as one.
    async function outcome(time, call) {
      await nextBlockAt(time);
      const events = (await eventsOf(call())).filter(([name]) => name !== "TrustScoreUpdated");
      const record = (await registry.getAgent(AGENT)).toArray(true);
      await nextBlockAt(time + 40 * DAY);
      return { events, record, later: await eventsOf(registry.reportComplaint(AGENT, "")) };
    }

    await act(100);
    const seen = new Set();
    for (let round = 0; round < sized(40, 120); round++) {
      await pick(upsets)();
      const [successes, failures] = pick([
        [1, 0],
        [0, 1],
        [between(1, 99), 0],
        [between(0, 9), between(1, 99)],
      ]);
      const time = (await now()) + pick([60, DAY, 9 * DAY]);
      const before = await networkHelpers.takeSnapshot();
      const inFull = await outcome(time, () => next.recordActionsInFull(AGENT, successes, failures));
      await before.restore();
      expect(await outcome(time, () => act(successes, failures))).to.deep.equal(inFull);
      await before.restore();
      await nextBlockAt(time);
      await act(successes, failures);
      for (const [name] of inFull.events) seen.add(name);
    }
    expect([...seen]).to.have.members([
      "ActionsRecorded",
      "SurplusDropped",
      "SurplusHeld",
      "AttestationLapsed",
      "AgentDemoted",
    ]);
  });
});
