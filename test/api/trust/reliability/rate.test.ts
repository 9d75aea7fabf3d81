import { expect } from "chai";
import * as fc from "fast-check";
import { NO_OUTCOMES } from "../../../../api/trust/reliability/outcomes.ts";
import { reliabilityOf } from "../../../../api/trust/reliability/rate.ts";
import { verdictOf } from "../../../../api/trust/verdict/verdict.ts";
import { meetsVerdict } from "../../../../sdk/src/enums.ts";

const count = fc.oneof(
  fc.double({ min: 0, max: 12, noNaN: true }),
  fc.double({ min: 0, max: 1e7, noNaN: true }),
  fc.nat(400),
);
const check = (seed, ...property) => fc.assert(fc.property(...property), { seed, numRuns: 2000 });

/** Beta(good + 1, bad + 1) below `point`, by the binomial sum that it equals for whole counts. */
function shareBelow(point, good, bad) {
  const trials = good + bad + 1;
  let [term, sum] = [(1 - point) ** trials, 0];
  for (let hits = 0; hits <= good; hits++) {
    sum += term;
    term *= ((trials - hits) / (hits + 1)) * (point / (1 - point));
  }
  return 1 - sum;
}

describe("reliability", () => {
  it("has the 5% and 95% points of its Beta distribution, to four decimals", () =>
    check(1, fc.nat(60), fc.nat(60), (good, bad) => {
      const { low, high } = reliabilityOf({ good, bad });
      for (const [point, share] of [
        [low, 0.05],
        [high, 0.95],
      ])
        expect(share).to.be.within(shareBelow(point - 6e-5, good, bad), shareBelow(point + 6e-5, good, bad));
    }));

  it("lies within its interval, and never falls for a good outcome or rises for a bad one", () =>
    check(2, count, count, count, (good, bad, more) => {
      const [now, better, worse] = [
        { good, bad },
        { good: good + more, bad },
        { good, bad: bad + more },
      ].map(reliabilityOf);
      expect(now.value).to.be.within(now.low, now.high);
      for (const figure of ["value", "low", "high"]) expect(now[figure]).to.be.within(worse[figure], better[figure]);
    }));
});

describe("a verdict's level", () => {
  function levelOf(good, bad, sources) {
    const outcomes = { ...NO_OUTCOMES, good, bad, sources };
    const grounds = { restraints: [], score: 60, incidentAt: null, outcomes };
    const { level, reasons } = verdictOf({ ...grounds, reliability: reliabilityOf(outcomes) });
    expect(reasons.map(({ text }) => text).join())
      .to.match(/\.$/)
      .and.not.match(/NaN|undefined/);
    return level;
  }

  it("is never raised by failures, and never lowered by successes", () =>
    check(3, count, count, count, fc.nat(3), (good, bad, more, sources) => {
      const level = levelOf(good, bad, sources);
      expect([
        meetsVerdict(level, levelOf(good, bad + more, sources)),
        meetsVerdict(levelOf(good + more, bad, sources), level),
      ]).to.deep.equal([true, true]);
    }));
});
