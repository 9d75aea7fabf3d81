import { expect } from "chai";
import { executionKeyVerifier } from "../../../sdk/src/index.ts";
import { agentPath, heldAgent } from "../../support/chain.ts";
import { report } from "../../support/events.ts";
import { newProfile, rateOften } from "../../support/feedback.ts";
import { admin, answered, anyone, client, newAccount, refused, unique } from "../../support/http.ts";
import { stack, useStack } from "../../support/stack.ts";

describe("search", () => {
  useStack();
  let account, area, intent;
  beforeEach(async () => {
    [account, area] = [await newAccount(), unique("area")];
    intent = `${area}.flight.book`;
  });
  const find = async (query, caller = account) => (await answered(caller.post("/v1/search", query))).agents;
  const names = async (query) => (await find(query)).map(({ name }) => name);
  const add = (name, fields) => newProfile(account, { name, intents: [intent], ...fields });

  it("ranks by the factors that apply, shows them, and counts as a check", async () => {
    const rated = await add("rated");
    await Promise.all([
      add("exact"),
      add("near", { intents: [`${area}.flight.cancel`] }),
      add("far", { intents: [area] }),
      add("unrelated", { intents: ["other"] }),
    ]);
    await rateOften(await newAccount(), rated, 1, { success: true, rating: 1, latencyMs: 100 });

    const agents = await find({ intent });
    expect(agents.map(({ name }) => name)).to.deep.equal(["rated", "exact", "near", "far"]);
    expect(agents[0]).to.deep.include({
      agentId: rated,
      score: 55,
      rank: 48.5 / 55,
      factors: { intent: 1, successRate: 0.75, rating: 0.75, honesty: 1, latency: 0.75 },
    });
    expect(await names({ intent: ["nothing", intent], limit: 1 })).to.deep.equal(["rated"]);
    expect((await answered(account.get("/v1/usage"))).scoreChecks).to.equal(2);
  });

  it("leaves out other places and languages, low ranks, low scores and barred agents", async () => {
    await add("local", { locationScope: "Lisbon, Portugal", languages: ["pt-PT"] });
    await add("global", { locationScope: "Global" });
    await add("elsewhere", { locationScope: "Paris, France", languages: ["fr"] });
    await add("weak", { intents: [area], locationScope: "Global", languages: ["fr"] });
    expect(await names({ intent, location: "Lisbon, Portugal", tags: ["none"] })).to.deep.equal(["local", "global"]);
    expect(await names({ intent, language: "PT" })).to.have.members(["local", "global"]);

    const did = await add("on chain", { agentId: await heldAgent(account) });
    await report(admin, did, "payment_success");
    expect(await names({ intent, minScore: 60 })).to.deep.equal(["on chain"]);
    await answered(admin.post(agentPath(did, "/suspend")));
    expect(await names({ intent })).to.not.include("on chain");
  });

  it("follows a profile's changes, and neither shows nor matches what is private", async () => {
    const tag = unique("secret");
    const agentId = await add("shy", {
      tags: [tag],
      owner: { email: "shy@example.com" },
      endpoint: "https://shy.example/",
      privateFields: ["tags", "endpoint"],
    });
    expect(await find({ tags: [tag] })).to.deep.equal([]);
    expect(JSON.stringify(await find({ intent })))
      .to.include("shy")
      .and.not.match(/secret|shy\.example|shy@/);

    await answered(account.patch(`/v1/agents/${agentId}`, { privateFields: [] }));
    expect(await names({ tags: [tag] })).to.deep.equal(["shy"]);
    await answered(account.delete(`/v1/agents/${agentId}`));
    expect(await find({ intent })).to.deep.equal([]);
  });

  it("refuses input past its limits", async () => {
    for (const query of [
      { intent: 7 },
      { limit: 101 },
      { tags: Array(33).fill("a") },
      { description: "a".repeat(1001) },
    ]) {
      await refused(account.post("/v1/search", query), 400, "invalid_request", Object.keys(query)[0]);
    }
  });

  it("gives a key that only that agent accepts, offline, for five minutes, from any replica", async () => {
    const [agentId, replica] = [await add("keyed"), await stack.startReplica()];
    const [{ executionKey, keyExpiresAt }] = await find({ intent }, client(account.key, replica.url));
    await replica.stop();
    const expiresAt = new Date(keyExpiresAt);
    expect(await executionKeyVerifier({ agentId, registryUrl: stack.url })(executionKey)).to.deep.include({
      consumer: account.id,
      agentId,
      expiresAt,
    });

    const jwks = await answered(anyone.get("/.well-known/jwks.json"));
    const outcome = (forAgent, token, now?) =>
      executionKeyVerifier({ agentId: forAgent, jwks })(token, now).then(
        () => "ok",
        (error) => error.code,
      );
    const [header, payload, signature] = executionKey.split(".");
    const claims = JSON.parse(Buffer.from(payload, "base64url"));
    const forged = [
      header,
      Buffer.from(JSON.stringify({ ...claims, sub: "acct_admin" })).toString("base64url"),
      signature,
    ].join(".");
    expect(claims.exp - claims.iat).to.equal(300);
    expect(await outcome(agentId, executionKey)).to.equal("ok");
    expect(await outcome("another", executionKey)).to.equal("ERR_JWT_CLAIM_VALIDATION_FAILED");
    expect(await outcome(agentId, executionKey, new Date(expiresAt.getTime() + 10_000))).to.equal("ERR_JWT_EXPIRED");
    expect(await outcome(agentId, forged)).to.equal("ERR_JWS_SIGNATURE_VERIFICATION_FAILED");
  });
});
