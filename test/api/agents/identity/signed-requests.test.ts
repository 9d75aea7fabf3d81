import { expect } from "chai";
import { generateAgentKey } from "../../../../sdk/src/http/signer.ts";
import { claim, keyedAgent, pathOf, signedHeaders, signing } from "../../../support/agents.ts";
import { answered, anyone, client, countBy, newAccount, newAgentId, refused, times } from "../../../support/http.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("signed requests to the registry", () => {
  useStack();
  const PATH = "/v1/challenges";
  let account, agent;
  before(async () => {
    account = await newAccount();
    agent = await keyedAgent(account, {}, "P-256");
  });

  it("are refused with a changed body or path, which does not use up the nonce", async () => {
    const headers = await signedHeaders(agent.signer, "POST", PATH, { count: 1 });
    await refused(anyone.post(PATH, { count: 2 }, headers), 401, "digest_mismatch");
    await refused(anyone.post(`/api${PATH}`, { count: 1 }, headers), 401, "signature_invalid");
    await answered(anyone.post(PATH, { count: 1 }, headers), 201);
    await refused(account.post(PATH), 401, "signature_missing");
  });

  it("are refused outside their time", async () => {
    const at = (ms) => ({ clock: () => new Date(Date.now() + ms) });
    for (const [options, code] of [
      [at(-90_000), "signature_expired"],
      [at(90_000), "signature_early"],
      [{ lifeSeconds: 301 }, "signature_too_long"],
    ])
      await refused((await signing(agent.key, options)).post(PATH), 401, code);
  });

  it("work once across replicas, and only for PUBLIC_URL", async () => {
    const origin = "https://registry.example.com";
    const replicas = await times(2, () => stack.startReplica({ settings: { PUBLIC_URL: origin } }));
    const headers = await signedHeaders(agent.signer, "POST", PATH, {}, origin);
    const answers = await times(8, (index) => client(undefined, replicas[index % 2].url).post(PATH, {}, headers));
    expect(countBy(answers, ({ status, body }) => body.code ?? status)).to.deep.equal({ 201: 1, nonce_reused: 7 });
    await refused((await signing(agent.key, { url: replicas[0].url })).post(PATH), 401, "signature_invalid");
    for (const replica of replicas) await replica.stop();
  });

  it("bind a key to the agent that they name, whoever listed it first", async () => {
    const [key, rival, stolen, agentId] = [await generateAgentKey(), await newAccount(), newAgentId(), newAgentId()];
    const [unnamed, fields] = [await signing(key), { publicKey: key.publicKey }];
    await refused(unnamed.post(PATH), 401, "key_unknown");
    await answered(claim(rival, stolen, fields), 201);
    await answered(claim(account, agentId, fields), 201);
    await refused(unnamed.post(PATH), 401, "key_unbound");
    await refused(
      anyone.post(PATH, {}, { ...(await signedHeaders(unnamed.signer, "POST", PATH, {})), "agent-id": stolen }),
      401,
      "key_unbound",
    );
    await answered((await signing(key, { agentId })).post(PATH), 201);
    expect((await answered(anyone.get(`/v1/agent-keys/${key.keyId}`))).agent.agentId).to.equal(agentId);
    await refused(unnamed.post(pathOf(stolen, "/key/bind")), 401, "key_mismatch");
    await refused(claim(rival, undefined, fields), 409, "key_taken");
  });

  it("need the new key after a rotation", async () => {
    const [old, key] = [await keyedAgent(account), await generateAgentKey()];
    await answered(account.patch(pathOf(old.agentId), { publicKey: key.publicKey }));
    await refused(old.post(PATH), 401, "key_rotated");
    await answered((await signing(key)).post(PATH, { agentId: old.agentId }), 201);
  });
});
