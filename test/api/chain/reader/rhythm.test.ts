import { expect } from "chai";
import { blocksIn, rhythmOfPast } from "../../../../api/chain/reader/rhythm.ts";
import { expectNear } from "../../../support/near.ts";

const HEAD = 1_000_000;
const pastOf = (msAt, { blockNumber = HEAD, isEmpty = false } = {}) => {
  const timeOf = (number) => Math.floor(msAt(number) / 1000) * 1000;
  return rhythmOfPast({ blockNumber, time: timeOf(blockNumber), isEmpty }, async (number) => timeOf(number));
};

describe("A chain's rhythm", () => {
  for (const blockMs of [200, 250, 2000, 12_000])
    it(`is read from a past of ${blockMs} ms blocks`, async () => {
      const rhythm = await pastOf((number) => number * blockMs);
      expect(rhythm.isTimed).to.equal(true);
      expectNear(rhythm.blockMs, blockMs, blockMs / 50);
    });

  it("is the present one, on a chain that has become quicker", async () => {
    const changed = HEAD - 4000;
    const rhythm = await pastOf((number) => Math.min(number, changed) * 2000 + Math.max(0, number - changed) * 200);
    expectNear(rhythm.blockMs, 200, 5);
  });

  it("is not read from a burst, from blocks mined in bulk, or from a pruned past", async () => {
    const burst = (number) => (number > HEAD - 100 ? number * 200 : number * 200 - 3_600_000);
    expect((await pastOf(burst)).isTimed).to.equal(false);
    expect(await pastOf((number) => number, { isEmpty: true })).to.include({ isTimed: false, blockMs: 0 });
    const pruned = await rhythmOfPast({ blockNumber: HEAD, time: 0, isEmpty: true }, async () => undefined);
    expect(pruned).to.include({ isTimed: false, blockMs: 0 });
  });

  it("turns a wait into blocks", () => {
    const at = (wait) => [12_000, 2000, 200, 0].map((blockMs) => blocksIn(wait, blockMs));
    expect(at({ blocks: 10, ms: 20_000 })).to.deep.equal([10, 10, 100, 10]);
    expect(at({ blocks: 0, ms: 30_000 })).to.deep.equal([3, 15, 150, 15]);
    expect(at({ blocks: 5, ms: 0 })).to.deep.equal([5, 5, 5, 5]);
  });
});
