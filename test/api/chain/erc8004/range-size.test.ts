import { expect } from "chai";
import { RangeSize } from "../../../../api/chain/erc8004/range-size.ts";

/** The sizes that a provider with this limit answered, of 200 requests. */
function answeredSizes(size, limit, logsPerBlock = 0) {
  const sizes = [];
  for (let request = 0; request < 200; request++) {
    const { blocks } = size;
    if (blocks > limit) size.refused(blocks);
    else size.answered(blocks, sizes.push(blocks) && blocks * logsPerBlock);
  }
  return sizes;
}

describe("The size of a range of logs", () => {
  for (const limit of [10, 500, 10_000])
    it(`settles above half of a provider's ${limit} blocks, and is seldom refused`, () => {
      const sizes = answeredSizes(new RangeSize(undefined), limit);
      expect(sizes.length).to.be.above(180);
      expect(Math.min(...sizes.slice(5))).to.be.above(limit / 2);
    });

  it("grows again once the refusals end", () => {
    const size = new RangeSize(undefined);
    answeredSizes(size, 0);
    expect(size.blocks).to.equal(1);
    expect(answeredSizes(size, Infinity).at(-1)).to.equal(100_000);
  });

  it("stays within the setting, and shrinks where logs are dense", () => {
    expect(Math.max(...answeredSizes(new RangeSize(300), Infinity))).to.equal(300);
    expect(answeredSizes(new RangeSize(undefined), Infinity, 50).at(-1)).to.equal(100);
  });
});
