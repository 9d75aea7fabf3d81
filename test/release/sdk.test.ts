import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { Hono } from "hono";
import { cleanUp } from "../e2e/support/clean-up.ts";
import { unpack } from "../e2e/support/packing.ts";
import { chainTime, newValidator, newWallet } from "../support/chain.ts";
import { eventually } from "../support/eventually.ts";
import { newAccount, newAgentId, newDid, unique } from "../support/http.ts";
import { linkIn, mailsTo } from "../support/mail.ts";
import { stack, useStack } from "../support/stack.ts";
import { FIXTURES, releases } from "./support/releases.ts";

for (const { name } of releases)
  describe(`The SDK of ${name}, as it was packed, against this server`, () => {
    useStack();
    let sdk, signing, middleware, api, apiKey, registry;

    before(async () => {
      const { folder } = await unpack(join(FIXTURES, name, "sdk.tgz"));
      const entries = Object.entries({ sdk: "", signing: "/signer", middleware: "/hono" });
      const lines = entries.map(([as, path]) => `export * as ${as} from "@agent-trust-registry/sdk${path}";`);
      writeFileSync(join(folder, "program.mjs"), lines.join("\n"));
      ({ sdk, signing, middleware } = await import(join(folder, "program.mjs")));
      [{ key: apiKey }, { registry }] = [await newAccount(), stack];
      api = sdk.createClient({ url: stack.url, apiKey });
    });
    after(cleanUp);

    it("reports, reads a score, asks before a payment, and is refused with a code", async () => {
      const agentId = newAgentId();
      await api.recordEvent({ body: { agentId, kind: "positive", eventType: "payment_success" } });
      expect((await api.getScore({ query: { agentId } })).score).to.equal(60);
      expect((await api.preflightPayment({ body: { agentId, amountUsd: 50 } })).decision).to.equal("allow");
      const refusal = await api.getAgent({ path: { id: newAgentId() } }).catch((error) => error);
      expect(refusal).to.be.instanceOf(sdk.RegistryError).and.include({ status: 404, code: "agent_not_found" });
    });

    it("keeps receipts, pages through them and authorizes", async () => {
      const agentId = newAgentId();
      for (const action of "abc") await api.createReceipt({ body: { agentId, action, result: "success" } });
      const pages = api.paginate("listReceipts", { path: { id: agentId }, query: { limit: 2 } });
      expect((await Array.fromAsync(pages)).map(({ action }) => action)).to.have.members([..."abc"]);
      expect((await api.authorize({ body: { agentId, action: "a" } })).allowed).to.be.a("boolean");
    });

    it("verifies an owner's email", async () => {
      const [agentId, email] = [newAgentId(), `${unique("owner")}@example.com`];
      await api.createProfile({ body: { agentId, name: "Mailed", owner: { email } } });
      const token = (await eventually(() => linkIn(mailsTo(email)[0]))).split("/").at(-1);
      expect(await api.verifyEmail({ path: { token } })).to.deep.equal({ emailVerified: true });
      expect((await api.getAgent({ path: { id: agentId } })).verification.emailVerified).to.equal(true);
    });

    it("registers, attests and reads on chain, from a wallet and through the relayer", async () => {
      const [wallet, auditor, agentDid] = [await newWallet(), await newValidator("safety-auditor"), newDid()];
      const deadline = (await chainTime()) + 3600;
      const registration = { agentDid, operatorDid: wallet.operatorDid, capabilities: ["payments"] };
      const consent = await sdk.signRegistration(wallet, { registry, deadline, ...registration });
      await api.settled(
        await api.registerAgent({ body: { ...registration, controller: wallet.address, authorizations: [consent] } }),
      );

      const call = { registry, agentDid, validatorDid: auditor.did };
      await sdk.attest(auditor, { ...call, score: 5 });
      const authorization = await sdk.signAttestation(auditor, { ...call, deadline, score: 15 });
      await api.settled(
        await api.attest({ path: { did: agentDid }, body: { validatorDid: auditor.did, score: 15, authorization } }),
      );
      expect((await sdk.getAgent(wallet, call)).trustScore).to.equal(35);
      expect(await sdk.isTrusted(wallet, { ...call, minScore: 30, minLevel: "Intern" })).to.equal(true);
      await sdk.revokeAttestation(auditor, call);
      expect((await sdk.getAgent(wallet, call)).trustScore).to.equal(20);
    });

    it("signs requests, and gates them with its middleware", async () => {
      const [agentId, { privateKey, publicKey }] = [newAgentId(), await signing.generateAgentKey()];
      await api.createProfile({ body: { agentId, name: "Signing", publicKey } });
      const signer = await signing.createSigner({ privateKey, agentId });
      const gate = middleware.requireAgent({ registryUrl: stack.url, apiKey });
      const app = new Hono().get("/", gate, (c) => c.text(c.get("agent").agentId));
      const request = new Request("https://service.example/");
      expect(await (await app.fetch(await signer.sign(request))).text()).to.equal(agentId);
      expect((await app.fetch(request)).status).to.equal(401);
      await gate.flush();
    });
  });
