import { cleanUp } from "../e2e/support/clean-up.ts";
import { allGone, killAtOnce } from "../e2e/support/command.ts";
import { startStack } from "../e2e/support/stack.ts";
import { Workload } from "./workload.ts";

describe("The local stack, killed whole under load", function () {
  this.timeout(300_000);
  let stack, load;

  before(async () => {
    stack = await startStack();
    load = await Workload.start(() => [stack.api]);
    for (let kills = 0; kills < 2; kills++) {
      for (let rounds = 0; rounds < 4; rounds++) await load.progress();
      const processes = stack.command.processes();
      killAtOnce(processes);
      await allGone(processes);
      stack = await startStack({ DATA_DIR: stack.dataDir });
    }
    await load.progress();
    await load.stop();
  });
  after(cleanUp);

  it("has every acknowledged write exactly once", () => load.expectWritesExactlyOnce(stack.chain, stack.info.registry));
  it("has kept the bound on loss, with each payment held and ended once", () => load.expectBoundOnLoss());
  it("has delivered every webhook that was due", () => load.expectWebhooks());
  it("says over REST what the chain says", () => load.expectRestEqualsChain(stack.chain, stack.info.registry));
});
