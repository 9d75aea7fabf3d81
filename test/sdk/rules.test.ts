import { expect } from "chai";
import * as fc from "fast-check";
import { AUTONOMY_LEVELS } from "../../sdk/src/enums.ts";
import { levelAt, unmetRequirements } from "../../sdk/src/rules/autonomy.ts";
import { nextChangeAfter } from "../../sdk/src/rules/next-change.ts";
import { auditPointsAt, breakdownAt, limitedAt, scoreAt, trustBand } from "../../sdk/src/rules/score.ts";
import {
  activeAgent,
  AGENT,
  attestFor,
  AUDITOR,
  levelOf,
  listValidators,
  PLATFORM,
  raise,
  scoreOf,
} from "../contracts/support/agents.ts";
import { as, DAY, Level, now, owner, registry, resetChain, wait } from "../contracts/support/chain.ts";
import { sized } from "../support/slow.ts";

const HOUR = 3600;
const BORN = 1_800_000_000;
const SEATS = ["safety-audit", "capability-verification", "compliance-certificate"];
const NEW_AGENT = {
  registeredAt: BORN,
  updatedAt: BORN,
  state: "active",
  storedLevel: "Intern",
  totalActions: 0,
  successfulActions: 0,
  verifications: 0,
  passedVerifications: 0,
  revokedByController: false,
  revokedByReporter: false,
  undelegatedSeconds: 0,
  probationEndsAt: 0,
  adjustment: 0,
  surplus: 0,
  forfeited: 0,
  rulesSince: BORN,
  peerPoints: 0,
  ratingPoints: 0,
  seats: [],
};

const upTo = (max) => fc.noBias(fc.nat(max));
const ceilingOf = (score, audit) => [true, score >= 60, score >= 80, score >= 90 && audit >= 10].lastIndexOf(true);

/** Standings as a write leaves them: nothing above 100, and the highest level that the score allows. */
const standings = fc
  .record({
    age: fc.oneof(upTo(40 * DAY), upTo(300 * DAY)),
    undelegatedShare: fc.constantFrom(0, 0, 0.3, 0.9),
    revoked: fc.boolean(),
    failures: upTo(900),
    passes: upTo(12),
    ratingPoints: fc.constantFrom(0, 0, -5, 3),
    upgradeIn: fc.oneof(fc.constant(0), upTo(200 * DAY), fc.constant(Infinity)),
    probation: fc.option(upTo(30 * 24), { freq: 2 }),
    seats: fc.tuple(...SEATS.map(() => fc.option(fc.tuple(upTo(10), upTo(200 * 24)), { freq: 2 }))),
    score: fc.constantFrom(3, 61, 70, 81, 85, 93, 99, 100, 100),
  })
  .map(({ age, undelegatedShare, revoked, failures, passes, ratingPoints, upgradeIn, probation, seats, score }) => {
    const updatedAt = BORN + age;
    const standing = {
      ...NEW_AGENT,
      updatedAt,
      rulesSince: updatedAt + upgradeIn,
      ratingPoints,
      totalActions: 5000,
      successfulActions: 5000 - failures,
      verifications: 12,
      passedVerifications: passes,
      revokedByReporter: revoked,
      undelegatedSeconds: Math.floor(age * undelegatedShare),
      probationEndsAt: probation === null ? 0 : updatedAt + probation * HOUR,
      seats: seats.flatMap((seat, i) =>
        seat ? [{ type: SEATS[i], points: seat[0], endsAt: updatedAt + (seat[1] + 1) * HOUR }] : [],
      ),
    };
    standing.adjustment = score - scoreAt(standing, updatedAt);
    standing.storedLevel = AUTONOMY_LEVELS[ceilingOf(score, auditPointsAt(standing, updatedAt))];
    return standing;
  });

const check = (seed, numRuns, ...property) => fc.assert(fc.property(...property), { seed, numRuns });

