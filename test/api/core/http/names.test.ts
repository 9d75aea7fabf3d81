import { expect } from "chai";
import { generateAgentKey } from "../../../../sdk/src/http/signer.ts";
import { overview, pathOf } from "../../../support/agents.ts";
import { answered, anyone, newAccount, newAgentId, refused } from "../../../support/http.ts";
import { useStack } from "../../../support/stack.ts";

describe("the names in a request", () => {
  useStack();
  let account, id;
  beforeEach(async () => ([account, id] = [await newAccount(), newAgentId()]));

  it("are read in snake_case where an unknown name is refused", async () => {
    const { payment } = await answered(account.post("/v1/payments", { agent_id: id, amount_usd: 0.25 }), 201);
    expect(payment).to.include({ agentId: id, amountUsd: 0.25 });
  });

  it("are read in snake_case, with a profile's id, and not inside the caller's own data", async () => {
    const { publicKey } = await generateAgentKey();
    const inputSchema = { city_name: { max_length: 3 } };
    const sent = { name: "a", id, config_hash: "h", location_scope: "Global", input_schema: inputSchema };
    const answer = await answered(
      account.post("/v1/agents", { ...sent, public_key: { ...publicKey, kid: "1" }, private_fields: ["config_hash"] }),
      201,
    );
    expect(answer).to.have.keys("agent");
    expect(answer.agent).to.deep.include({
      agentId: id,
      configHash: "h",
      locationScope: "Global",
      inputSchema,
      publicKey,
    });
    expect((await overview(id)).profile).to.not.have.property("configHash");
  });

  it("are read so in a query and in a list's items", async () => {
    expect((await answered(account.get(`/v1/verdict?agent_id=${id}`))).agentId).to.equal(id);
    const visits = [{ endpoint: "/", agent_id: id, verification_level: "gold", allowed: true }];
    expect(await answered(account.post("/v1/analytics", { visits }))).to.deep.equal({ recorded: 1 });
  });

  it("may come in both spellings only with one value", async () => {
    await refused(
      account.post("/v1/agents", { name: "a", id, agentId: "b" }),
      400,
      "invalid_request",
      /agentId.* as id/,
    );
    await refused(account.post("/v1/agents", { name: "a", id, agent_id: "b" }), 400, "invalid_request", "agentId");
    await refused(account.get("/v1/verdict?agentId=a&agent_id=b"), 400, "invalid_request", "agent_id");
    await answered(account.post("/v1/agents", { name: "a", id, agentId: id.toUpperCase() }), 201);
  });

  it("pass if unknown, and are named with the nearest known one, also in a refusal", async () => {
    const { body, headers } = await account.post("/v1/agents?name=b", {
      name: "a",
      descripton: "x",
      owner: { mail: "x" },
    });
    expect(body.warnings).to.deep.equal([
      "name is not known, and was ignored. It belongs in the body.",
      "descripton is not known, and was ignored. The nearest known name is description.",
      "owner.mail is not known, and was ignored. The nearest known name is email.",
    ]);
    expect(headers.get("x-warnings")).to.equal(body.warnings.join(" "));
    const { warnings } = await refused(account.get("/v1/verdict?agentID=a"), 400, "invalid_request");
    expect(warnings.join()).to.include("nearest known name is agentId");
    expect((await answered(account.post("/v1/policies/starter", { dryRun: true }))).warnings.join()).to.include(
      "dryRun",
    );
  });

  it("are named only in the header where the body is not JSON, or has warnings of its own", async () => {
    await answered(account.post("/v1/agents", { name: "a", id }), 201);
    for (const path of [pathOf(id, "/badge.svg"), pathOf(id, "/health"), "/openapi.json"]) {
      const { status, body, headers } = await anyone.get(`${path}?colour=red`);
      expect([status, body.warnings ?? []]).to.deep.equal([200, []]);
      expect(headers.get("x-warnings")).to.match(/^colour is not known/);
    }
  });

  it("do no harm however odd or many they are", async () => {
    const odd = [
      "名前\r\nx: y",
      "toString",
      "_",
      "a".repeat(5000),
      ...Array.from({ length: 5000 }, (_, n) => `field_${n}`),
    ];
    const body = `{"name": "a", "__proto__": {"tags": 1}, ${odd.map((name) => `${JSON.stringify(name)}: 1`).join()}}`;
    const answer = await account.post("/v1/agents", body);
    expect([answer.status, answer.body.warnings.length]).to.deep.equal([201, 11]);
    expect(answer.headers.get("x-warnings")).to.match(/^[ -~]{1,1500}$/);
  });
});
