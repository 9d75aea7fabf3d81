import { expect } from "chai";
import { report, scoreOf } from "../../support/events.ts";
import { eventually } from "../../support/eventually.ts";
import { admin, allPages, answered, anyone, client, newAccount, newAgentId, refused } from "../../support/http.ts";
import { stack, useStack } from "../../support/stack.ts";

describe("accounts and keys", () => {
  useStack();
  let account, path;
  beforeEach(async () => {
    account = await newAccount({ plan: "FREE" });
    path = `/v1/admin/accounts/${account.id}`;
  });
  const works = async (key, url?) => (await client(key, url).get("/v1/usage")).status === 200;

  it("are the admin's alone: no admin route opens to an account, not even for its own keys", async () => {
    const { paths } = await answered(anyone.get("/openapi.json"));
    const operations = Object.entries(paths)
      .filter(([route]) => route.startsWith("/v1/admin/"))
      .flatMap(([route, methods]) => Object.keys(methods).map((method) => [method, route]));
    expect(operations.length).to.be.above(8);
    for (const [method, route] of operations) {
      await refused(
        account.send(
          method.toUpperCase(),
          route.replace(/{\w+}/, route.includes("/keys/") ? account.keyId : account.id),
        ),
        403,
        "admin_required",
      );
    }
  });

  it("keep each account's usage apart", async () => {
    await report(account, newAgentId());
    const other = await newAccount();
    expect(await answered(other.get(`/v1/usage?accountId=${account.id}`))).to.include({
      accountId: other.id,
      eventsLogged: 0,
    });
    expect((await answered(admin.get(path))).usage).to.include({ accountId: account.id, eventsLogged: 1 });
  });

  it("are listed, and take a new plan or limits at once", async () => {
    expect((await allPages(admin, "/v1/admin/accounts", "accounts", 30)).map(({ id }) => id)).to.include(account.id);
    await answered(account.get("/v1/usage"));
    await answered(admin.patch(path, { plan: "starter", limits: { maxAgents: 7 } }));
    expect((await answered(account.get("/v1/usage"))).limits).to.include({
      maxAgents: 7,
      maxEventsPerMonth: 5000,
      webhooks: true,
    });

    await refused(admin.patch(path, { limits: { maxAgent: 7 } }), 400, "invalid_request", "maxAgent");
    await refused(admin.patch(path, {}), 400, "invalid_request", "at least one");
    await refused(admin.patch("/v1/admin/accounts/acct_none", { plan: "pro" }), 404, "account_not_found");
  });

  it("issue more keys to one quota, and revoke one on every replica", async () => {
    const replica = await stack.startReplica();
    const { apiKey, key } = await answered(admin.post(`${path}/keys`), 201);
    await report(client(apiKey, replica.url), newAgentId());
    expect((await answered(account.get("/v1/usage"))).eventsLogged).to.equal(1);

    await answered(admin.delete(`/v1/admin/keys/${key.id}`));
    expect([await works(apiKey), await works(account.key)]).to.deep.equal([false, true]);
    await eventually(async () => !(await works(apiKey, replica.url)));
    const { keys } = await answered(admin.get(`${path}/keys`));
    expect(keys.map(({ id, revokedAt }) => [id, revokedAt !== null])).to.deep.equal([
      [account.keyId, false],
      [key.id, true],
    ]);
    await replica.stop();
  });

  it("rotate a key at once, or with an overlap", async () => {
    const second = await answered(admin.post(`/v1/admin/keys/${account.keyId}/rotate`), 201);
    expect([await works(account.key), await works(second.apiKey)]).to.deep.equal([false, true]);
    await refused(admin.post(`/v1/admin/keys/${account.keyId}/rotate`), 409, "key_revoked");

    const third = await answered(admin.post(`/v1/admin/keys/${second.key.id}/rotate`, { overlapSeconds: 3600 }), 201);
    const later = await stack.startReplica({ clock: () => new Date(Date.now() + 3_600_000) });
    expect([
      await works(second.apiKey),
      await works(second.apiKey, later.url),
      await works(third.apiKey, later.url),
    ]).to.deep.equal([true, false, true]);
    await later.stop();
  });

  it("leave the admin's own key to the settings", async () => {
    const [key] = (await answered(admin.get("/v1/admin/accounts/acct_admin/keys"))).keys;
    await refused(admin.delete(`/v1/admin/keys/${key.id}`), 409, "admin_account");
    await refused(admin.post("/v1/admin/accounts/acct_admin/keys"), 409, "admin_account");
  });

  it("write each act that succeeded to the audit log, with no secret", async () => {
    const { apiKey, key } = await answered(admin.post(`${path}/keys`), 201);
    await answered(admin.patch(path, { plan: "pro" }));
    await refused(admin.delete(`/v1/admin/keys/${apiKey}`), 404, "key_not_found");

    const { entries } = await answered(
      admin.get(`/v1/admin/audit?limit=3&to=${new Date(Date.now() + 1).toISOString()}`),
    );
    expect(entries.map(({ action }) => action)).to.deep.equal(["updateAccount", "issueKey", "createAccount"]);
    expect(entries[0].details).to.deep.equal({ params: { id: account.id }, body: { plan: "pro" } });
    expect(entries[1].details.result).to.deep.equal({ keyId: key.id });
    expect(JSON.stringify(entries)).to.not.include("atr_");
  });

  it("take sign-ups only if that is switched on, to the free plan and with no weight", async () => {
    await refused(anyone.post("/v1/accounts", { name: "Me" }), 403, "signup_closed");
    const open = await stack.startReplica({ settings: { OPEN_SIGNUP: "true" } });
    const made = await answered(
      client(undefined, open.url).post("/v1/accounts", { name: "Me", plan: "pro", reporter: true }),
      201,
    );
    await open.stop();
    expect(made.account).to.include({ plan: "free", reporter: false, signedUp: true });

    const [newcomer, agentId] = [client(made.apiKey), newAgentId()];
    expect((await report(newcomer, agentId, "api_key_leak")).score).to.include({
      value: 50,
      explanation:
        "Medium trust, with 0 positive, 0 neutral and 0 negative events in the last 30 days, and none before.",
    });
    expect((await scoreOf(account, agentId, "&history=all")).history).to.have.length(1);
    expect((await scoreOf(newcomer, agentId, "&sources=mine")).score).to.equal(15);
  });
});
