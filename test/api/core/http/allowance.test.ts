import { expect } from "chai";
import { randomUUID } from "node:crypto";
import { keyOf } from "../../../../api/core/database/ids.ts";
import { generateAgentKey } from "../../../../sdk/src/http/signer.ts";
import { keyedAgent, pathOf, signing } from "../../../support/agents.ts";
import { rate, rateOften } from "../../../support/feedback.ts";
import { answered, client, newAgentId, refused, signedUp, times } from "../../../support/http.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("what uses no quota", () => {
  useStack();
  const rows = async (from, ...values) => (await stack.sql.query(`select from app.${from}`, values)).rowCount;

  it("fills no more of the analytics a day than the plan has events, and loses no total", async () => {
    const account = await signedUp({ maxEventsPerMonth: 150 });
    const visit = (agentId) => ({ endpoint: "/a", agentId, verificationLevel: "bronze", allowed: true });
    await answered(account.post("/v1/analytics", { visits: [visit("regular")] }));
    await times(5, (batch) =>
      answered(
        account.post("/v1/analytics", { visits: Array.from({ length: 100 }, (_, n) => visit(`a${batch}-${n}`)) }),
      ),
    );
    await answered(account.post("/v1/analytics", { visits: [visit("regular")] }));
    expect(await rows("traffic where account_id = $1", account.id)).to.equal(151);
    const { totalRequests, uniqueAgents, topAgents } = await answered(account.get("/v1/analytics"));
    expect([totalRequests, uniqueAgents, topAgents[0]]).to.deep.equal([
      502,
      150,
      { agentId: "regular", name: null, requests: 2 },
    ]);
  });

  it("keeps only the last ten keys of an agent", async () => {
    const account = await signedUp();
    const agent = await keyedAgent(account);
    let key;
    for (let turn = 0; turn < 25; turn++)
      await answered(account.patch(pathOf(agent.agentId), { publicKey: (key = await generateAgentKey()).publicKey }));
    expect(await rows("agent_key where agent_key = $1", keyOf(agent.agentId))).to.equal(11);
    await answered((await signing(key)).post(pathOf(agent.agentId, "/key/bind")));
  });

  it("lets all signed agents of one account give so much evidence a day", async () => {
    const account = await signedUp({});
    const [one, other] = await times(2, () => keyedAgent(account));
    await rateOften(one, newAgentId(), 1);
    await stack.sql.query("update app.rate_window set hits = 999 where key = $1", [`day:signed:${account.id}`]);
    await rateOften(one, newAgentId(), 1);
    await refused(rate(other, newAgentId()), 429, "rate_limited", "1000 pieces of evidence a day");
  });

  it("opens one account for a sign-up that is repeated with one Idempotency-Key, and shows its key to no other address", async () => {
    const replica = await stack.startReplica({ settings: { OPEN_SIGNUP: "true", TRUST_PROXY: "1" } });
    const key = randomUUID();
    const signUp = (from) =>
      answered(
        client(undefined, replica.url).post("/v1/accounts", {}, { "idempotency-key": key, "x-forwarded-for": from }),
        201,
      );
    const [first, again, other] = await Promise.all(["192.0.2.1", "192.0.2.1:4711", "192.0.2.2"].map(signUp));
    expect(again).to.deep.equal(first);
    expect(other.account.id).to.not.equal(first.account.id);
    await replica.stop();
  });
});
