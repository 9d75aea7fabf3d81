import { expect } from "chai";
import { keyedAgent, overview, pathOf } from "../../support/agents.ts";
import { report } from "../../support/events.ts";
import { admin, answered, anyone, newAccount, newAgentId, refused, times } from "../../support/http.ts";
import { explain, recompute, setAnchor } from "../../support/sources.ts";
import { useStack } from "../../support/stack.ts";

describe("the names of sources", () => {
  useStack();
  const choose = (account, publicName) => account.put("/v1/account/public-name", { publicName });
  const pageOf = (id) => answered(anyone.get(`/agents/${encodeURIComponent(id)}`));
  const labelOf = ({ id }) => `Account ${id.slice(5, 9)}-${id.slice(9, 13)}`.replace(/ .*/, (hex) => hex.toUpperCase());

  it("are an account's own choice or the admin's, and never its private name", async () => {
    const [id, account] = [newAgentId(), await newAccount({ name: "Secret Ltd" })];
    await report(account, id);
    const { endorsement } = await answered(account.post(pathOf(id, "/endorsements"), {}), 201);
    expect(endorsement).to.include({ source: account.id, name: labelOf(account) });
    async function expectName(name) {
      const [explained, agent, html] = await Promise.all([explain(id), overview(id), pageOf(id)]);
      for (const shown of [explained.sources[0], agent.endorsements[0]])
        expect(shown).to.include({ source: account.id, name });
      expect(html).to.include(`<bdi>${name}</bdi>`).and.include(labelOf(account)).and.not.include("acct_");
      expect(JSON.stringify([explained, agent, html])).to.not.include("Secret");
    }
    await expectName(labelOf(account));
    expect((await answered(choose(account, "  Acme\u202e\n Bank "))).publicName).to.equal("Acme Bank");
    await expectName("Acme Bank");
    await answered(admin.patch(`/v1/admin/accounts/${account.id}`, { publicName: "Acme Pay" }));
    await answered(admin.patch(`/v1/admin/accounts/${account.id}`, { plan: "starter" }));
    await expectName("Acme Pay");
    expect((await answered(account.get("/v1/usage"))).publicName).to.equal("Acme Pay");
    await answered(choose(account, null));
    await expectName(labelOf(account));
  });

  it("cannot pass for the admin, the registry or an unnamed account", async () => {
    const account = await newAccount();
    const posing = [
      "Admin",
      "The Registry",
      "SysAdmin",
      "\u0430dmin",
      "a.d.m.i.n",
      "ＡＤＭＩＮ",
      "Adrnin",
      "Reg\u200bistry",
    ];
    for (const name of [...posing, "Account 3F9C-1A2B", "acct_1", "", "\u3164", "x".repeat(61)])
      await refused(choose(account, name), 400, "invalid_request", "publicName");
    for (const name of ["Badminton Club", "Accounts Payable", "日本銀行", "x".repeat(60)])
      expect((await answered(choose(account, name))).publicName).to.equal(name);
    await refused(choose(admin, "Acme"), 409, "admin_account");

    const id = newAgentId();
    await report(admin, id);
    expect((await explain(id)).sources[0]).to.include({ source: "acct_admin", name: "Registry admin" });
  });

  it("are an agent's public profile name, also in the reason for its weight", async () => {
    const [id, bank] = [newAgentId(), await newAccount({ publicName: "Acme Bank" })];
    const profiles = [{ name: "Scout" }, { name: "Secret", privateFields: ["name"] }, { name: "Registry admin" }];
    const agents = await times(3, async (index) => keyedAgent(await newAccount(), profiles[index]));
    await report(bank, agents[0].agentId, "payment_success");
    await report(bank, id);
    for (const { agentId } of agents.slice(1)) await setAnchor(agentId, 1);
    for (const agent of agents) await answered(agent.post(pathOf(id, "/endorsements"), {}), 201);
    await recompute();

    const { sources } = await explain(id);
    const [scout, ...others] = agents.map(({ agentId }) => sources.find(({ source }) => source === agentId));
    expect([scout, ...others].map(({ name }) => name)).to.deep.equal(["Scout", agents[1].agentId, agents[2].agentId]);
    expect(scout.reason).to.include(`from ${bank.id}.`);
    expect(scout.reasonWithNames).to.include("from Acme Bank.");
    expect(await pageOf(id))
      .to.include(scout.reasonWithNames)
      .and.not.match(/acct_|Secret|Registry admin/);
  });
});
