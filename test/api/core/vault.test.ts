import { expect } from "chai";
import { Webhook } from "standardwebhooks";
import { executionKeyVerifier } from "../../../sdk/src/execution-key.ts";
import { addReceipt, pathOf } from "../../support/agents.ts";
import { daysAgo } from "../../support/events.ts";
import { newProfile } from "../../support/feedback.ts";
import { answered, client, newAccount, unique } from "../../support/http.ts";
import { watch } from "../../support/receiver.ts";
import { stack, useStack } from "../../support/stack.ts";

describe("a rotation of SECRET_KEY", () => {
  useStack();
  const [OLD, NEW] = ["an old key, which even has a comma in it", "the new key that takes the old one's place"];

  it("keeps receipts verifying, webhooks signed, stored replies and recent execution keys good", async () => {
    const [{ key }, intent] = [await newAccount(), unique("intent")];
    const replicas = [];
    async function under(settings, options?) {
      replicas.push(await stack.startReplica({ settings, ...options }));
      return { ...client(key, replicas.at(-1).url), url: replicas.at(-1).url };
    }
    const before = await under({ SECRET_KEY: OLD });
    const agentId = await newProfile(before, { intents: [intent] });
    const repeat = (caller) =>
      answered(
        caller.post("/v1/receipts", { agentId, action: "a", result: "success" }, { "idempotency-key": "k" }),
        201,
      );
    const [first, hook] = [await repeat(before), await watch(before)];
    const [{ executionKey }] = (await answered(before.post("/v1/search", { intent }))).agents;

    const rotated = { SECRET_KEY: NEW, OLD_SECRET_KEYS: OLD };
    const integrity = (caller) => answered(caller.get(pathOf(agentId, "/receipts/verify")));
    const verify = ({ url }) =>
      executionKeyVerifier({ agentId, registryUrl: url })(executionKey).then(
        () => "good",
        ({ code }) => code,
      );
    await stack.restartWorker(async () => {
      const after = await under(rotated, { working: true });
      expect(await repeat(after)).to.deep.equal(first);
      await addReceipt(after, agentId);
      expect([await integrity(after), await verify(after)]).to.deep.equal([
        { valid: true, length: 2, brokenAt: null, reason: null },
        "good",
      ]);
      await replicas.at(-1).stop();
      expect(await verify(await under(rotated, { clock: () => new Date(daysAgo(-1)) }))).to.equal(
        "ERR_JWKS_NO_MATCHING_KEY",
      );

      // The worker has moved the webhook's secret, so only receipts still need the old key.
      const without = await under({ SECRET_KEY: NEW }, { working: true });
      await without.post(`${hook.path}/test`);
      const [payload] = await hook.received(1);
      expect(new Webhook(hook.secret).verify(hook.requests[0].body, hook.requests[0].headers)).to.deep.equal(payload);
      expect((await integrity(without)).reason).to.include("OLD_SECRET_KEYS");
      await Promise.all(replicas.map(({ stop }) => stop()));
    });
  });
});
