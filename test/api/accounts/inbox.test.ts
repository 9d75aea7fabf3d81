import { expect } from "chai";
import { claim, decide, pathOf } from "../../support/agents.ts";
import { inbox, makeVoid, undoVoid } from "../../support/cases.ts";
import { report, scoreOf } from "../../support/events.ts";
import { eventually } from "../../support/eventually.ts";
import {
  admin,
  allPages,
  answered,
  client,
  newAccount,
  newAgentId,
  newDid,
  newStaff,
  refused,
} from "../../support/http.ts";
import { watch } from "../../support/receiver.ts";
import { ADMIN_KEY, stack, useStack } from "../../support/stack.ts";

describe("the inbox", () => {
  useStack();
  let owner, critic, moderator, agentId;
  beforeEach(async () => {
    [owner, critic, moderator, agentId] = [
      await newAccount(),
      await newAccount(),
      await newStaff("moderator"),
      newAgentId(),
    ];
    await answered(claim(owner, agentId), 201);
  });
  const accuse = async () => (await answered(critic.post(pathOf(agentId, "/reports"), { reason: "Spam" }), 201)).report;
  const waiting = async (limit?) =>
    (await inbox("", limit)).filter((item) => item.agentId === agentId).map(({ kind }) => kind);

  it("lists cases oldest first, in pages of any size, until each is decided", async () => {
    await decide("quarantine", agentId);
    const made = await accuse();
    const { event } = await report(critic, agentId, "failed_payment");
    const { dispute } = await answered(
      owner.post(pathOf(agentId, `/evidence/${event.id}/disputes`), { reason: "Paid" }),
      201,
    );
    expect(await waiting()).to.deep.equal(["quarantine", "report", "dispute"]);
    expect(await waiting(2)).to.deep.equal(["quarantine", "report", "dispute"]);
    const [all, { counts }] = [await inbox(), await answered(moderator.get("/v1/admin/inbox"))];
    expect(all.map(({ since }) => since)).to.deep.equal(all.map(({ since }) => since).sort());
    expect(counts.report).to.equal((await inbox("?kind=report")).length);

    await answered(moderator.post(`/v1/admin/reports/${made.id}/uphold`));
    await answered(moderator.post(`/v1/admin/disputes/${dispute.id}/dismiss`));
    await decide("ban", agentId);
    expect(await waiting()).to.deep.equal([]);
    await refused(owner.get("/v1/admin/inbox"), 403, "admin_required");
  });

  it("pages past cases of one moment, and past the longest id", async () => {
    const ids = ["a", "b", "c"].map((letter) => `${newAgentId()}:`.padEnd(2048, letter));
    for (const id of ids) await report(critic, id).then(() => decide("quarantine", id));
    await stack.sql.query("update app.standing set since = '2026-01-01' where agent_id = any($1)", [ids]);
    const listed = (await inbox("?kind=quarantine", 1)).map(({ id }) => id);
    expect(listed.filter((id) => ids.includes(id))).to.have.members(ids);
    for (const id of ids) await decide("reactivate", id);
  });

  it("keeps the reason of each decision on a report, which counts until it is dismissed", async () => {
    const { id } = await accuse();
    const decided = async (verb, body) =>
      (await answered(moderator.post(`/v1/admin/reports/${id}/${verb}`, body))).report;
    expect(await decided("uphold", { reason: "Seen it" })).to.include({ status: "upheld", decisionReason: "Seen it" });
    expect((await scoreOf(owner, agentId)).score).to.equal(25);
    await refused(moderator.post(`/v1/admin/reports/${id}/uphold`), 404, "report_not_found");
    const dismissed = await decided("dismiss", { reason: "Another agent" });
    expect(dismissed).to.include({ status: "dismissed", decisionReason: "Another agent" });
    expect(await allPages(moderator, "/v1/admin/reports?status=dismissed", "reports")).to.deep.include(dismissed);
    expect((await scoreOf(owner, agentId)).score).to.equal(50);
  });

  it("leaves out a report while it is void, and an undo does not bring back one that was dismissed", async () => {
    const { id, evidenceId } = await accuse();
    await undoVoid(await makeVoid({ evidenceId }));
    expect(await waiting()).to.deep.equal(["report"]);
    const made = await makeVoid({ evidenceId });
    expect(await waiting()).to.deep.equal([]);
    await answered(admin.post(`/v1/admin/reports/${id}/dismiss`));
    expect((await undoVoid(made)).restored).to.equal(0);
    expect((await scoreOf(owner, agentId)).score).to.equal(50);
  });

  const deadOf = async ({ id }) => (await inbox("?kind=dead_webhook")).find((item) => item.id === id) ?? false;

  it("has a webhook whose receiver is gone, without its path, until someone sees to it", async () => {
    const hook = await watch(owner);
    hook.respond = (response) => response.writeHead(410).end();
    await answered(owner.post(`${hook.path}/test`), 202);
    const { facts, summary } = await eventually(() => deadOf(hook));
    expect(facts).to.include({ accountId: owner.id, host: `127.0.0.1:${hook.port}`, enabled: false });
    expect(summary).to.include("410").and.not.include("/hook");
    await answered(owner.patch(hook.path, { enabled: true }));
    expect(await deadOf(hook)).to.equal(false);
  });

  it("has a webhook once a message has had its last try, until one gets through", async () => {
    const hook = await watch(owner);
    hook.respond = (response) => response.writeHead(500).end();
    const { messageId } = await answered(owner.post(`${hook.path}/test`), 202);
    await eventually(async () => (await hook.deliveries()).length > 0);
    expect(await deadOf(hook)).to.equal(false);
    await stack.sql.query(
      `update pgboss.job set data = data || '{"failures": 11}', start_after = now() where state = 'created' and data ->> 'messageId' = $1`,
      [messageId],
    );
    await eventually(() => deadOf(hook));
    hook.respond = (response) => response.end();
    await answered(owner.post(`${hook.path}/messages/${messageId}/redeliver`), 202);
    await eventually(async () => !(await deadOf(hook)));
  });

  it("has a chain write that has waited five minutes, until it is mined", async () => {
    let aheadMs = 0;
    const replica = await stack.startReplica({
      settings: { WRITE_WAIT_MS: "0" },
      clock: () => new Date(Date.now() + aheadMs),
    });
    const stuck = () => allPages(client(ADMIN_KEY, replica.url), "/v1/admin/inbox?kind=stuck_write", "items");
    await stack.restartWorker(async () => {
      const body = { agentDid: newDid(), operatorDid: owner.operatorDid, capabilities: [] };
      const { write } = await answered(client(owner.key, replica.url).post("/v1/trust-registry/agents", body), 202);
      expect(await stuck()).to.deep.equal([]);
      aheadMs = 6 * 60_000;
      expect((await stuck()).map(({ id, summary }) => [id, summary])).to.deep.equal([
        [write.id, "The call to registerAgentBySig has not been sent within 5 minutes."],
      ]);
    });
    await eventually(async () => (await stuck()).length === 0);
    await replica.stop();
  });
});
