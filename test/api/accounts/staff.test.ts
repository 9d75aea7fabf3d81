import { expect } from "chai";
import { createClient } from "../../../sdk/src/index.ts";
import { pathOf } from "../../support/agents.ts";
import { post, report, scoreOf } from "../../support/events.ts";
import {
  admin,
  allPages,
  answered,
  anyone,
  client,
  newAccount,
  newAgentId,
  newStaff,
  refused,
  times,
} from "../../support/http.ts";
import { ADMIN_KEY, stack, useStack } from "../../support/stack.ts";

/** All that a moderator may change. */
const DECISIONS = [
  ...["banAgent", "quarantineAgent", "reactivateAgent", "reviewQuarantine", "upholdReport", "dismissReport"],
  ...["upholdDispute", "dismissDispute", "voidEvidence", "undoVoid", "removeReply"],
];

describe("staff", () => {
  useStack();
  const works = async (key) => (await client(key).get("/v1/admin/inbox")).status === 200;
  const listed = async (id) => (await allPages(admin, "/v1/admin/staff", "staff", 7)).filter((one) => one.id === id);

  it("get a key through the SDK, with which an admin can add more", async () => {
    const api = createClient({ url: stack.url, apiKey: ADMIN_KEY });
    const { staff, apiKey } = await api.addStaff({ body: { name: "Day shift", role: "admin" } });
    expect(await listed(staff.id)).to.deep.equal([staff]);
    await answered(client(apiKey).post("/v1/admin/staff", { name: "Night shift", role: "MODERATOR" }), 201);
    await answered(client(apiKey).post("/v1/admin/accounts", { name: "A customer", plan: "free" }), 201);
    await refused(admin.post("/v1/admin/staff", { name: "Owner", role: "pay" }), 400, "invalid_request", "role");
  });

  it("keep name, role and id through a rotation, by either route", async () => {
    const moderator = await newStaff("moderator");
    const second = await answered(admin.post(`/v1/admin/staff/${moderator.id}/rotate`), 201);
    const third = await answered(admin.post(`/v1/admin/keys/${second.key.id}/rotate`), 201);
    expect(await Promise.all([moderator.key, second.apiKey, third.apiKey].map(works))).to.deep.equal([
      false,
      false,
      true,
    ]);
    await refused(client(third.apiKey).get("/v1/admin/accounts"), 403, "admin_required");
    const [member] = await listed(moderator.id);
    expect(member).to.include({ name: moderator.name, role: "moderator", keyId: third.key.id, revokedAt: null });
  });

  it("lose every key when revoked, also one that overlaps or is being made", async () => {
    await times(5, async () => {
      const { id, key } = await newStaff("admin");
      const rotate = () => admin.post(`/v1/admin/staff/${id}/rotate`, { overlapSeconds: 3600 });
      const second = await answered(rotate(), 201);
      const [third] = await Promise.all([rotate(), answered(admin.delete(`/v1/admin/staff/${id}`))]);
      for (const secret of [key, second.apiKey, third.body.apiKey]) expect(await works(secret)).to.equal(false);
      expect((await listed(id))[0].revokedAt).to.be.a("string");
    });
    await refused(admin.delete("/v1/admin/staff/key_none"), 404, "staff_not_found");
  });

  it("have no row where release 0.2.0 looks for keys, and are no pay keys", async () => {
    const { keyId } = await newStaff("moderator");
    expect((await stack.sql.query("select from app.api_key where id = $1", [keyId])).rowCount).to.equal(0);
    await refused(admin.delete(`/v1/keys/${keyId}`), 404, "key_not_found");
    const { key } = await answered((await newAccount()).post("/v1/keys", { name: "Shopper", scope: "pay" }), 201);
    await refused(admin.delete(`/v1/admin/staff/${key.id}`), 404, "staff_not_found");
  });

  it("as moderators, are let into no write but the decisions, and no read of accounts or staff", async () => {
    const [moderator, { paths }] = [await newStaff("moderator"), await answered(anyone.get("/openapi.json"))];
    const admitted = [];
    for (const [path, item] of Object.entries(paths))
      for (const [method, { operationId, security }] of Object.entries(item)) {
        if (!security.some((scheme) => "apiKey" in scheme)) continue;
        const { status } = await moderator.send(method.toUpperCase(), path.replace(/{\w+}/g, "unknown"));
        if (status !== 403) admitted.push({ method, path, operationId });
      }
    const writes = admitted.flatMap(({ method, operationId }) => (method === "get" ? [] : operationId));
    expect(writes).to.have.members(DECISIONS);
    expect(
      admitted.filter(({ path }) => /accounts|staff|keys|audit|webhooks|payments|usage|metrics/.test(path)),
    ).to.deep.equal([]);
  });

  it("as moderators, read verdicts and ban, but cannot speak with the admin's weight", async () => {
    const [moderator, agentId] = [await newStaff("moderator"), newAgentId()];
    await report(await newAccount(), agentId);
    await refused(post(moderator, agentId), 403, "admin_required", "A moderator");
    await answered(moderator.post(pathOf(agentId, "/ban"), { reason: "Phishing" }));
    expect((await scoreOf(moderator, agentId)).verdict.level).to.equal("barred");
  });
});
