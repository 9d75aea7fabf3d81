import { expect } from "chai";
import { scoreOf } from "../../../support/events.ts";
import { answered, client, countBy, newAccount, newAgentId, times, unique } from "../../../support/http.ts";
import { stack, useStack } from "../../../support/stack.ts";

const keyed = (key) => ({ "idempotency-key": key });
const statuses = (answers) => countBy(answers, ({ status }) => status);

const ROUTES = {
  "/v1/events": {
    fields: () => ({ kind: "positive", eventType: "good", details: unique("event") }),
    stored: async (account, agentId) => (await scoreOf(account, agentId, "&history=all")).history.length,
  },
  "/v1/receipts": {
    fields: () => ({ action: unique("files.read"), result: "success" }),
    async stored(account, agentId) {
      const { valid, length } = await answered(account.get(`/v1/agents/${agentId}/receipts/verify`));
      expect(valid).to.equal(true);
      return length;
    },
  },
  "/v1/feedback": {
    fields: () => ({ success: true, rating: 0.8, latencyMs: Number(unique("").slice(1)) }),
    stored: async (account, agentId) => (await scoreOf(account, agentId, "&history=all")).history.length,
  },
};

describe("writes with an Idempotency-Key that arrive together", () => {
  useStack();
  let replica;
  before(async () => (replica = await stack.startReplica({})));

  for (const [path, { fields, stored }] of Object.entries(ROUTES))
    describe(path, () => {
      it("stores each once, however many twins reach however many replicas", async () => {
        const [account, agents] = [await newAccount(), [newAgentId(), newAgentId()]];
        const callers = [account, client(account.key, replica.url)];
        const bodies = Array.from({ length: 12 }, (_, index) => ({ agentId: agents[index % 2], ...fields() }));
        const answers = await times(12, (index) =>
          times(4, (twin) => callers[twin % 2].post(path, bodies[index], keyed(`key-${index}`))),
        );
        for (const twins of answers) {
          expect(statuses(twins)).to.deep.equal({ 201: 4 });
          expect(twins.filter(({ headers }) => !headers.has("idempotent-replayed"))).to.have.length(1);
          for (const { body } of twins) expect(body).to.deep.equal(twins[0].body);
        }
        for (const agentId of agents) expect(await stored(account, agentId)).to.equal(6);
      });

      it("gives one key to one of the requests that differ", async () => {
        const [account, agentId] = [await newAccount(), newAgentId()];
        const answers = await times(6, () => account.post(path, { agentId, ...fields() }, keyed("same")));
        expect(statuses(answers)).to.deep.equal({ 201: 1, 409: 5 });
        expect(await stored(account, agentId)).to.equal(1);
      });

      it("refuses only those past the quota, and leaves their keys unused", async () => {
        const [account, agentId] = [await newAccount({ limits: { maxEventsPerMonth: 3 } }), newAgentId()];
        const answers = await times(8, (index) => account.post(path, { agentId, ...fields() }, keyed(`key-${index}`)));
        expect(statuses(answers)).to.deep.equal({ 201: 3, 402: 5 });
        expect(await stored(account, agentId)).to.equal(3);
        const refusedKey = keyed(`key-${answers.findIndex(({ status }) => status === 402)}`);
        await answered(account.put("/v1/policies/files.read", { requiredTier: 0 }, refusedKey), 200);
      });
    });

  it("gives one key to one of several routes", async () => {
    const [account, agentId] = [await newAccount(), newAgentId()];
    const answers = await Promise.all([
      ...Object.entries(ROUTES).map(([path, { fields }]) => account.post(path, { agentId, ...fields() }, keyed("one"))),
      account.put("/v1/policies/files.read", { requiredTier: 0 }, keyed("one")),
    ]);
    expect(answers.filter(({ status }) => status === 409)).to.have.length(3);
    expect(answers.filter(({ status }) => status < 300)).to.have.length(1);
  });
});
