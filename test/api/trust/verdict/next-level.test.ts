import { expect } from "chai";
import * as fc from "fast-check";
import { NO_OUTCOMES } from "../../../../api/trust/reliability/outcomes.ts";
import { reliabilityOf } from "../../../../api/trust/reliability/rate.ts";
import { nextLevelOf } from "../../../../api/trust/verdict/next-level.ts";
import { verdictOf } from "../../../../api/trust/verdict/verdict.ts";
import { VERDICT_LEVELS } from "../../../../sdk/src/enums.ts";

const dealings = (counts) => ({ outcomes: { ...NO_OUTCOMES, ...counts }, reliability: reliabilityOf(counts) });
const groundsFrom = ({ good, bad, recentBad, sources, ownBad, bars, ...rest }) => ({
  ...rest,
  restraints: bars.map((code) => ({ code })),
  ...dealings({ good, bad, sources, recentBad: Math.min(bad, recentBad), recentGood: rest.recentGood ?? 0 }),
  withOwnSide: ownBad ? dealings({ good, bad: bad + ownBad, sources }) : undefined,
});
const rankOf = (state) => VERDICT_LEVELS.indexOf(verdictOf(groundsFrom(state)).level);

/** What an owner who took a need at its word would bring about. */
const MEETING = {
  dealings: (state, { count }) => ({ good: state.good + count, recentGood: count }),
  sources: (state, { count }) => ({ sources: state.sources + count }),
  points: (state, { count }) => ({ score: state.score + count }),
  time: () => ({ incidentAt: null }),
  chain_score: () => ({ hasNoTrustLeft: false }),
  lifting: (state) => ({ bars: state.bars.slice(1) }),
};
const meet = (state, needs) => needs.reduce((met, need) => ({ ...met, ...MEETING[need.code](met, need) }), state);
const mostly = (usual, other) => fc.oneof({ arbitrary: fc.constant(usual), weight: 4 }, other);

describe("what would bring the next level", () => {
  it("does bring it, and no need can be left out or cut by one", () => {
    const states = fc.record({
      ...{
        good: fc.nat(400),
        bad: fc.oneof(fc.nat(3), fc.nat(150)),
        recentBad: mostly(0, fc.nat(12)),
        sources: fc.nat(3),
      },
      ...{ ownBad: mostly(0, fc.nat(20)), score: mostly(70, fc.nat(100)), hasNoTrustLeft: mostly(false, fc.boolean()) },
      incidentAt: mostly(null, fc.constant(new Date(0))),
      bars: mostly([], fc.subarray(["banned", "suspended", "quarantined"])),
    });
    const seen = new Set();
    const holds = fc.property(states, (state) => {
      const [{ level, needs }, rank] = [nextLevelOf(groundsFrom(state)), rankOf(state)];
      if (level === null) return void expect([VERDICT_LEVELS[rank], needs]).to.deep.equal(["good", []]);
      expect(rankOf(meet(state, needs)))
        .to.equal(VERDICT_LEVELS.indexOf(level))
        .and.be.above(rank);
      for (const need of needs) {
        seen.add(need.code);
        const less = needs.flatMap((one) =>
          one !== need ? one : need.count ? { ...need, count: need.count - 1 } : [],
        );
        expect(rankOf(meet(state, less)), need.code).to.be.at.most(rank);
      }
    });
    fc.assert(holds, { seed: 1, numRuns: 400 });
    expect([...seen]).to.have.members(Object.keys(MEETING));
  });
});
