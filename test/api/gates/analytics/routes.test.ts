import { expect } from "chai";
import { keyedAgent } from "../../../support/agents.ts";
import { gatedApp, read } from "../../../support/gated-apps.ts";
import { answered, newAccount, times } from "../../../support/http.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("traffic analytics", () => {
  useStack();
  it("count the middleware's visits for its account alone, with no address", async () => {
    const [account, other] = await times(2, () => newAccount());
    const [good, blocked] = [await keyedAgent(other), await keyedAgent(other, { privateFields: ["name"] })];
    const { url, flush } = await gatedApp("Hono", { apiKey: account.key, blockedAgents: [blocked.agentId] });
    for (const [by, path] of [
      [good, "/a?secret"],
      [good, "/a"],
      [blocked, "/a"],
      [good, "/b"],
    ])
      await read(by.signer.fetch(url + path, { headers: { "x-forwarded-for": "203.0.113.7" } }));
    await flush();
    expect(await answered(account.get("/v1/analytics?endpoint=/a"))).to.deep.equal({
      totalRequests: 3,
      refusedRequests: 1,
      uniqueAgents: 2,
      topAgents: [
        { agentId: good.agentId, name: "An agent", requests: 2 },
        { agentId: blocked.agentId, name: null, requests: 1 },
      ],
      levelDistribution: { unverified: 3, bronze: 0, silver: 0, gold: 0, trusted: 0 },
    });
    expect((await answered(account.get("/v1/analytics"))).totalRequests).to.equal(4);
    expect((await answered(other.get("/v1/analytics"))).totalRequests).to.equal(0);
    const { rows } = await stack.sql.query("select * from app.traffic where account_id = $1", [account.id]);
    expect(JSON.stringify(rows))
      .to.include("/a")
      .and.not.match(/127\.0\.0\.1|203\.0\.113|secret/);
  });
});
