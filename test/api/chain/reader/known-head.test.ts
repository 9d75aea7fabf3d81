import { expect } from "chai";
import { afterLook, unseen } from "../../../../api/chain/reader/known-head.ts";

const PACE = { pollIntervalMs: 1000, followsBlockTime: true };
const DAY_MS = 86_400_000;
const block = (blockNumber, time, blockHash = `0x${blockNumber}`) => ({ blockNumber, blockHash, time });
const every = (blockMs) => (now) => block(Math.floor(now / blockMs), now - (now % blockMs));

/** Looks as the indexer does: at the first of its half-second ticks that is due. */
function watch(headAt, untilMs, pace = PACE) {
  const run = { known: unseen(block(0, 0)), looks: 0, latestMs: 0 };
  for (let now = 5250; now < untilMs; now += 500) {
    if (now < run.known.dueAt) continue;
    const head = headAt(now);
    if (run.looks++ > 0 && head.blockHash !== run.known.blockHash && now > 60_000)
      run.latestMs = Math.max(run.latestMs, now - head.time);
    run.known = afterLook(run.known, head, now, pace);
  }
  return run;
}

describe("the look at the chain's head", () => {
  it("comes about once a block, soon after it", () => {
    const { looks, latestMs } = watch(every(12_000), DAY_MS);
    expect(looks).to.be.within(7200, 7200 * 1.6);
    expect(latestMs).to.be.at.most(2500);
  });

  it("comes at every POLL_INTERVAL_MS if that is set", () => {
    expect(watch(every(12_000), 105_000, { pollIntervalMs: 1000 }).looks).to.equal(100);
  });

  it("slows down on a chain that has nothing to do, which stays trusted", () => {
    const { looks, known } = watch(() => block(5, 0), DAY_MS);
    expect(looks).to.be.below(22_000);
    expect(known.trustedUntil).to.be.above(DAY_MS);
  });

  it("stops trusting a node that stands still on a chain with a steady rhythm", () => {
    const { known } = watch((now) => every(12_000)(Math.min(now, 600_000)), 700_000);
    expect(known.isLevel).to.equal(false);
    expect(known.trustedUntil).to.be.below(700_000);
  });

  it("keeps the head for a node that knows less, and takes another block at its height", () => {
    const seen = afterLook(unseen(block(0, 0)), block(9, 0), 0, PACE);
    for (const less of [block(8, 0), undefined])
      expect(afterLook(seen, less, 1000, PACE)).to.include({ blockNumber: 9, blockHash: "0x9", isLevel: false });
    expect(afterLook(seen, block(9, 0, "0xb"), 1000, PACE)).to.include({ blockHash: "0xb", isLevel: true });
  });
});
