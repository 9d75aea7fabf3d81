import { expect } from "chai";
import * as fc from "fast-check";
import {
  DEFAULT_SETTINGS,
  IDENTITY_PARTS,
  NO_CONDUCT,
  compositeOf,
  withResult,
} from "../../../../api/gates/gateway/composite.ts";
import { DAY_MS } from "../../../support/events.ts";
import { expectNear } from "../../../support/near.ts";

describe("the composite", () => {
  it("equals the formula worked out from the whole history", async () => {
    const VALUES = { success: 1, failure: 0.3, violation: -1 };
    const runs = fc.array(fc.tuple(fc.constantFrom(...Object.keys(VALUES)), fc.oneof(fc.constant(1), fc.nat(130))), {
      maxLength: 8,
    });
    const total = (values) => values.reduce((a, b) => a + b, 0);
    await fc.assert(
      fc.property(runs, fc.subarray([...IDENTITY_PARTS]), fc.array(fc.nat(60)), (streaks, identity, ages) => {
        const results = streaks.flatMap(([result, length]) => Array(length).fill(result));
        const weights = results.map((_, index) => 0.95 ** (results.length - 1 - index));
        const behavior = Math.max(
          0,
          total(results.map((result, index) => VALUES[result] * weights[index])) / total(weights),
        );
        let earned = 0;
        for (const result of results)
          earned = { success: Math.min(100, earned + 1), failure: earned, violation: earned / 2 }[result];
        const config = Math.max(0, 1 - 0.2 * ages.filter((days) => days < 30).length);
        const expected =
          results.length === 0
            ? 0.1
            : Math.min((0.3 * identity.length) / 4 + 0.2 * config + 0.5 * behavior, 0.1 + 0.009 * earned);

        const signs = { identity, configChangedAt: ages.map((days) => -days * DAY_MS) };
        const trust = compositeOf(results.reduce(withResult, NO_CONDUCT), signs, DEFAULT_SETTINGS, new Date(0));
        expectNear(trust.compositeScore, expected);
        expect(trust.tier).to.equal([0.2, 0.5, 0.8].filter((start) => expected > start - 5e-13).length);
      }),
      { seed: 1, numRuns: 1000 },
    );
  });
});
