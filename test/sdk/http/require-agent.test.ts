import { expect } from "chai";
import { signatureHeaders } from "web-bot-auth";
import { signerFromJWK } from "web-bot-auth/crypto";
import { contentDigest } from "../../../sdk/src/http/policy.ts";
import { generateAgentKey } from "../../../sdk/src/http/signer.ts";
import { decide, keyedAgent, pathOf, signing } from "../../support/agents.ts";
import { agentPath, heldAgent } from "../../support/chain.ts";
import { APPS, gatedApp, listen, read } from "../../support/gated-apps.ts";
import { admin, answered, newAccount, refused } from "../../support/http.ts";
import { stack, useStack } from "../../support/stack.ts";

for (const kind of Object.keys(APPS))
  describe(`requireAgent in ${kind}`, () => {
    useStack();
    let account, agent;
    before(async () => {
      account = await newAccount();
      agent = await keyedAgent(account);
    });
    const json = (body) => ({
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(body),
    });
    const call = async (options, by = agent) => read(by.signer.fetch((await gatedApp(kind, options)).url));
    async function stock(url, init = {}, { life = 60_000, ...params } = {}) {
      const created = new Date();
      const signed = await signatureHeaders(new Request(url, init), await signerFromJWK(agent.key.privateKey), {
        created,
        expires: new Date(+created + life),
        ...params,
      });
      return () => read(fetch(url, { ...init, headers: { ...init.headers, ...signed } }));
    }

    it("gives the handler the agent and the whole body", async () => {
      const { url } = await gatedApp(kind);
      const body = { text: "é".repeat(200_000) };
      const seen = await answered(read(agent.signer.fetch(`${url}/a%20b?c=1`, json(body))));
      expect(seen.body).to.deep.equal(body);
      expect(seen.agent).to.include({ agentId: agent.agentId, score: 50, verificationLevel: "unverified" });
    });

    it("lets in a stock web-bot-auth client under the relaxed policy alone, and once", async () => {
      await refused((await stock((await gatedApp(kind)).url))(), 401, "signature_incomplete", "@method, @path");
      const send = await stock((await gatedApp(kind, { policy: "web-bot-auth" })).url, json({ a: 1 }));
      expect(await answered(send())).to.nested.include({ "agent.agentId": agent.agentId, "body.a": 1 });
      await refused(send(), 401, "nonce_reused");
    });

    it("lets in web-bot-auth under the strict policy when it covers enough", async () => {
      const [{ url }, init, components] = [await gatedApp(kind), json({ a: 1 }), ["@method", "@authority", "@path"]];
      init.headers["content-digest"] = await contentDigest(Buffer.from(init.body));
      await refused((await stock(url, init, { components }))(), 401, "signature_incomplete", "content-digest");
      await answered((await stock(url, init, { components: [...components, "content-digest"] }))());
    });

    it("lets a trusted agent past every minimum, unless it is blocked or barred", async () => {
      const friend = await keyedAgent(account);
      const needs = {
        trustedAgents: [friend.agentId.toUpperCase()],
        minScore: 99,
        minVerdict: "good",
        minLevel: "gold",
      };
      await answered(call({ ...needs, allowedAgents: [] }, friend));
      await refused(call(needs), 403, "verdict_too_low");
      await refused(call({ ...needs, blockedAgents: [friend.agentId] }, friend), 403, "agent_blocked");
      await decide("ban", friend.agentId);
      await refused(call(needs, friend), 403, "agent_barred");
    });

    it("keeps a strict rule that the policy leaves undefined", async () => {
      const { url } = await gatedApp(kind, { policy: { components: ["@authority"], maxLifeSeconds: undefined } });
      await refused((await stock(url, {}, { life: 3_600_000 }))(), 401, "signature_too_long");
    });

    it("refuses a changed body, path or query, an expired signature and a replay", async () => {
      const { url } = await gatedApp(kind);
      const { headers } = await agent.signer.sign(new Request(`${url}/pay`, json({ a: 1 })));
      const send = (path, a = 1) => read(fetch(url + path, { ...json({ a }), headers }));
      await refused(read(fetch(url)), 401, "signature_missing");
      await refused(send("/pay", 2), 401, "digest_mismatch");
      for (const path of ["/other", "/pay?all"]) await refused(send(path), 401, "signature_invalid");
      await answered(send("/pay"));
      await refused(send("/pay"), 401, "nonce_reused");
      await refused(
        call({}, await signing(agent.key, { clock: () => new Date(Date.now() - 90_000) })),
        401,
        "signature_expired",
      );
    });

    it("refuses a rotated key, a barred agent, and a signature for another origin", async () => {
      const [rotated, barred] = [
        await keyedAgent(account),
        await keyedAgent(account, { agentId: await heldAgent(account) }),
      ];
      await answered(account.patch(pathOf(rotated.agentId), { publicKey: (await generateAgentKey()).publicKey }));
      await refused(call({}, rotated), 401, "key_rotated");
      await answered(call({ minAutonomy: "Intern" }, barred));
      await answered(admin.post(agentPath(barred.agentId, "/suspend")));
      await refused(call({ allowedAgents: [barred.agentId] }, barred), 403, "agent_barred", "suspended");
      await refused(call({ publicUrl: "https://api.example.com" }), 401, "signature_invalid");
    });

    it("names the requirement that is missed", async () => {
      await answered(call({ minScore: 50, allowedAgents: [agent.agentId.toUpperCase()] }));
      for (const [options, code] of [
        [{ minScore: 51 }, "score_too_low"],
        [{ minLevel: "bronze" }, "level_too_low"],
        [{ minAutonomy: "Intern" }, "autonomy_too_low"],
        [{ allowedAgents: [] }, "agent_not_allowed"],
        [{ blockedAgents: [agent.agentId] }, "agent_blocked"],
      ])
        await refused(call(options), 403, code);
    });

    it("refuses a body over its limit", async () => {
      const { url } = await gatedApp(kind, { maxBodyBytes: 10 });
      await refused(read(agent.signer.fetch(url, json({ text: "more than ten bytes" }))), 413, "body_too_large");
    });

    it("fails closed when the registry or the nonce store fails", async () => {
      const errors = [];
      const registryUrl = await listen((request) => request.destroy());
      for (const options of [{ registryUrl }, { nonceStore: { use: () => Promise.reject(new Error("down")) } }])
        await refused(call({ ...options, onError: (error) => errors.push(error) }), 503, "registry_unavailable");
      expect(errors).to.have.length(2);
    });

    it("asks a replaced nonce store", async () => {
      await refused(
        call({ nonceStore: { use: async (key) => !key.startsWith(agent.key.keyId) } }),
        401,
        "nonce_reused",
      );
    });

    it("reuses a look-up", async () => {
      const [{ url }, other] = [await gatedApp(kind, { cacheMs: 3_600_000 }), await keyedAgent(account)];
      await answered(read(other.signer.fetch(url)));
      await answered(account.delete(pathOf(other.agentId)));
      await answered(read(other.signer.fetch(url)));
    });

    it("does not take a request that passes two gates for a replay", async () => {
      const [requireAgent, build] = APPS[kind];
      const [outer, inner] = [0, 50].map((minScore) => requireAgent({ registryUrl: stack.url, minScore }));
      const both =
        kind === "Hono" ? async (c, next) => (await outer(c, async () => {})) ?? inner(c, next) : [outer, inner];
      expect((await answered(read(agent.signer.fetch(await listen(build(both)), json({ a: 1 }))))).body).to.deep.equal({
        a: 1,
      });
    });
  });
