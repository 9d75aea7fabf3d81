import { expect } from "chai";
import { preflight, report, scoreOf } from "../../../support/events.ts";
import { rate, ratingAgent } from "../../../support/feedback.ts";
import { admin, allPages, answered, client, newAccount, newAgentId, refused, times } from "../../../support/http.ts";
import { expectNear } from "../../../support/near.ts";
import { watch } from "../../../support/receiver.ts";
import {
  explain,
  importRatings,
  newAnchor,
  newSourceId,
  recompute,
  setAnchor,
  weightOf,
} from "../../../support/sources.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("source weights", () => {
  useStack();
  let anchor, agentId;
  beforeEach(async () => ([anchor, agentId] = [await newAnchor(), newAgentId()]));
  const score = async (id = agentId) => (await scoreOf(admin, id)).score;
  const sources = (count) => Array.from({ length: count }, newSourceId);

  it("are set by the admin for an anchor, whose evidence follows at once, incidents too", async () => {
    const account = await newAccount();
    await times(3, () => report(account, agentId, "payment_success"));
    await report(account, agentId, "security_flag");
    expect([await score(), (await preflight(admin, agentId)).decision]).to.deep.equal([60, "review"]);

    const hook = await watch(account, { threshold: 55 });
    expect((await setAnchor(account.id, 0.5)).source).to.include({ id: account.id, anchor: true, weight: 0.5 });
    expect([await score(), (await preflight(admin, agentId)).decision]).to.deep.equal([55, "allow"]);
    expect((await hook.all())[0]).to.include({ previousScore: 60, score: 55, cause: "weights" });
    expect((await report(account, agentId, "payment_success")).score.value).to.equal(60);

    expect((await allPages(admin, "/v1/admin/sources", "sources")).map(({ id }) => id)).to.include.members([
      anchor,
      account.id,
    ]);
    await refused(admin.put(`/v1/admin/sources/${anchor}`, { weight: 1.5 }), 400, "invalid_request", "weight");
    await refused(admin.get(`/v1/admin/sources/${newSourceId()}`), 404, "source_not_found");
  });

  it("are earned from anchors at a recompute, explained, and lost with the anchor", async () => {
    const [near, far, stranger] = sources(3);
    await importRatings([
      [anchor, near],
      [near, far],
      [anchor, agentId],
      [far, agentId, "negative"],
      [stranger, agentId, "negative"],
    ]);
    expect(await score()).to.equal(55);
    await recompute();
    expect([await weightOf(near), await weightOf(far), await weightOf(stranger), await score()]).to.deep.equal([
      0.5, 0.25, 0, 53,
    ]);

    const explanation = await explain(agentId);
    expect(explanation.sources.map(({ source, weight, points }) => [source, weight, Math.round(points)])).to.deep.equal(
      [
        [anchor, 1, 5],
        [far, 0.25, -2],
      ],
    );
    expect(explanation.sources[1].reason).to.include(near);
    expect(explanation.discounted).to.include({ evidence: 1, fromSourcesWithoutWeight: 1 });

    await setAnchor(anchor, null);
    await recompute();
    expect([await weightOf(far), await score(), (await scoreOf(admin, agentId)).confidence]).to.deep.equal([
      0,
      50,
      "none",
    ]);
  });

  it("give a source that repeats itself one vote", async () => {
    const rater = newSourceId();
    await importRatings([[anchor, rater], ...Array(500).fill([rater, agentId, "negative"])]);
    await recompute();
    expect([await score(), (await explain(agentId)).discounted.repeats]).to.deep.equal([46, 499]);
  });

  it("give puppets no vote on their master, and no more than its own on others", async () => {
    const [master, ...puppets] = sources(41);
    const rival = newAgentId();
    await importRatings([
      [anchor, master],
      [master, rival, "negative"],
      ...puppets.flatMap((puppet) => [
        [master, puppet],
        [puppet, master],
        [puppet, rival, "negative"],
      ]),
    ]);
    await recompute();
    expect([await score(master), await score(rival)]).to.deep.equal([55, 46]);
    expect((await explain(master)).discounted).to.include({ praiseOwedToTheAgent: 40 });
  });

  it("count new evidence of weighted sources at once, just as a recount from scratch does", async () => {
    const owner = await newAccount();
    const [first, second, third] = await times(3, () => ratingAgent(owner));
    await importRatings([
      [anchor, first.agentId],
      [first.agentId, second.agentId],
      [first.agentId, third.agentId],
    ]);
    for (const rater of [first, second, third]) await answered(rate(rater, newAgentId()), 201);
    await recompute();

    const sum = async () =>
      (await stack.sql.query("select ledger_sum from app.agent_tally where id = $1", [agentId])).rows[0].ledger_sum;
    for (const [rater, rating] of [
      [second, 0],
      [first, 1],
      [third, 0.2],
      [second, 0.7],
      [first, 0.1],
    ])
      await answered(rate(rater, agentId, { success: true, rating }), 201);
    const running = await sum();
    expect(running).to.not.equal(0);
    await answered(owner.delete(`/v1/events/${(await report(owner, agentId)).event.id}`));
    expectNear(running / (await sum()), 1);
  });

  it("let an account from open sign-up earn weight", async () => {
    const open = await stack.startReplica({ settings: { OPEN_SIGNUP: "true" } });
    const { account, apiKey } = await answered(client(undefined, open.url).post("/v1/accounts", {}), 201);
    await open.stop();
    await report(client(apiKey), agentId, "failed_payment");
    await importRatings([[anchor, account.id]]);
    await recompute();
    expect(await score()).to.equal(44);
  });

  it("lose no write that comes during a recompute", async () => {
    const [account, agents] = [await newAccount(), Array.from({ length: 60 }, newAgentId)];
    await report(account, agentId);
    await Promise.all([
      ...agents.map((id) => report(account, id, "payment_success")),
      setAnchor(account.id, 0.5),
      recompute(),
    ]);
    expect(await Promise.all(agents.map((id) => score(id)))).to.deep.equal(agents.map(() => 55));
  });
});
