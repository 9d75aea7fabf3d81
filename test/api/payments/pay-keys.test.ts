import { expect } from "chai";
import { allPages, answered, anyone, client, refused } from "../../support/http.ts";
import { LOSS, newOrigin, newPayer, paying } from "../../support/payments.ts";
import { stack, useStack } from "../../support/stack.ts";

describe("a key that can only pay", () => {
  useStack();
  let owner, agent;
  beforeEach(async () => {
    owner = await newPayer();
    agent = await owner.newPayKey({ perDayUsd: 1.5 });
  });

  it("is refused by every route that needs a key, but those of its payments and the verdict", async () => {
    const open = [];
    for (const [path, operations] of Object.entries((await answered(anyone.get("/openapi.json"))).paths))
      for (const [method, { operationId, security }] of Object.entries(operations)) {
        if (!security?.some((way) => Object.keys(way).some((scheme) => /key|bearer/i.test(scheme)))) continue;
        const sent = { method: method.toUpperCase(), headers: { "x-api-key": agent.key } };
        const response = await fetch(stack.url + path.replace(/{\w+}/g, "1"), sent);
        if ((await response.json()).code !== "pay_key_only") open.push(operationId);
      }
    expect(open).to.have.members(["askPayment", "endPayment", "getPayment", "listPayments", "getVerdict"]);
  });

  it("sees and ends only its own payments, which show its name", async () => {
    const [own, owners] = [await agent.ask(newOrigin(), 1), await owner.ask(newOrigin(), 1)];
    await refused(agent.report(owners, LOSS), 404, "payment_not_found");
    await refused(agent.get(`/v1/payments/${owners.payment.id}`), 404, "payment_not_found");
    expect(await allPages(agent, "/v1/payments", "payments")).to.deep.equal([own.payment]);
    expect(await allPages(agent, `/v1/payments?keyId=${owner.keyId}`, "payments")).to.deep.equal([]);
    expect(await owner.end(own, LOSS)).to.include({ keyName: "Shopper", keyId: agent.keyId });
  });

  it("keeps its scope, name, cap and spending through a rotation, and ends when it is revoked", async () => {
    const first = await agent.ask(newOrigin(), 1);
    const { key, apiKey } = await answered(owner.post(`/v1/keys/${agent.keyId}/rotate`, { overlapSeconds: 0 }), 201);
    const next = paying(client(apiKey));
    expect(key).to.include({ scope: "pay", name: "Shopper", perDayUsd: 1.5 });
    await refused(agent.get("/v1/payments"), 401, "key_invalid");
    await refused(next.get("/v1/spending-policy"), 403, "pay_key_only");
    await next.end(first, { result: "delivered" });
    expect((await next.ask(newOrigin(), 0.6)).reasons[0].text).to.include("This key has spent $1");
    expect(await owner.codeOf(newOrigin(), 0.6)).to.equal("new_seller");

    await answered(owner.patch(`/v1/keys/${key.id}`, { perDayUsd: null }));
    expect(await next.codeOf(newOrigin(), 0.6)).to.equal("new_seller");
    await answered((await newPayer()).delete(`/v1/keys/${key.id}`), 404);
    await answered(owner.delete(`/v1/keys/${key.id}`));
    await refused(next.get("/v1/payments"), 401, "key_invalid");
  });

  it("is not in the table from which earlier releases take full keys", async () => {
    const { rows } = await stack.sql.query("select id from app.api_key where account_id = $1", [owner.id]);
    expect(rows).to.deep.equal([{ id: owner.keyId }]);
  });
});
