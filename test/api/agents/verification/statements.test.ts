import { expect } from "chai";
import { generateAgentKey } from "../../../../sdk/src/http/signer.ts";
import { claim, keyedAgent, overview, pathOf } from "../../../support/agents.ts";
import { DAY_MS } from "../../../support/events.ts";
import { admin, answered, client, newAccount, refused } from "../../../support/http.ts";
import { newProvider } from "../../../support/providers.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("providers' statements", () => {
  useStack();
  let account, agent, provider;
  before(async () => (account = await newAccount()));
  beforeEach(async () => ([agent, provider] = [await keyedAgent(account), await newProvider()]));
  const handIn = (jws) => account.post(pathOf(agent.agentId, "/verifications"), { jws });
  const level = async () => (await overview(agent.agentId)).verificationLevel;

  it("make an agent trusted until their own provider revokes them, for good", async () => {
    const jws = await provider.state(agent, { model: "m1" });
    const { verification } = await answered(handIn(jws), 201);
    expect([verification.claims, await level()]).to.deep.equal([{ model: "m1" }, "trusted"]);
    const path = pathOf(agent.agentId, `/verifications/${verification.id}`);
    await refused(account.delete(path), 403, "provider_required");
    await refused((await newProvider()).delete(path), 404, "statement_not_found");
    await answered(provider.delete(path));
    await refused(handIn(jws), 409, "statement_revoked");
    expect(await level()).to.equal("unverified");
  });

  for (const [how, putBack] of [
    [
      "rotated",
      async (publicKey) => {
        for (const key of [(await generateAgentKey()).publicKey, publicKey])
          await answered(account.patch(pathOf(agent.agentId), { publicKey: key }));
      },
    ],
    [
      "erased",
      async (publicKey) => {
        await answered(account.delete(pathOf(agent.agentId)));
        await answered(claim(account, agent.agentId, { publicKey }), 201);
      },
    ],
  ]) {
    it(`do not revive when a key that was ${how} is put back, though a new one stands`, async () => {
      const jws = await provider.state(agent);
      await answered(handIn(jws), 201);
      await putBack(agent.key.publicKey);
      await refused(handIn(jws), 409, "statement_revoked", "key was replaced");
      expect(await level()).to.equal("unverified");
      await answered(handIn(await provider.state(agent, { jti: "new" })), 201);
      expect(await level()).to.equal("trusted");
    });
  }

  it("must be a provider's, about this agent and key, and in date", async () => {
    await refused(handIn(await provider.state(agent, {}, await generateAgentKey("P-256"))), 403, "signature_invalid");
    await refused(handIn(await provider.state(agent, { iss: "unknown.example.com" })), 403, "provider_unknown");
    await refused(handIn("a.b.c"), 400, "invalid_request", "compact");
    for (const [claims, word] of [
      [{ sub: "other" }, "sub"],
      [{ cnf: null }, "cnf.jkt"],
      [{ exp: 1 }, "expired"],
      [{ exp: undefined }, "exp"],
      [{ exp: 1e30 }, "exp"],
      [{ iss: { toString: 1 } }, "iss"],
      [{ model: "\0" }, "NUL"],
    ])
      await refused(handIn(await provider.state(agent, claims)), 400, "invalid_request", word);
  });

  for (const [cause, end] of Object.entries({
    "the agent's key": () => account.patch(pathOf(agent.agentId), { publicKey: null }),
    "the provider's key": () => admin.put(`/v1/admin/providers/${provider.id}/keys`, { keys: [] }),
    "the provider": () => admin.delete(`/v1/admin/providers/${provider.id}`),
  }))
    it(`fall with ${cause}`, async () => {
      expect((await answered(handIn(await provider.state(agent)), 201)).verificationLevel).to.equal("trusted");
      await answered(end());
      expect(await level()).to.equal("unverified");
    });

  it("stop standing when they expire", async () => {
    await answered(handIn(await provider.state(agent)), 201);
    const { url, stop } = await stack.startReplica({ clock: () => new Date(Date.now() + DAY_MS) });
    expect((await answered(client(undefined, url).get(pathOf(agent.agentId)))).verificationLevel).to.equal(
      "unverified",
    );
    await stop();
  });

  it("and vouches need a provider that the admin registered, once", async () => {
    const fields = { domain: provider.domain, keys: [] };
    await refused(account.post("/v1/admin/providers", fields), 403, "admin_required");
    await refused(admin.post("/v1/admin/providers", fields), 409, "provider_exists");
    await refused(account.put(pathOf(agent.agentId, "/vouch")), 403, "provider_required");
  });
});
