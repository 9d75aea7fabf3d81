import { expect } from "chai";
import { banCause, mayBeReleased, NO_METRICS, quarantineCause } from "../../../../api/trust/standing/rules.ts";

describe("the thresholds of standing", () => {
  const metrics = (changes, counted, sources) => ({
    ...NO_METRICS,
    ...changes,
    counted,
    countedWithLatency: counted,
    adverseSources: Object.fromEntries(Object.keys(changes).map((measure) => [measure, sources])),
  });

  const cases = [
    [quarantineCause, "successRate", 0.399, 0.4, 20, 2],
    [quarantineCause, "avgRating", 0.299, 0.3, 15, 2],
    [quarantineCause, "avgLatencyMs", 30_001, 30_000, 10, 2],
    [quarantineCause, "fraudPercentage", 50.1, 50, 10, 0],
    [banCause, "successRate", 0.199, 0.2, 40, 3],
    [banCause, "avgRating", 0.149, 0.15, 30, 3],
    [banCause, "fraudPercentage", 70.1, 70, 10, 0],
    [banCause, "selfRatingPercentage", 80.1, 80, 10, 0],
  ];
  for (const [rule, measure, past, onTheLine, feedbacks, sources] of cases) {
    it(`give a ${rule.name} for ${measure} past ${onTheLine}, from ${feedbacks} feedbacks and ${sources} sources`, () => {
      const variants = [
        [past, feedbacks, sources],
        [onTheLine, feedbacks, sources],
        [past, feedbacks - 0.5, sources],
        [past, feedbacks, sources - 1],
      ];
      expect(
        variants.map(([value, ...rest]) => rule(metrics({ [measure]: value }, ...rest)) !== undefined),
      ).to.deep.equal([true, false, false, false]);
    });
  }

  it("release only when every measure has recovered", () => {
    const recovered = { successRate: 0.45, avgRating: 0.35, avgLatencyMs: 30_000, fraudPercentage: 39.9 };
    const short = [{}, { successRate: 0.449 }, { avgRating: 0.349 }, { avgLatencyMs: 30_001 }, { fraudPercentage: 40 }];
    expect(short.map((change) => mayBeReleased({ ...NO_METRICS, ...recovered, ...change }))).to.deep.equal([
      true,
      false,
      false,
      false,
      false,
    ]);
  });
});
