import { expect } from "chai";
import { report } from "../../support/events.ts";
import { eventually } from "../../support/eventually.ts";
import { admin, answered, client, newAccount, newAgentId, refused } from "../../support/http.ts";
import { watch } from "../../support/receiver.ts";
import { stack, useStack } from "../../support/stack.ts";

describe("managing webhooks", () => {
  useStack();
  let account;
  beforeEach(async () => (account = await newAccount({ plan: "starter" })));
  const create = (fields, caller = account) =>
    caller.post("/v1/webhooks", { url: "http://127.0.0.1:9/hook", threshold: 40, ...fields });

  it("shows a secret once, only if it was made here, and stores it encrypted", async () => {
    const [made, given] = [await answered(create({}), 201), await answered(create({ secret: "my-own-secret" }), 201)];
    expect(made.webhook).to.deep.include({
      url: "http://127.0.0.1:9/hook",
      threshold: 40,
      enabled: true,
      events: ["score.dropped"],
      agentIds: null,
    });
    expect([made.secret.slice(0, 6), given.secret]).to.deep.equal(["whsec_", undefined]);

    const listed = await answered(account.get("/v1/webhooks"));
    expect(listed.webhooks).to.deep.equal([made, given].map(({ webhook }) => ({ ...webhook, deliveries: [] })));
    const stored = JSON.stringify((await stack.sql.query("select * from app.webhook")).rows);
    expect([stored.includes(made.secret.slice(6)), stored.includes("my-own-secret")]).to.deep.equal([false, false]);
  });

  it("is not on the free plan, and stops with a downgrade", async () => {
    await refused(create({}, await newAccount({ plan: "free" })), 402, "plan_required", "starter plan");
    const hook = await watch(account);
    await answered(admin.patch(`/v1/admin/accounts/${account.id}`, { plan: "free" }));
    await report(account, newAgentId(), "bad");
    expect(await hook.all()).to.deep.equal([]);
    await refused(account.post(`${hook.path}/test`), 402, "plan_required");
  });

  it("names what is wrong", async () => {
    const wrong = [
      { url: "ftp://example.com" },
      { url: "http://10.0.0.1/" },
      { url: "nonsense" },
      { threshold: 101 },
      { threshold: undefined },
      { events: ["score.rose"] },
      { events: [] },
      { agentIds: [""] },
      { secret: "whsec_not base64" },
    ];
    for (const fields of wrong) await refused(create(fields), 400, "invalid_request", Object.keys(fields)[0]);
    await answered(create({ threshold: undefined, events: ["Agent.Promoted"] }), 201);

    const strict = await stack.startReplica({ settings: { ALLOW_PRIVATE_URLS: "false" } });
    await refused(
      create({}, client(account.key, strict.url)),
      400,
      "invalid_request",
      "127.0.0.1 is not a public address",
    );
    await strict.stop();
  });

  it("is closed to other accounts", async () => {
    const [hook, other] = [await watch(account), await newAccount()];
    const { messageId } = await answered(account.post(`${hook.path}/test`), 202);
    const attempts = [
      other.delete(hook.path),
      other.patch(hook.path, { enabled: false }),
      other.get(`${hook.path}/deliveries`),
      other.post(`${hook.path}/test`),
      other.post(`${hook.path}/messages/${messageId}/redeliver`),
    ];
    for (const attempt of attempts) await refused(attempt, 404, "webhook_not_found");
    expect((await answered(other.get("/v1/webhooks"))).webhooks).to.deep.equal([]);
    await refused(other.post(`${(await watch(other)).path}/messages/${messageId}/redeliver`), 404, "message_not_found");
  });

  it("sends a test, and sends it again under the same id", async () => {
    const hook = await watch(account);
    const { messageId } = await answered(account.post(`${hook.path}/test`), 202);
    await eventually(async () => (await hook.deliveries()).length === 1);
    await answered(account.post(`${hook.path}/messages/${messageId}/redeliver`), 202);

    await hook.received(2);
    expect(hook.requests.map(({ headers, payload }) => [headers["webhook-id"], payload.type])).to.deep.equal([
      [messageId, "webhook.test"],
      [messageId, "webhook.test"],
    ]);
    expect(hook.requests[1].body).to.equal(hook.requests[0].body);
  });

  it("lists the last 20 deliveries", async () => {
    const hook = await watch(account);
    for (let count = 0; count < 22; count++) await report(account, newAgentId(), "bad");
    await eventually(
      async () => (await answered(account.get(`${hook.path}/deliveries?limit=50`))).deliveries.length === 22,
    );
    const [{ deliveries }] = (await answered(account.get("/v1/webhooks"))).webhooks;
    expect(deliveries).to.have.length(20);
    expect(deliveries[0]).to.include({ score: 42, status: 200, ok: true }).and.not.have.property("error");
  });

  it("disables, enables and deletes", async () => {
    const hook = await watch(account);
    await answered(account.patch(hook.path, { enabled: false }));
    await report(account, newAgentId(), "bad");
    await refused(account.post(`${hook.path}/test`), 409, "webhook_disabled");
    await answered(account.patch(hook.path, { enabled: true }));
    const { event } = await report(account, newAgentId(), "bad");
    expect((await hook.all()).map(({ agentId }) => agentId)).to.deep.equal([event.agentId]);

    expect(await answered(account.delete(hook.path))).to.deep.equal({ deleted: true });
    await refused(account.delete(hook.path), 404, "webhook_not_found");
  });
});
