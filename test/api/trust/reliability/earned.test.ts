import { expect } from "chai";
import { daysAgo, report, scoreOf } from "../../../support/events.ts";
import { admin, newAgentId, signedUp, times } from "../../../support/http.ts";
import { expectNear } from "../../../support/near.ts";
import { importRatings, newAnchor, newSourceId, recompute, setAnchor, weightOf } from "../../../support/sources.ts";
import { useStack } from "../../../support/stack.ts";

describe("the outcomes of a source that is no anchor", () => {
  useStack();
  let anchor;
  beforeEach(async () => (anchor = await newAnchor()));

  /** With the weight 0.5, and a branch of its own. */
  async function earner() {
    const id = newSourceId();
    await importRatings([[anchor, id, "positive", 400]]);
    return id;
  }
  async function expectCounts(agentId, good, bad) {
    const { reliability } = await scoreOf(admin, agentId);
    expectNear(reliability.good, good, 0.0002);
    expectNear(reliability.bad, bad, 0.0002);
  }

  it("grow and fade as the rules say, share one outcome, and go with the source's weight", async () => {
    const [ripe, green, blamed, repeated, smeared, old, praised] = Array.from({ length: 7 }, newAgentId);
    const [critic, repeater, smearer, patient, flatterer] = await times(5, earner);
    const others = (source, kind, days) => Array.from({ length: 3 }, () => [source, newAgentId(), kind, days]);
    await importRatings([
      [await earner(), ripe, "positive", 60],
      [await earner(), green, "positive", 15],
      [critic, blamed, "negative", 0],
      ...["positive", "positive", "positive", "negative"].map((kind) => [repeater, repeated, kind, 60]),
      ...[[smearer, smeared, "negative", 0], ...others(smearer, "negative", 0)],
      ...[[patient, old, "negative", 365], ...others(patient, "negative", 365.5)],
      ...[[flatterer, praised, "positive", 60], ...others(flatterer, "positive", 60)],
    ]);
    await recompute();
    await expectCounts(ripe, 0.5 / 4, 0);
    await expectCounts(green, 0.5 * 0.25 * Math.SQRT1_2, 0);
    await expectCounts(blamed, 0, 0.5);
    await expectCounts(repeated, (0.5 * 0.75) / 4, 0.5 * 0.25 * 2 ** (-60 / 365));
    await expectCounts(smeared, 0, 0.5 / 64 / 8);
    await expectCounts(old, 0, 0.5 / 2 / 8);
    await expectCounts(praised, 0.5 / 4 / 4, 0);

    await setAnchor(critic, 0);
    await recompute();
    await expectCounts(blamed, 0, 0);
  });

  it("cannot be made old by backdating", async () => {
    const [account, agentId] = [await signedUp(), newAgentId()];
    await importRatings([[anchor, account.id, "positive", 400]]);
    await report(account, agentId, "good", { occurredAt: daysAgo(31) });
    await recompute();
    expect(await weightOf(account.id)).to.equal(0.5);
    await expectCounts(agentId, 0, 0);
  });
});
