import { expect } from "chai";
import { keyedAgent, overview, pathOf } from "../../../support/agents.ts";
import { admin, allPages, answered, countBy, newAccount, newAgentId, refused, times } from "../../../support/http.ts";
import { useStack } from "../../../support/stack.ts";

describe("endorsements and reports", () => {
  useStack();
  let account, other, agent;
  beforeEach(async () => {
    [account, other] = await times(2, () => newAccount());
    agent = await keyedAgent(account);
  });
  const endorse = (by) => by.post(pathOf(agent.agentId, "/endorsements"), { message: "Good" });
  const score = async () => (await overview(agent.agentId)).score.value;

  it("give +5 once per source, until withdrawn", async () => {
    expect(countBy(await times(5, () => endorse(other)), ({ status }) => status)).to.deep.equal({ 201: 1, 409: 4 });
    expect(await score()).to.equal(55);
    await answered(other.delete(pathOf(agent.agentId, "/endorsements")));
    expect(await score()).to.equal(50);
    await refused(other.post(pathOf(newAgentId(), "/endorsements")), 404, "agent_not_found");
  });

  it("refuse an endorsement by the agent, its owner or its sibling", async () => {
    for (const by of [agent, account, await keyedAgent(account)]) await refused(endorse(by), 403, "self_endorsement");
  });

  it("take a signed agent as the source, without its owner's weight", async () => {
    const fan = await keyedAgent(other);
    expect((await answered(endorse(fan), 201)).endorsement).to.include({ source: fan.agentId, weight: 0 });
    expect((await answered(fan.post(pathOf(agent.agentId, "/reports"), { reason: "Spam" }), 201)).score.value).to.equal(
      50,
    );
  });

  it("keep one open report per source, which the admin can dismiss", async () => {
    const accuse = () => other.post(pathOf(agent.agentId, "/reports"), { reason: "Spam", evidence: "A log" });
    const made = await answered(accuse(), 201);
    expect(made.score.value).to.equal(25);
    await refused(accuse(), 409, "already_reported");
    expect(await allPages(admin, "/v1/admin/reports", "reports")).to.deep.include(made.report);
    const dismiss = `/v1/admin/reports/${made.report.id}/dismiss`;
    await refused(account.post(dismiss), 403, "admin_required");
    await answered(admin.post(dismiss));
    expect(await score()).to.equal(50);
    await answered(accuse(), 201);
  });
});
