import { expect } from "chai";
import { DAY_MS, report } from "../../support/events.ts";
import { answered, client, newAccount, newAgentId, times } from "../../support/http.ts";
import { watch } from "../../support/receiver.ts";
import { stack, useStack } from "../../support/stack.ts";

describe("what fires a webhook", () => {
  useStack();
  let account, agentId;
  beforeEach(async () => ([account, agentId] = [await newAccount(), newAgentId()]));
  const moves = async (hook) =>
    (await hook.all()).map(({ previousScore, score, cause }) => [previousScore, score, cause]);

  it("is the crossing, from an account's first event about an agent on", async () => {
    const [at42, at41] = [await watch(account, { threshold: 42 }), await watch(account, { threshold: 41 })];
    await report(account, agentId, "bad");
    const [{ timestamp, ...payload }] = await at42.all();
    expect(payload).to.deep.equal({
      type: "score.dropped",
      agentId,
      score: 42,
      previousScore: 50,
      threshold: 42,
      cause: "evidence",
    });
    expect(await moves(at41)).to.deep.equal([]);

    await report(account, agentId, "bad");
    expect([(await moves(at42)).length, await moves(at41)]).to.deep.equal([1, [[42, 34, "evidence"]]]);
  });

  it("is one of many concurrent events", async () => {
    const hook = await watch(account, { threshold: 30 });
    await times(10, () => report(account, agentId, "bad"));
    expect(await moves(hook)).to.deep.equal([[34, 26, "evidence"]]);
  });

  it("is anyone's evidence, about the agents named or else those that the account wrote about", async () => {
    const [named, unrelated, other] = [newAgentId(), newAgentId(), await newAccount()];
    const [byName, byHistory] = [await watch(account, { agentIds: [named.toUpperCase()] }), await watch(account)];
    await report(account, agentId, "ping", { kind: "neutral" });
    for (const id of [agentId, named, unrelated]) await report(other, id, "bad");
    expect(
      [await byName.all(), await byHistory.all()].map((payloads) => payloads.map((payload) => payload.agentId)),
    ).to.deep.equal([[named], [agentId]]);
  });

  it("is at most one crossing an hour for each agent", async () => {
    const hook = await watch(account);
    const crossAt = async (minutes) => {
      const replica = await stack.startReplica({ clock: () => new Date(Date.now() + minutes * 60_000) });
      await report(client(account.key, replica.url), agentId, "bad");
      await report(client(account.key, replica.url), agentId, "completed_task_on_time");
      await replica.stop();
      return (await hook.all()).length;
    };
    expect([await crossAt(0), await crossAt(55), await crossAt(61)]).to.deep.equal([1, 1, 2]);
  });

  it("is a retraction", async () => {
    const hook = await watch(account, { threshold: 55 });
    const { event } = await report(account, agentId, "payment_success");
    await answered(account.delete(`/v1/events/${event.id}`));
    expect(await moves(hook)).to.deep.equal([[60, 50, "retraction"]]);
  });

  it("is decay alone", async () => {
    const hook = await watch(account, { threshold: 55 });
    // Stored by a server whose clock is 40 days slow, which is as if nothing had been written since.
    const past = await stack.startReplica({ clock: () => new Date(Date.now() - 40 * DAY_MS) });
    expect((await report(client(account.key, past.url), agentId, "payment_success")).score.value).to.equal(60);
    await past.stop();
    expect((await hook.received(1))[0]).to.include({
      type: "score.dropped",
      previousScore: 60,
      score: 54,
      cause: "decay",
    });
  });

  it("is an incident, for those who ask, although the score stays at 100", async () => {
    const hook = await watch(account, { events: ["agent.incident"] });
    await times(12, () => report(account, agentId, "payment_success"));
    for (const type of ["failed_payment", "security_flag"]) await report(account, agentId, type);
    expect(
      (await hook.all()).map(({ type, eventType, points, score }) => [type, eventType, points, score]),
    ).to.deep.equal([["agent.incident", "security_flag", -20, 100]]);
  });
});
