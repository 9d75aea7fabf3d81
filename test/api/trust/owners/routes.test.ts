import { expect } from "chai";
import { createClient } from "../../../../sdk/src/index.ts";
import { claim, pathOf } from "../../../support/agents.ts";
import { evidenceOf, makeVoid, undoVoid } from "../../../support/cases.ts";
import { daysAgo, report, scoreOf } from "../../../support/events.ts";
import {
  admin,
  allPages,
  answered,
  anyone,
  newAccount,
  newAgentId,
  newDid,
  newStaff,
  refused,
  signedUp,
  times,
} from "../../../support/http.ts";
import { importPayments, importRatings, newAnchor, newSourceId } from "../../../support/sources.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("an agent's owner", () => {
  useStack();
  let owner, critic, agentId;
  beforeEach(async () => {
    [owner, critic, agentId] = [await signedUp(), await newAccount(), newAgentId()];
    await answered(claim(owner, agentId), 201);
  });
  const blame = async () => pathOf(agentId, `/evidence/${(await report(critic, agentId, "failed_payment")).event.id}`);
  const replies = async () => (await answered(anyone.get(pathOf(agentId, "/replies")))).replies;

  it("sees its claimed and its held agents with their verdicts, and none whose DID it only squatted", async () => {
    const [held, squatted] = [newDid(), newDid()];
    await report(critic, squatted);
    for (const agentDid of [held, squatted])
      await answered(
        owner.post("/v1/trust-registry/agents", { agentDid, operatorDid: owner.operatorDid, capabilities: [] }),
        201,
      );
    await blame();
    const agents = await allPages(owner, "/v1/account/agents", "agents", 1);
    expect(agents.map((agent) => [agent.agentId, agent.name, agent.verdict.level])).to.deep.equal([
      [agentId, "An agent", "caution"],
      [held, held, "unknown"],
    ]);
    await refused(owner.get(pathOf(squatted, "/evidence")), 404, "agent_not_owned");
  });

  for (const flood of [0, 3, 90])
    it(`pages through all the evidence that counts, beside ${flood} pieces without weight`, async () => {
      const anchors = await times(3, () => newAnchor());
      await importPayments(anchors, agentId, { count: 15 });
      await importPayments(anchors, agentId, { count: 15, days: 5 });
      await importRatings([
        [anchors[0], agentId],
        ...Array.from({ length: flood }, () => [newSourceId(), agentId, "negative"]),
      ]);
      const [counted, all] = [
        await evidenceOf(agentId, "counted", owner, 7),
        await evidenceOf(agentId, "all", owner, 40),
      ];
      expect([counted.length, all.length]).to.deep.equal([31, 31 + flood]);
      expect(counted).to.deep.equal(all.filter(({ counts }) => counts));
      const { history } = await scoreOf(critic, agentId);
      expect(counted.slice(0, 10).map(({ id }) => id)).to.deep.equal(history.map(({ id }) => id));
    });

  it("is told what would bring the next level, and that much does bring it", async () => {
    const [api, anchors] = [createClient({ url: stack.url, apiKey: owner.key }), await times(2, () => newAnchor())];
    await importPayments(anchors, agentId, { count: 30, failing: 0.45 });
    const levels = [];
    for (let next; (next = await api.getNextLevel({ path: { id: agentId } })).nextLevel;) {
      levels.push(next.nextLevel);
      await importPayments(anchors, agentId, { count: next.needs.find(({ code }) => code === "dealings").count });
      expect((await scoreOf(critic, agentId)).verdict.level).to.equal(next.nextLevel);
    }
    expect(levels).to.deep.equal(["caution", "fair", "good"]);
  });

  it("replies in public, for as long as the piece counts and the agent is its own", async () => {
    const piece = await blame();
    await answered(owner.put(`${piece}/reply`, { text: "First thoughts" }));
    const { reply } = await answered(owner.put(`${piece}/reply`, { text: "Refunded" }));
    expect(await replies()).to.deep.equal([reply]);
    expect(reply.evidence)
      .to.include({ source: critic.id, eventType: "failed_payment" })
      .and.not.have.property("details");
    expect((await evidenceOf(agentId, "counted", owner))[0].reply).to.equal("Refunded");

    const made = await makeVoid({ evidenceId: reply.evidence.id });
    expect(await replies()).to.deep.equal([]);
    await undoVoid(made);
    expect(await replies()).to.deep.equal([reply]);
    await answered(admin.post("/v1/admin/claims", { agentId, accountId: critic.id }), 201);
    expect(await replies()).to.deep.equal([]);
  });

  it("takes a reply away, as a moderator can, who leaves a trace", async () => {
    const [piece, moderator] = [await blame(), await newStaff("moderator")];
    for (const by of [owner, moderator]) {
      await answered(owner.put(`${piece}/reply`, { text: "Rude words" }));
      await answered(by.delete(`${piece}/reply`));
      expect(await replies()).to.deep.equal([]);
    }
    const { entries } = await answered(admin.get(`/v1/admin/audit?agentId=${agentId}`));
    expect(entries.map(({ actor, details }) => [actor.id, details.result.text])).to.deep.equal([
      [moderator.id, "Rude words"],
    ]);
  });

  it("disputes, which moves nothing until staff uphold it, and reads their reasons", async () => {
    const [piece, moderator] = [await blame(), await newStaff("moderator")];
    const figures = async () =>
      (({ score, verdict, breakdown }) => ({ score, verdict, breakdown }))(await scoreOf(critic, agentId));
    const before = await figures();
    const raise = () => owner.post(`${piece}/disputes`, { reason: "It was paid" });
    const decide = async (verb, reason) => {
      const { dispute } = await answered(raise(), 201);
      await refused(raise(), 409, "already_disputed");
      expect(await figures()).to.deep.equal(before);
      await answered(moderator.post(`/v1/admin/disputes/${dispute.id}/${verb}`, { reason }));
      await refused(moderator.post(`/v1/admin/disputes/${dispute.id}/uphold`), 409, "dispute_decided");
    };
    await decide("dismiss", "No receipt");
    await decide("uphold", "The receipt is good");
    expect((await figures()).score).to.equal(50);
    const { disputes } = await answered(owner.get("/v1/account/disputes"));
    expect(disputes.map(({ status, decisionReason }) => [status, decisionReason])).to.deep.equal([
      ["upheld", "The receipt is good"],
      ["dismissed", "No receipt"],
    ]);
    expect((await evidenceOf(agentId, "voided", owner))[0].voidId).to.equal(disputes[0].voidId);
    expect((await answered(critic.get("/v1/account/disputes"))).disputes).to.deep.equal([]);
  });

  it("cannot bury the inbox", async () => {
    await importPayments([await newAnchor()], agentId, { count: 52 });
    const raising = (await evidenceOf(agentId)).map(({ id }) =>
      owner.post(pathOf(agentId, `/evidence/${id}/disputes`), { reason: "No" }),
    );
    const refusals = (await Promise.all(raising)).flatMap(({ body }) => body.code ?? []);
    expect(refusals).to.deep.equal(["too_many_disputes", "too_many_disputes"]);
    await stack.sql.query("delete from app.dispute where account_id = $1", [owner.id]);
  });

  it("is the only one: no stranger reads or answers, staff do not answer, and no piece of another agent is reached", async () => {
    const piece = await blame();
    const writes = (by, path) => [
      by.put(`${path}/reply`, { text: "Mine" }),
      by.post(`${path}/disputes`, { reason: "Mine" }),
    ];
    const reads = [critic.get(pathOf(agentId, "/evidence")), critic.get(pathOf(agentId, "/next-level"))];
    for (const request of [
      ...reads,
      critic.delete(`${piece}/reply`),
      ...writes(critic, piece),
      ...writes(admin, piece),
    ])
      await refused(request, 404, "agent_not_owned");
    const { event } = await report(critic, newAgentId(), "bad", { occurredAt: daysAgo(1) });
    for (const request of writes(owner, pathOf(agentId, `/evidence/${event.id}`)))
      await refused(request, 404, "evidence_not_found");
  });
});
