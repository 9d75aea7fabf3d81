import { expect } from "chai";
import { claim, overview, pathOf } from "../../../support/agents.ts";
import { evidenceOf, makeVoid, undoVoid } from "../../../support/cases.ts";
import { anchoredReviewer, applied, newToken } from "../../../support/erc8004.ts";
import { daysAgo, report, scoreOf } from "../../../support/events.ts";
import { BAD, healthOf, rateOften, review } from "../../../support/feedback.ts";
import {
  admin,
  allPages,
  answered,
  anyone,
  newAccount,
  newAgentId,
  newStaff,
  refused,
  times,
} from "../../../support/http.ts";
import { slowIt } from "../../../support/slow.ts";
import {
  explain,
  importRatings,
  newAnchor,
  newSourceId,
  recompute,
  upload,
  weightOf,
} from "../../../support/sources.ts";
import { useStack } from "../../../support/stack.ts";

describe("voiding evidence", () => {
  useStack();
  let honest, liar, agentId;
  beforeEach(async () => ([honest, liar, agentId] = [await newAccount(), await newAccount(), newAgentId()]));
  const allSaidBy = ({ id }) => ({ source: id, from: daysAgo(1) });
  const score = async () => (await scoreOf(honest, agentId, "&history=all")).score;

  /** What callers can read of the agent. Figures that fade are rounded. */
  async function seen() {
    const board = await allPages(anyone, "/v1/trust-registry/leaderboard?by=score", "agents");
    const views = {
      score: await scoreOf(honest, agentId, "&history=all"),
      own: await scoreOf(liar, agentId, "&sources=mine"),
      explained: await explain(agentId),
      health: { ...(await healthOf(agentId)), since: null },
      overview: await overview(agentId),
      ranked: board.find((entry) => entry.agentId === agentId)?.score,
      evidence: await evidenceOf(agentId, "all"),
    };
    return JSON.parse(JSON.stringify(views, (_, value) => (typeof value === "number" ? value.toFixed(1) : value)));
  }

  it("leaves every reading as if the source had never spoken, and an undo as if there had been no void", async () => {
    await rateOften(honest, agentId, 2);
    const before = await seen();
    await report(liar, agentId, "api_key_leak", { occurredAt: daysAgo(3) });
    await rateOften(liar, agentId, 3, BAD);
    await answered(liar.post(pathOf(agentId, "/endorsements"), {}), 201);
    await answered(liar.post(pathOf(agentId, "/reports"), { reason: "Spam" }), 201);
    const smeared = await seen();
    expect(smeared.score.verdict.level).to.equal("poor");

    const moderator = await newStaff("moderator");
    const made = await makeVoid({ ...allSaidBy(liar), reason: "A stolen key" }, moderator);
    expect(made).to.include({ pieces: 6, agents: 1, agentId, reason: "A stolen key", createdBy: moderator.name });
    expect(await seen()).to.deep.equal(before);
    expect((await evidenceOf(agentId, "voided")).map(({ voidId, counts }) => [voidId, counts])).to.deep.equal(
      Array(6).fill([made.id, false]),
    );
    expect((await answered(moderator.get(`/v1/admin/voids/${made.id}`))).evidence).to.have.length(6);

    expect((await undoVoid(made, moderator)).restored).to.equal(6);
    expect(await seen()).to.deep.equal(smeared);
    await refused(admin.post(`/v1/admin/voids/${made.id}/undo`), 409, "void_undone");
  });

  it("takes only the span, by when it was said or by when it occurred", async () => {
    const pieces = [];
    for (const days of [10, 5, 0])
      pieces.push((await report(liar, agentId, "bad", { occurredAt: daysAgo(days) })).event);
    const span = { source: liar.id, from: pieces[1].createdAt, to: pieces[2].createdAt };
    await makeVoid({ ...span, time: "occurred" });
    expect((await evidenceOf(agentId, "voided")).map(({ id }) => id)).to.deep.equal([pieces[1].id]);
    await refused(admin.post("/v1/admin/voids", { ...span, to: daysAgo(1) }), 404, "nothing_to_void");
    expect((await makeVoid(allSaidBy(liar))).pieces).to.equal(2);
    await report(liar, agentId, "bad");
    expect(await score()).to.equal(42);
  });

  it("keeps a piece void until every void that covers it is undone", async () => {
    const [{ event }] = await times(2, () => report(liar, agentId, "bad"));
    const [one, all] = [await makeVoid({ evidenceId: event.id }), await makeVoid(allSaidBy(liar))];
    expect([(await undoVoid(one)).restored, await score()]).to.deep.equal([0, 50]);
    expect([(await undoVoid(all)).restored, await score()]).to.deep.equal([2, 34]);
  });

  it("takes back the weight that an import passed on, and a repeat of the file does not revive it", async () => {
    const [anchor, puppet] = [await newAnchor(), newSourceId()];
    const file = `source,agentId,kind,occurredAt\n${anchor},${puppet},positive,${daysAgo(90)}`;
    const [{ importId }] = await Promise.all([answered(upload(file)), importRatings([[puppet, agentId, "negative"]])]);
    await recompute();
    const [weight, lowered] = [await weightOf(puppet), await score()];
    expect(lowered).to.be.below(50);

    const made = await makeVoid({ importId });
    expect([made.pieces, await weightOf(puppet), await score()]).to.deep.equal([1, 0, 50]);
    expect((await scoreOf(honest, agentId)).reliability.bad).to.equal(0);
    expect(await answered(upload(file))).to.include({ imported: 0, alreadyPresent: 1 });
    await undoVoid(made);
    expect([await weightOf(puppet), await score()]).to.deep.equal([weight, lowered]);
  });

  it("ends a ban that the rules based on the voided feedback, and never one that staff decided", async () => {
    const [gang, other] = [await times(4, () => newAccount()), newAgentId()];
    await Promise.all(gang.map((member) => rateOften(member, agentId, 10, BAD)));
    await rateOften(gang[0], other, 1, BAD);
    await answered(admin.post(pathOf(other, "/ban"), { reason: "For another cause" }));
    await review();
    const statuses = [(await healthOf(agentId)).status];
    for (const member of gang.slice(0, 3))
      statuses.push(await makeVoid(allSaidBy(member)).then(async () => (await healthOf(agentId)).status));
    expect(statuses).to.deep.equal(["banned", "banned", "quarantine", "active"]);
    expect(await healthOf(other)).to.nested.include({ status: "banned", "metrics.totalFeedbacks": 0 });
  });

  slowIt("gives a reviewer's vote back to the feedback that a voided flood had crowded out", async () => {
    const [token, reviewer] = [await newToken(), await anchoredReviewer()];
    const outcomes = async () =>
      (({ good, bad }) => [good, bad].map((count) => count.toFixed(1)))((await scoreOf(honest, token.id)).reliability);
    await token.rate(reviewer, 100);
    await token.rate(reviewer, 0, { times: 10 }).then(applied);
    expect(await outcomes()).to.deep.equal(["0.0", "1.0"]);
    const voids = [];
    for (const { id, kind } of await evidenceOf(token.id))
      if (kind === "negative") voids.push(await makeVoid({ evidenceId: id }));
    expect(await outcomes()).to.deep.equal(["1.0", "0.0"]);
    await undoVoid(voids[0]);
    expect(await outcomes()).to.deep.equal(["0.5", "0.5"]);
  });

  it("holds when the chain restates a voided feedback, and lets a revoked one go", async () => {
    const [token, reviewer] = [await newToken(), await anchoredReviewer()];
    await token.rate(reviewer, 0).then(applied);
    const [{ id: evidenceId }] = await evidenceOf(token.id);
    const made = await makeVoid({ evidenceId });
    await token.rate(reviewer, 100).then(applied);
    expect((await evidenceOf(token.id)).map(({ kind }) => kind)).to.deep.equal(["positive"]);
    await undoVoid(made);
    expect((await evidenceOf(token.id)).reduce((sum, { good, bad }) => sum + good + bad, 0).toFixed(3)).to.equal(
      "1.000",
    );

    const again = await makeVoid({ evidenceId });
    await token.revoke(reviewer, 1).then(applied);
    expect((await undoVoid(again)).restored).to.equal(0);
    expect((await healthOf(token.id)).metrics.totalFeedbacks).to.equal(1);
  });

  it("keeps it on record: in its source's export, and against a second endorsement or report", async () => {
    await answered(claim(honest, agentId), 201);
    const speak = (what) => liar.post(pathOf(agentId, what), { reason: "Spam" });
    const [{ event }] = await Promise.all([report(liar, agentId), speak("/endorsements"), speak("/reports")]);
    await makeVoid(allSaidBy(liar));
    const later = await report(liar, agentId);
    const { body } = await liar.get("/v1/exports/events");
    expect(
      body
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line)),
    ).to.deep.equal([event, later.event]);
    await refused(speak("/endorsements"), 409, "already_endorsed");
    await refused(speak("/reports"), 409, "already_reported");
    await refused(liar.delete(`/v1/events/${event.id}`), 404, "event_not_found");
  });

  it("says what is wrong with a request, and then voids nothing", async () => {
    const { event } = await report(liar, agentId, "bad");
    const asking = (body) => admin.post("/v1/admin/voids", body);
    for (const [body, detail] of [
      [{}, "exactly one"],
      [{ evidenceId: event.id, source: liar.id }, "exactly one"],
      [{ source: liar.id }, "from"],
      [{ source: liar.id, from: daysAgo(1), to: daysAgo(2) }, "before"],
      [{ evidenceId: event.id, from: daysAgo(1) }, "only with"],
      [{ importId: "yesterday" }, "importId"],
    ])
      await refused(asking(body), 400, "invalid_request", detail);
    await refused(asking({ evidenceId: `evt_${"0".repeat(32)}` }), 404, "evidence_not_found");
    await refused(liar.post("/v1/admin/voids", { evidenceId: event.id }), 403, "admin_required");
    expect(await score()).to.equal(42);
    const twins = await times(3, () => asking({ evidenceId: event.id }));
    expect(twins.map(({ status }) => status).sort()).to.deep.equal([201, 409, 409]);
  });
});
