import { expect } from "chai";
import { RangeSize } from "../../../../api/chain/erc8004/range-size.ts";
import { widthOf } from "../../../../api/chain/reader/block-range.ts";

/** What 200 batches came to, at a provider with this limit. */
function read(size, limit, logsPerBlock = 0) {
  const run = { blocks: 0, calls: 0, last: [] };
  for (let batch = 0; batch < 200; batch++) {
    const ranges = size.plan(run.blocks, Infinity, 100);
    const [width, blocks] = [widthOf(ranges[0]), ranges.at(-1).to - run.blocks + 1];
    expect(ranges.map(({ from }) => from)).to.deep.equal(ranges.map((_, index) => run.blocks + index * width));
    run.calls += ranges.length;
    if (width > limit) size.refused(width);
    else {
      size.answered(width, blocks, blocks * logsPerBlock);
      Object.assign(run, { blocks: run.blocks + blocks, last: ranges });
    }
  }
  return run;
}

describe("The size of a range of logs", () => {
  for (const limit of [1, 5, 10, 100, 500, 2000, 10_000])
    it(`comes within a tenth of a provider's ${limit} blocks, and several are asked for at once`, () => {
      const size = new RangeSize(undefined);
      const { blocks, calls } = read(size, limit);
      expect(blocks / calls).to.be.above(limit * 0.85);
      expect(calls).to.be.above(1000);
      expect(size.limit).to.be.within(limit * 0.9, limit);
    });

  it("grows again once the refusals end", () => {
    const size = new RangeSize(undefined);
    expect(read(size, 0).blocks).to.equal(0);
    expect(read(size, Infinity).last.map(widthOf)).to.deep.equal([100_000]);
    expect(size.limit).to.equal(undefined);
  });

  it("stays within the setting, and shrinks where logs are dense", () => {
    expect(read(new RangeSize(300), Infinity).last.map(widthOf)).to.deep.equal(Array(100).fill(300));
    expect(read(new RangeSize(undefined), Infinity, 50).last.map(widthOf)).to.deep.equal([100]);
  });
});
