import { expect } from "chai";
import { bandOf } from "../../../../api/trust/scores/assessment.ts";

describe("levels", () => {
  it("start at 30, 50, 70 and 85", () => {
    const levels = ["Very Low", "Very Low", "Low", "Low", "Medium", "Medium", "High", "High", "Very High", "Very High"];
    expect([0, 29, 30, 49, 50, 69, 70, 84, 85, 100].map(bandOf)).to.deep.equal(levels);
  });
});
