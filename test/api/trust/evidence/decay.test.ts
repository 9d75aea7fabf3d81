import { expect } from "chai";
import * as fc from "fast-check";
import { nextDropAt, scaleAt, scoreOf } from "../../../../api/trust/evidence/decay.ts";

describe("decay", () => {
  const time = fc.date({ min: new Date("2020-01-01"), max: new Date("2100-01-01"), noInvalidDate: true });

  it("names the moment at which a score next falls", async () => {
    const property = fc.property(time, fc.double({ min: -200, max: 5000, noNaN: true }), (now, points) => {
      const sum = points * scaleAt(now);
      const [score, drop] = [scoreOf(sum, now), nextDropAt(sum, now)];
      if (score <= 50) return void expect(drop).to.equal(null);
      expect(drop).to.be.above(now);
      expect([scoreOf(sum, new Date(drop - 3)), scoreOf(sum, drop)]).to.deep.equal([score, score - 1]);
    });
    await fc.assert(property, { seed: 7, numRuns: 1000 });
  });

  it("keeps its scale within a double from 1970 to 2105", () => {
    expect(scaleAt(new Date(0))).to.be.above(1e-250);
    expect(scaleAt(new Date("2105-01-01")) * 1e12).to.be.below(Number.MAX_VALUE);
  });
});
