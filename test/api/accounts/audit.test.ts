import { expect } from "chai";
import { createRouter, endpoint, ok } from "../../../api/core/index.ts";
import { claim, pathOf } from "../../support/agents.ts";
import { report } from "../../support/events.ts";
import {
  admin,
  allPages,
  answered,
  countBy,
  newAccount,
  newAgentId,
  newDid,
  newStaff,
  refused,
  times,
} from "../../support/http.ts";
import { watch } from "../../support/receiver.ts";
import { stack, useStack } from "../../support/stack.ts";

describe("the audit log", () => {
  useStack();
  let boss, account;
  beforeEach(async () => ([boss, account] = [await newStaff("admin"), await newAccount()]));
  const entries = (query) => allPages(admin, `/v1/admin/audit?${new URLSearchParams(query)}`, "entries", 2);
  const actions = async (query) => (await entries(query)).map(({ action }) => action);

  it("keeps a customer's event that an admin deletes, and nothing of the customer's own retraction", async () => {
    const agentId = newAgentId();
    const [{ event }, own] = [await report(account, agentId), await report(account, agentId)];
    await answered(account.delete(`/v1/events/${own.event.id}`));
    await answered(boss.delete(`/v1/events/${event.id}`));
    const [entry, ...others] = await entries({ agentId });
    expect(others).to.deep.equal([]);
    expect(entry).to.deep.include({
      actor: { id: boss.id, name: boss.name },
      subject: { type: "evidence", id: event.id },
    });
    expect(entry.details.result).to.deep.equal({ event, source: account.id });
  });

  it("has an admin's reach into a customer's profile, webhook and agent on chain, without secrets or personal data", async () => {
    const [agentId, agentDid, hook] = [newAgentId(), newDid(), await watch(account)];
    await answered(claim(account, agentId), 201);
    await answered(
      account.post("/v1/trust-registry/agents", { agentDid, operatorDid: account.operatorDid, capabilities: [] }),
      201,
    );
    await answered(boss.patch(pathOf(agentId), { description: "Private words" }));
    await answered(boss.delete(pathOf(agentId)));
    await answered(boss.delete(hook.path));
    const own = await watch(boss, { secret: "Private secret" });
    await answered(boss.post(`/v1/trust-registry/agents/${agentDid}/decommission`));
    const made = await entries({ actor: boss.id });
    expect(made.map(({ action, subject }) => [action, subject.id]).reverse()).to.deep.equal([
      ["updateProfile", agentId],
      ["eraseProfile", agentId],
      ["deleteWebhook", hook.id],
      ["createWebhook", own.id],
      ["decommissionAgent", agentDid],
    ]);
    expect(JSON.stringify(made)).to.not.include("Private");
  });

  it("has one entry for a deletion that was asked for many times at once", async () => {
    const { path } = await watch(account);
    const answers = await times(8, () => boss.delete(path));
    expect(countBy(answers, ({ status }) => status)).to.deep.equal({ 200: 1, 404: 7 });
    expect(await actions({ actor: boss.id })).to.deep.equal(["deleteWebhook"]);
  });

  it("is filtered by actor, agent, action and time", async () => {
    const [moderator, agentId] = [await newStaff("moderator"), newAgentId()];
    await report(account, agentId);
    await answered(moderator.post(pathOf(agentId, "/quarantine"), { reason: "A look" }));
    await answered(boss.post(pathOf(agentId, "/ban"), { reason: "Fraud" }));
    await answered(moderator.post(pathOf(agentId, "/reactivate"), { reason: "A mistake" }));
    const [lift, ban] = await entries({ agentId });
    expect(lift.details.body).to.deep.equal({ reason: "A mistake" });
    expect(await actions({ actor: moderator.name })).to.deep.equal(["reactivateAgent", "quarantineAgent"]);
    expect(await actions({ agentId, action: "banAgent" })).to.deep.equal(["banAgent"]);
    expect(await actions({ agentId, from: ban.createdAt })).to.deep.equal(["reactivateAgent", "banAgent"]);
    expect(await actions({ agentId, to: ban.createdAt })).to.deep.equal(["quarantineAgent"]);
    await refused(admin.get("/v1/admin/audit?from=yesterday"), 400, "invalid_request", "from");
  });

  it("takes the write with it if its row cannot be stored", async () => {
    const { event } = await report(account, newAgentId());
    await stack.sql.query(
      `alter table app.audit_entry add constraint refuses check (actor_id <> '${boss.id}') not valid`,
    );
    try {
      const deleting = fetch(`${stack.url}/v1/events/${event.id}`, {
        method: "DELETE",
        headers: { "x-api-key": boss.key },
      });
      expect((await deleting).status).to.equal(500);
    } finally {
      await stack.sql.query("alter table app.audit_entry drop constraint refuses");
    }
    await answered(account.delete(`/v1/events/${event.id}`));
  });

  describe("for a route that forgets it", () => {
    const forgetful = { operationId: "purge", method: "post", path: "/purge", summary: "", replies: {} };
    const caller = {
      accountId: "acct_admin",
      isAdmin: true,
      staff: { id: "acct_admin", name: "Admin", role: "admin" },
    };
    const routerWith = (more) =>
      createRouter([{ tag: "", endpoints: [endpoint({ ...forgetful, handle: (call) => ok(call.caller), ...more })] }], {
        ...{ basePath: "", clock: () => new Date(), isStale: async () => false, gate: { admit: async () => caller } },
        ...{ log: { info() {} }, observe() {} },
      });

    it("keeps the server from starting, if the route is for staff", () => {
      expect(() => routerWith({ access: "admin" })).to.throw("purge is a privileged write");
      expect(() => routerWith({ access: "key", isForModerators: true })).to.throw("purge is a privileged write");
      for (const shared of [{ sharesCommits: true }, { meter: "check" }])
        expect(() => routerWith({ access: "admin", touches() {}, ...shared })).to.throw("a transaction of its own");
    });

    it("leaves the admin no more power than any account, if the route is for all", async () => {
      const response = await routerWith({ access: "key" }).request("/v1/purge", { method: "POST" });
      expect(await response.json()).to.deep.equal({ accountId: "acct_admin", isAdmin: false });
    });
  });
});
