import { expect } from "chai";
import * as sdk from "../../sdk/src/index.ts";
import { chainAgent, newValidator, newWallet, owner } from "../support/chain.ts";
import { startFileServer } from "../support/file-server.ts";
import { answered, anyone, newAccount, newAgentId, newDid, times } from "../support/http.ts";
import { stack, useStack } from "../support/stack.ts";

const thrown = (promise) =>
  promise.then(
    () => expect.fail("It did not throw"),
    (error) => error,
  );

describe("the SDK's REST client", () => {
  useStack();
  let apiKey, api;
  beforeEach(async () => {
    apiKey = (await newAccount()).key;
    api = sdk.createClient({ url: `${stack.url}/`, apiKey });
  });
  const event = () => ({ agentId: newAgentId(), kind: "positive", eventType: "payment_success" });

  it("has a method for every route but the pages and MCP, and no named schema is nullable", async () => {
    const { paths, components } = await answered(anyone.get("/openapi.json"));
    const ids = Object.values(paths)
      .flatMap(Object.values)
      .filter(({ tags }) => !["Pages", "MCP"].includes(tags[0]))
      .map(({ operationId }) => operationId);
    expect(Object.keys(api)).to.have.members([...ids, "paginate", "settled"]);
    expect(
      Object.keys(components.schemas).filter((name) => [components.schemas[name].type].flat().includes("null")),
    ).to.deep.equal([]);
  });

  it("encodes paths and queries, and streams an export", async () => {
    const body = { ...event(), agentId: `${newAgentId()}/a b?c#%` };
    await api.recordEvent({ body });
    expect((await api.getAgent({ path: { id: body.agentId } })).score.value).to.equal(60);
    expect((await api.getScore({ query: { agentId: body.agentId, sources: undefined } })).score).to.equal(60);
    expect(await (await api.exportEvents()).text()).to.include(body.agentId);
    expect(await thrown(api.getAgent({ path: { id: ".." } }))).to.be.instanceOf(TypeError);
  });

  it("throws a refusal with its code and fields", async () => {
    const error = await thrown(api.recordEvent({ body: { ...event(), kind: "splendid" } }));
    expect(error).to.be.instanceOf(sdk.RegistryError).and.include({ status: 400, code: "invalid_request" });
    expect([error.problem.errors[0].field, typeof error.requestId]).to.deep.equal(["kind", "string"]);
  });

  it("goes through all pages", async () => {
    await times(5, (index) => api.createProfile({ body: { name: `Agent ${index}` } }));
    const agents = await Array.fromAsync(api.paginate("listOwnProfiles", { query: { limit: 2 } }));
    expect(new Set(agents.map(({ name }) => name)).size).to.equal(5);
  });

  it("stores a write once although its answer is lost", async () => {
    let sent = 0;
    const lossy = async (request) => {
      const response = await fetch(request);
      if (++sent === 1) throw new TypeError("fetch failed");
      return response;
    };
    const { score } = await sdk.createClient({ url: stack.url, apiKey, fetch: lossy }).recordEvent({ body: event() });
    expect([sent, score.value, (await api.getUsage()).eventsLogged]).to.deep.equal([2, 60, 1]);
  });

  it("goes by Retry-After, and repeats nothing that could happen twice", async () => {
    const refuse = (status, wait) => (response) => response.writeHead(status, { "retry-after": wait }).end("<html>");
    const server = await startFileServer({
      "/health": refuse(503, "0"),
      "/ready": refuse(429, "3600"),
      "/v1/admin/import": refuse(503, "0"),
      "/v1/plans": refuse(429, "50"),
    });
    const flaky = sdk.createClient({ url: server.url });
    expect(await thrown(flaky.getHealth())).to.include({ status: 503, code: "unexpected_answer" });
    expect(await thrown(flaky.getReadiness())).to.include({ retryAfterMs: 3_600_000 });
    await thrown(flaky.importEvidence({ body: "", contentType: "text/csv" }));
    expect(server.requested).to.deep.equal([...Array(4).fill("/health"), "/ready", "/v1/admin/import"]);
    expect((await thrown(flaky.getPlans({ signal: AbortSignal.timeout(300) }))).name).to.equal("TimeoutError");

    server.close();
    expect(await thrown(sdk.createClient({ url: server.url, retries: 0 }).getHealth())).to.be.instanceOf(
      sdk.ConnectionError,
    );
  });

  it("waits for a write that was only accepted", async () => {
    const replica = await stack.startReplica({ settings: { WRITE_WAIT_MS: "0" } });
    const [hasty, agentDid] = [sdk.createClient({ url: replica.url, apiKey }), newDid()];
    const write = await hasty.settled(await hasty.registerAgent({ body: { agentDid, operatorDid: newDid() } }));
    expect([write.status, (await api.getChainAgent({ path: { did: agentDid } })).trustScore]).to.deep.equal([
      "indexed",
      20,
    ]);
    await replica.stop();
  });
});

describe("the SDK's write helpers", () => {
  useStack();

  it("take an agent from registration to promotion, and name a refusal", async () => {
    const [wallet, auditor, did] = [await newWallet(), await newValidator("safety-auditor"), newDid()];
    const target = { registry: stack.registry, agentDid: did.toUpperCase() };
    await sdk.registerAgent(wallet, { ...target, operatorDid: wallet.operatorDid });
    await sdk.recordActions(owner(), { ...target, actions: [{ agentDid: did, successes: 100 }] });
    const promote = () => sdk.promoteAgent(wallet, { ...target, targetLevel: "Junior" });
    expect(sdk.revertOf(await thrown(promote())).data.errorName).to.equal("ScoreTooLow");

    await sdk.attest(auditor, { ...target, validatorDid: auditor.did, score: 15 });
    await sdk.writeRegistry(owner(), { ...target, functionName: "updateTrustScore", args: [did, 5, "A test"] });
    await promote();
    expect(await chainAgent(did)).to.include({ trustScore: 60, autonomyLevel: "Junior" });
    await sdk.revokeAttestation(auditor, { ...target, validatorDid: auditor.did });
    expect(await chainAgent(did)).to.include({ trustScore: 45, autonomyLevel: "Intern" });
  });
});
