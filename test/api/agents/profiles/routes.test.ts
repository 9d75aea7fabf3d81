import { generateKeyPairSync } from "node:crypto";
import { expect } from "chai";
import { claim, pathOf } from "../../../support/agents.ts";
import { admin, allPages, answered, countBy, newAccount, newAgentId, refused, times } from "../../../support/http.ts";
import { useStack } from "../../../support/stack.ts";

describe("profiles", () => {
  useStack();
  let account;
  before(async () => (account = await newAccount()));

  it("take a retry whose nested keys are in another order for the same request", async () => {
    const [caller, headers] = [await newAccount(), { "idempotency-key": "retry" }];
    const create = (properties) => caller.post("/v1/agents", { name: "A", inputSchema: { properties } }, headers);
    const first = await answered(create({ a: { x: 1, y: [1, 2] }, b: 2 }), 201);
    expect(await answered(create({ b: 2, a: { y: [1, 2], x: 1 } }), 201)).to.deep.equal(first);
    await refused(create({ b: 2, a: { y: [2, 1], x: 1 } }), 409, "idempotency_key_reused");
  });

  it("need only a name, and are changed by their owner alone", async () => {
    const { agentId } = (await answered(claim(account), 201)).agent;
    expect(agentId).to.match(/^agt_/);
    await answered(account.patch(pathOf(agentId), { version: "1", tags: ["a"], owner: { github: "octo" } }));
    const { agent } = await answered(account.patch(pathOf(agentId), { version: null, owner: null }));
    expect(agent)
      .to.deep.include({ tags: ["a"], owner: { emailVerified: false } })
      .and.not.have.property("version");
    await refused(claim(account, agentId), 409, "profile_exists");
    const other = await newAccount();
    await refused(other.patch(pathOf(agentId), { name: "Mine" }), 404, "profile_not_found");
    await refused(other.delete(pathOf(agentId)), 404, "profile_not_found");
    expect(await allPages(other, "/v1/agents", "agents")).to.deep.equal([]);
  });

  it("take a PEM key, and refuse bad fields by name", async () => {
    const pair = generateKeyPairSync("ec", { namedCurve: "P-256" });
    const pem = ({ publicKey }) => publicKey.export({ type: "spki", format: "pem" });
    expect((await answered(claim(account, undefined, { publicKey: pem(pair) }), 201)).agent.publicKey.crv).to.equal(
      "P-256",
    );
    for (const [field, value] of [
      ["name", " "],
      ["endpoint", "http://example.com"],
      ["endpoint", "https://a:b@example.com"],
      ["endpoint", "no"],
      ["publicKey", "no"],
      ["publicKey", { kty: "EC", crv: "P-256", x: "AA" }],
      ["publicKey", pem(generateKeyPairSync("ed448"))],
      ["publicKey", pair.privateKey.export({ format: "jwk" })],
      ["owner", { email: "no" }],
      ["privateFields", ["no"]],
    ])
      await refused(claim(account, undefined, { [field]: value }), 400, "invalid_request", field);
  });

  it("give a contested id to one account", async () => {
    const [agentId, racers] = [newAgentId(), await times(6, () => newAccount())];
    const answers = await Promise.all(racers.map((racer) => claim(racer, agentId)));
    expect(countBy(answers, ({ status }) => status)).to.deep.equal({ 201: 1, 409: 5 });
  });

  it("count a change of email against the quota, since it sends a mail", async () => {
    const limited = await newAccount();
    await answered(admin.patch(`/v1/admin/accounts/${limited.id}`, { limits: { maxEventsPerMonth: 2 } }));
    const { agentId } = (await answered(claim(limited), 201)).agent;
    const setEmail = (email) => limited.patch(pathOf(agentId), { owner: { email } });
    for (const email of ["first@example.com", "first@example.com"]) await answered(setEmail(email));
    await refused(setEmail("second@example.com"), 402, "quota_exceeded");
  });
});
