import { expect } from "chai";
import { blockTimes } from "../../../../api/chain/erc8004/block-times.ts";

const BLOCKS = Array.from({ length: 200 }, (_, index) => 1000 + 3 * index);

async function timed(timeOf, slotSeconds) {
  const asked = [];
  const times = await blockTimes(BLOCKS, async (block) => (asked.push(block), timeOf(block)), slotSeconds);
  expect(BLOCKS.map((block) => times.get(block))).to.deep.equal(BLOCKS.map(timeOf));
  return asked.length;
}

describe("The times of blocks", () => {
  it("take two requests on a chain that fills every slot", async () => {
    expect(await timed((block) => 2 * block, 2)).to.equal(2);
  });

  it("are exact around a missed slot, and ask only near it", async () => {
    expect(await timed((block) => 12 * block + (block > 1234 ? 12 : 0), 12)).to.be.within(3, 20);
  });

  it("are each asked for once on a chain with no slots", async () => {
    expect(await timed((block) => block ** 2, undefined)).to.equal(BLOCKS.length);
  });
});
