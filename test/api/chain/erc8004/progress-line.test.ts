import { expect } from "chai";
import { progressLine, quickerWays } from "../../../../api/chain/erc8004/progress-line.ts";

const READING = { name: "base", block: 41_664_000, headBlock: 85_000_000, progress: 0, stale: true, problem: null };

describe("What the terminal says of a first reading", () => {
  it("has the calls, the time and the ways out, where a provider makes it slow", () => {
    const slow = { ...READING, blocksPerCall: 10, callsLeft: 4_333_600, secondsLeft: 216_680 };
    expect(progressLine(slow)).to.include("about 2.5 days and 4,300,000 calls left");
    expect(quickerWays(slow)).to.match(/at most 10 blocks.*wider range.*start=.*RPC_REQUESTS_PER_SECOND/);
  });

  it("has no advice where it is quick", () => {
    expect(quickerWays({ ...READING, blocksPerCall: 10_000, callsLeft: 4334, secondsLeft: 217 })).to.equal(undefined);
  });
});
