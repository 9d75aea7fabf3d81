import { expect } from "chai";
import * as fc from "fast-check";
import { decayed } from "../../../../api/trust/evidence/decay.ts";
import { summarizeChain } from "../../../../api/trust/on-chain/points.ts";
import { expectNear } from "../../../support/near.ts";

describe("what the chain adds to the decayed score", () => {
  const now = new Date("2027-01-01T00:00:00Z");
  const pointsOf = (facts) => {
    const ordered = facts
      .toSorted((a, b) => b.days - a.days)
      .map(({ type, value, days }, sequence) => {
        return { sequence, type, value, time: now / 1000 - days * 86_400, details: "", isPenalty: value < 0 };
      });
    return decayed(summarizeChain(ordered, now).sum, now);
  };
  const some = (type, min, max, most) =>
    fc.array(fc.record({ type: fc.constant(type), value: fc.integer({ min, max }), days: fc.nat(200) }), {
      maxLength: most,
      size: "max",
    });
  const attestations = fc.tuple(
    some("safety-audit", 0, 15, 1),
    some("compliance-certificate", 0, 10, 1),
    some("peer-review", 0, 5, 8),
    some("user-rating", 0, 10, 40),
  );
  const total = (facts, offset = 0) => facts.reduce((sum, { value }) => sum + value - offset, 0);

  it("is just the on-chain points, caps included, while all is fresh", async () => {
    const property = fc.property(
      attestations,
      some("complaint", -20, -5, 12),
      ([audit, certificate, reviews, ratings], penalties) => {
        const attested = Math.min(
          25,
          total(audit) +
            total(certificate) +
            Math.min(10, total(reviews)) +
            Math.max(-5, Math.min(5, total(ratings, 5))),
        );
        const fresh = [audit, certificate, reviews, ratings, penalties].flat().map((fact) => ({ ...fact, days: 0 }));
        expectNear(pointsOf(fresh), attested + Math.max(-100, total(penalties)));
      },
    );
    await fc.assert(property, { seed: 11, numRuns: 300 });
  });

  it("stays within the caps for any mix of ages", async () => {
    await fc.assert(
      fc.property(attestations, (groups) => void expect(pointsOf(groups.flat())).to.be.within(-5 - 1e-9, 25 + 1e-9)),
      { seed: 12, numRuns: 300 },
    );
  });

  it("decays each fact from its own block, and none from the future", () => {
    expectNear(
      pointsOf([
        { type: "safety-audit", value: 12, days: 60 },
        { type: "suspension", value: -20, days: 30 },
      ]),
      3 - 10,
    );
    expectNear(pointsOf([{ type: "safety-audit", value: 12, days: -365 }]), 12);
  });
});
