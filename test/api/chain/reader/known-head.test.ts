import { expect } from "chai";
import { afterLook, unseen } from "../../../../api/chain/reader/known-head.ts";
import { expectNear } from "../../../support/near.ts";

const PACE = { pollIntervalMs: 1000, followsBlockTime: true };
const DAY_MS = 86_400_000;
const block = (blockNumber, time, blockHash = `0x${blockNumber}`) => ({ blockNumber, blockHash, time });
const stamped = (ms) => ms - (ms % 1000);
const every =
  (blockMs, isEmpty = false) =>
  (now) => ({ ...block(Math.floor(now / blockMs), stamped(now - (now % blockMs))), isEmpty });
const BLOCK_TIMES = [100, 200, 250, 450, 1000, 2000, 5000, 12_000];

/** Looks as the indexer does: at the first of its half-second ticks that is due. */
function watch(headAt, untilMs, pace = PACE) {
  const run = { known: unseen(block(0, 0)), looks: 0, latestMs: 0 };
  for (let now = 5250; now < untilMs; now += 500) {
    if (now < run.known.dueAt) continue;
    const head = headAt(now);
    if (run.looks++ > 0 && head.blockHash !== run.known.blockHash && now > 60_000)
      run.latestMs = Math.max(run.latestMs, now - head.time);
    run.known = afterLook(run.known, head, now, pace);
    if (run.known.isStuck) run.stuckAt ??= now;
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

  for (const blockMs of BLOCK_TIMES)
    it(`finds a block time of ${blockMs} ms, and within about a minute a node that has frozen`, () => {
      for (const pace of [PACE, { pollIntervalMs: 100 }, { ...PACE, restMs: 16_000 }]) {
        const { known, stuckAt } = watch((now) => every(blockMs)(Math.min(now, 600_000)), 700_000, pace);
        expectNear(known.blockMs, blockMs, blockMs / 10);
        expect(stuckAt - 600_000).to.be.within(45_000, 67_000);
        expect(known.trustedUntil).to.be.below(stuckAt + 3001);
        expect(afterLook(known, every(blockMs)(700_000), 700_000, pace)).to.include({ isLevel: true, isTimed: true });
      }
    });

  it("needs only seconds of empty blocks to know a chain that goes by the clock", () => {
    expect(watch((now) => every(200, true)(Math.min(now, 15_000)), 90_000).stuckAt).to.be.within(60_000, 70_000);
  });

  it("stops trusting a node that moves but falls behind, and not one whose clock is merely off", () => {
    const halfSpeed = (now) => every(200)(now < 600_000 ? now : 300_000 + now / 2);
    expect(watch(halfSpeed, 800_000).stuckAt).to.be.within(690_000, 710_000);
    for (const offMs of [-3_600_000, 3_600_000]) {
      const off = (now) => ({ ...every(200)(now), time: stamped(now) + offMs });
      expect(watch(off, 1_000_000).stuckAt).to.equal(undefined);
    }
  });

  it("takes no burst for a rhythm: a minute of transactions, or empty blocks mined in bulk", () => {
    const bursts = [(now) => every(200)(Math.min(now, 60_000)), (now) => every(1, true)(Math.min(now, 60_000))];
    for (const burst of bursts) expect(watch(burst, 600_000).known).to.include({ isLevel: true, blockMs: 0 });
  });

  it("rests between looks only on a chain that goes by the clock", () => {
    const pace = { ...PACE, restMs: 16_000 };
    expect(watch(every(200, true), DAY_MS, pace).looks).to.be.within(5000, 5500);
    expect(watch(every(200), 65_000, pace).looks).to.be.above(50);
  });

  it("keeps the head for a node that knows less, and takes another block at its height", () => {
    const seen = afterLook(unseen(block(0, 0)), block(9, 0), 0, PACE);
    for (const less of [block(8, 0), undefined])
      expect(afterLook(seen, less, 1000, PACE)).to.include({ blockNumber: 9, blockHash: "0x9", isLevel: false });
    expect(afterLook(seen, block(9, 0, "0xb"), 1000, PACE)).to.include({ blockHash: "0xb", isLevel: true });
  });
});