describe("the SDK's rules", () => {
  it("score a new, a proven and an audited agent", () => {
    const proven = {
      ...NEW_AGENT,
      totalActions: 100,
      successfulActions: 100,
      verifications: 10,
      passedVerifications: 10,
    };
    const audited = { ...proven, seats: [{ type: "safety-audit", points: 15, endsAt: BORN + 1 }] };
    expect([NEW_AGENT, proven, audited].map((standing) => scoreAt(standing, BORN))).to.deep.equal([20, 65, 80]);
    expect(scoreAt(audited, BORN + 1)).to.equal(65);
  });

  it("give back what an attestation kept out of the score, unless it ended under version 1", () => {
    const standing = {
      ...NEW_AGENT,
      adjustment: 65,
      seats: [{ type: "safety-audit", points: 15, endsAt: BORN + 200 * DAY }],
    };
    const after = (days) => scoreAt({ ...standing, rulesSince: BORN + days * DAY }, BORN + 300 * DAY);
    expect([0, 190, 200, Infinity].map(after)).to.deep.equal([95, 85, 85, 85]);
  });

  it("put each edge in its band", () => {
    const bands = [0, 39, 40, 59, 60, 79, 80, 89, 90, 100]
      .map((score) => trustBand(score))
      .map(({ level, color }) => `${level} ${color}`);
    expect(bands).to.deep.equal(
      ["Poor red", "Low orange", "Fair amber", "Good green", "Excellent green"].flatMap((band) => [band, band]),
    );
  });

  it("list all that a level still needs", () => {
    const standing = { ...NEW_AGENT, state: "registered", totalActions: 7, probationEndsAt: BORN + 18 * DAY };
    expect(
      unmetRequirements(standing, "Principal", BORN).map(({ requirement, required, actual }) => [
        requirement,
        required,
        actual,
      ]),
    ).to.deep.equal([
      ["state", "active", "registered"],
      ["suspension", 30, 12],
      ["score", 90, 20],
      ["actions", 5000, 7],
      ["safetyAudit", 10, 0],
    ]);
    expect(unmetRequirements(standing, "Intern", BORN)).to.deep.equal([]);
    expect(unmetRequirements({ ...NEW_AGENT, totalActions: 100, adjustment: 40 }, "Junior", BORN)).to.deep.equal([]);
  });

  it("give a breakdown that adds up to the score", async () => {
    await check(1, 2000, standings, upTo(400 * DAY), (standing, later) => {
      const time = standing.updatedAt + later;
      const total = Object.values(breakdownAt(standing, time)).reduce((sum, points) => sum + points);
      expect(scoreAt(standing, time)).to.equal(Math.max(0, Math.floor(total + 1e-11)));
    });
  });

  it("give the same score and level whether or not a write settles time on the way", async () => {
    await check(2, 3000, standings, upTo(200 * DAY), upTo(200 * DAY), (standing, first, second) => {
      const time = standing.updatedAt + first;
      // A write under version 1 drops what version 2 would hold, and ends a probation that it would count.
      fc.pre(time >= standing.rulesSince || time + second < standing.rulesSince);
      const settled = {
        ...standing,
        updatedAt: time,
        storedLevel: levelAt(standing, time),
        ...limitedAt(standing, time),
        undelegatedSeconds: standing.undelegatedSeconds + (standing.revokedByReporter ? first : 0),
        seats: standing.seats.filter((seat) => seat.endsAt > time),
      };
      const view = (of) => [scoreAt(of, time + second), levelAt(of, time + second)];
      expect(view(settled)).to.deep.equal(view(standing));
    });
  });

  it("give the level that an hourly walk finds", async () => {
    await check(3, 120, standings, (standing) => {
      let level =
        standing.rulesSince < standing.probationEndsAt && standing.updatedAt < standing.probationEndsAt
          ? 0
          : AUTONOMY_LEVELS.indexOf(standing.storedLevel);
      for (let hour = 0; hour <= 220 * 24 && level > 0; hour++) {
        const time = standing.updatedAt + hour * HOUR;
        const ceiling = ceilingOf(scoreAt(standing, time), auditPointsAt(standing, time));
        if (ceiling < level) level = time < standing.probationEndsAt ? 0 : ceiling;
      }
      expect(levelAt(standing, standing.updatedAt + 220 * DAY)).to.equal(AUTONOMY_LEVELS[level]);
    });
  });

  it("find the next change, with none before it", async () => {
    await check(4, 600, standings, upTo(250 * DAY), (standing, later) => {
      const time = standing.updatedAt + later;
      const view = (when) => [scoreAt(standing, when), standing.seats.filter((seat) => seat.endsAt > when).length];
      const change = nextChangeAfter(standing, time);
      const lastSame = change === null ? time + 36_500 * DAY : change - 1;
      if (change !== null) expect(view(change)).not.to.deep.equal(view(time));
      expect(lastSame).to.be.at.least(time);
      for (let part = 1; part <= 40; part++) {
        expect(view(time + Math.floor((lastSame - time) * (part / 40) ** 2))).to.deep.equal(view(time));
      }
    });
  });

  it("give the contract's score and level as time passes with no write", async () => {
    const histories = fc.record({
      age: upTo(60 * DAY),
      revoked: fc.boolean(),
      lives: fc.tuple(upTo(200 * DAY), upTo(200 * DAY)),
      score: fc.constantFrom(90, 94, 100),
      waits: fc.array(upTo(120 * DAY), { minLength: 3, maxLength: 3 }),
    });
    const agree = fc.asyncProperty(histories, async ({ age, revoked, lives, score, waits }) => {
      await resetChain();
      await listValidators();
      await activeAgent();
      await wait(age + DAY);
      const seats = [
        { type: SEATS[0], points: 12, endsAt: await attestFor(lives[0] + DAY, AUDITOR, 12) },
        { type: SEATS[1], points: 6, endsAt: await attestFor(lives[1] + DAY, PLATFORM, 6) },
      ];
      if (revoked) await as(owner).revokeDelegation(AGENT);
      const revokedAt = await now();
      await raise(Level.Principal, score);
      const updatedAt = await now();
      const standing = {
        ...NEW_AGENT,
        registeredAt: Number((await registry.getAgent(AGENT)).registeredAt),
        rulesSince: 0,
        updatedAt,
        seats,
        storedLevel: "Principal",
        totalActions: 5000,
        successfulActions: 5000,
        revokedByController: revoked,
        undelegatedSeconds: revoked ? updatedAt - revokedAt : 0,
        adjustment: Number((await registry.queryFilter("ScoreAdjusted")).at(-1).args.adjustment),
      };
      for (const seconds of waits) {
        const time = await wait(seconds + 1);
        expect([scoreAt(standing, time), levelAt(standing, time)]).to.deep.equal([
          await scoreOf(),
          AUTONOMY_LEVELS[await levelOf()],
        ]);
      }
    });
    await fc.assert(agree, { seed: 5, numRuns: sized(15, 40) });
  });
});
