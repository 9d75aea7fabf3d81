import { expect } from "chai";
import { drizzle } from "drizzle-orm/node-postgres";
import { timelineOf } from "../../../../api/trust/reliability/timeline.ts";
import { readKnown } from "../../../../api/trust/verdict/known.ts";
import { overview, pathOf } from "../../../support/agents.ts";
import { newWallet, owner, walletAgent } from "../../../support/chain.ts";
import { report } from "../../../support/events.ts";
import { newProfile, rateOften } from "../../../support/feedback.ts";
import { answered, indexed, newAccount, newAgentId, newDid, times } from "../../../support/http.ts";
import { expectNear } from "../../../support/near.ts";
import {
  importPayments,
  importRatings,
  newAnchor,
  newSourceId,
  recompute,
  weightOf,
} from "../../../support/sources.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("outcomes over time", () => {
  useStack();
  let db;
  before(() => (db = drizzle(stack.sql, { casing: "snake_case" })));

  async function read(id, limits?) {
    const now = new Date();
    const timeline = await timelineOf(db, await readKnown(db, id, now), now, limits);
    const total = (side) => Number(timeline.periods.reduce((sum, period) => sum + period[side], 0).toFixed(3));
    return { ...timeline, good: total("good"), bad: total("bad") };
  }

  it("are the ones that reliability counts, at the same weights", async () => {
    const [operator, service] = await times(2, () => newAccount());
    const id = await newProfile(operator);
    await answered(service.post("/v1/events", { agentId: id, kind: "neutral", eventType: "seen" }), 201);
    await answered(service.post(pathOf(id, "/endorsements"), {}), 201);
    await importPayments([newSourceId(), await newAnchor(0)], id, { count: 20, failing: 0.5 });
    expect(await read(id)).to.deep.include({ periods: [], isCut: false });

    await rateOften(service, id, 3, { success: true, rating: 0.2 });
    await rateOften(service, id, 2, { success: false, rating: 0.9 });
    await rateOften(operator, id, 1);
    await importPayments([await newAnchor(0.5)], id, { count: 4, failing: 0.5 });
    const { reliability } = await overview(id);
    expect(await read(id)).to.include({ good: 4, bad: 3, unit: "hour" });
    expectNear(reliability.good, 4, 0.001);
    expectNear(reliability.bad, 3, 0.001);
  });

  it("give a source that is no anchor one outcome, however often it speaks", async () => {
    const [id, rater] = [newAgentId(), newSourceId()];
    await importRatings([[await newAnchor(), rater, "positive", 60]]);
    await importPayments([rater], id, { count: 40, failing: 0.25 });
    await recompute();
    const [{ good, bad }, weight] = [await read(id), await weightOf(rater)];
    expect(weight).to.be.above(0.01);
    expectNear(good, 0.75 * weight, 0.001);
    expectNear(bad, 0.25 * weight, 0.001);
  });

  it("fall in the period in which they happened, which is longer for a longer history", async () => {
    const anchor = await newAnchor();
    for (const [days, unit, isCut] of [
      [20, "day", false],
      [200, "week", false],
      [900, "30 days", false],
      [3000, "30 days", true],
    ]) {
      const id = newAgentId();
      await importRatings([
        [anchor, id, "positive", days],
        [anchor, id, "negative", 0],
      ]);
      const timeline = await read(id);
      expect(timeline).to.include({ unit, isCut, bad: 1 });
      expect([timeline.periods[0].good, timeline.periods.at(-1).bad]).to.deep.equal([isCut ? 0 : 1, 1]);
    }
  });

  it("are only the newest of a long history, of all sources alike, and no flood takes their place", async () => {
    const [id, busy, quiet] = [newAgentId(), await newAnchor(), await newAnchor()];
    await importPayments([busy], id, { count: 200, days: 20 });
    await importRatings([1, 15].map((days) => [quiet, id, "negative", days]));
    await importPayments(Array.from({ length: 20 }, newSourceId), id, { count: 200, failing: 1 });
    expect(await read(id, { pieces: 202, sources: 2, logs: 1 })).to.include({ good: 200, bad: 2, isCut: false });
    expect(await read(id, { pieces: 52, sources: 2, logs: 1 })).to.include({ good: 50, bad: 1, isCut: true });
    expect((await read(id, { pieces: 52, sources: 2, logs: 1 })).periods[0].good).to.be.above(0);
    expect(await read(id, { pieces: 202, sources: 1, logs: 1 })).to.include({ good: 10, bad: 0, isCut: true });
  });

  it("have the actions on chain, unless a stranger made the record", async () => {
    const [wallet, account] = [await newWallet(), await newAccount()];
    const taken = await newProfile(account, { agentId: newDid() });
    const dids = [await walletAgent(wallet), await walletAgent(wallet, [], taken)];
    await owner().send(
      "recordActions",
      dids.map((agentDid) => ({ agentDid, successes: 18, failures: 12 })),
    );
    await indexed();
    await report(await newAccount(), taken);
    expect(await read(dids[0])).to.include({ good: 18, bad: 12, isCut: false });
    expect(await read(taken)).to.include({ good: 1, bad: 0 });
  });
});
