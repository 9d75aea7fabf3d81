import { expect } from "chai";
import { setTimeout as sleep } from "node:timers/promises";
import { Pauses } from "../../../../api/core/jobs/pauses.ts";

describe("a loop's pause", () => {
  const { signal } = new AbortController();
  const first = (pause, ms) => Promise.race([pause.then(() => "pause"), sleep(ms, "timer")]);

  it("is as long as it asks while requests come, and for a process that never dozes", async () => {
    for (const pauses of [new Pauses(60_000), new Pauses()])
      expect(await first(pauses.take(1, signal), 50)).to.equal("pause");
  });

  it("grows once none has come, and ends with the next", async () => {
    const pauses = new Pauses(1);
    await sleep(10);
    const pause = pauses.take(1, signal);
    expect(await first(pause, 50)).to.equal("timer");
    pauses.rouse();
    expect(await first(pause, 50)).to.equal("pause");
  });

  it("stays short after a brief rousing, if a request came lately", async () => {
    const pauses = new Pauses(60_000);
    pauses.rouse(1);
    await sleep(10);
    expect(await first(pauses.take(1, signal), 50)).to.equal("pause");
  });
});
