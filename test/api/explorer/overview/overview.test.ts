import { expect } from "chai";
import { keyedAgent, overview, pathOf } from "../../../support/agents.ts";
import { heldAgent } from "../../../support/chain.ts";
import { answered, anyone, newAccount, newAgentId, refused, times } from "../../../support/http.ts";
import { useStack } from "../../../support/stack.ts";

describe("the public answer about an agent", () => {
  useStack();
  it("joins all that is known, without the email or a private field", async () => {
    const [account, fan] = await times(2, () => newAccount());
    const { agentId, key } = await keyedAgent(account, {
      agentId: await heldAgent(account),
      name: "Secret",
      version: "2",
      owner: { email: "secret@example.com", github: "secret" },
      privateFields: ["name", "owner.github", "publicKey"],
    });
    await answered(fan.post(pathOf(agentId, "/endorsements"), { message: "Good" }), 201);
    const answer = await overview(agentId);
    expect(answer).to.nested.include({
      "profile.version": "2",
      "onChain.state": "active",
      "score.value": 55,
      "verification.keyBound": true,
      "standing.barred": false,
      "endorsements[0].message": "Good",
    });
    expect(JSON.stringify(answer))
      .to.not.match(/secret/i)
      .and.not.include(key.publicKey.x);
    expect((await answered(anyone.get(`/v1/agent-keys/${key.keyId}`))).agent.name).to.equal(null);
  });

  it("is 404 for an id that nobody has heard of", () =>
    refused(anyone.get(pathOf(newAgentId())), 404, "agent_not_found"));
});
