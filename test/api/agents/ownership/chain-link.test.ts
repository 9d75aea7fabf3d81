import { expect } from "chai";
import { claim, keyedAgent, overview, pathOf, proofBy } from "../../../support/agents.ts";
import { agentPath, heldAgent, newWallet, walletAgent } from "../../../support/chain.ts";
import { eventually } from "../../../support/eventually.ts";
import { allPages, answered, indexed, newAccount, newDid, refused, times } from "../../../support/http.ts";
import { useStack } from "../../../support/stack.ts";

describe("a chain record and a profile", () => {
  useStack();
  let account, rival;
  before(async () => ([account, rival] = await times(2, () => newAccount())));

  it("are strangers if a squatter registered the DID, so it cannot bar the agent", async () => {
    const agent = await keyedAgent(account, { agentId: newDid() });
    const squatter = await newWallet();
    await walletAgent(squatter, [], agent.agentId);
    await squatter.send("decommissionAgent", agent.agentId);
    await indexed();
    expect(await overview(agent.agentId)).to.nested.include({
      onChain: null,
      "standing.barred": false,
      "score.value": 50,
    });
    await answered(agent.post("/v1/challenges"), 201);
    await answered(account.put("/v1/policies/ping", { requiredTier: 0 }));
    expect(
      (await answered(account.post("/v1/authorize", { agentId: agent.agentId, action: "ping" }))).allowed,
    ).to.equal(true);
    await refused(claim(rival, agent.agentId), 409, "agent_id_taken");
  });

  it("belong together if the owner registered it later", async () => {
    const agent = await keyedAgent(account, { agentId: newDid() });
    await heldAgent(account, agent.agentId);
    await answered(account.post(agentPath(agent.agentId, "/delegation/revoke")));
    await refused(agent.post("/v1/challenges"), 403, "agent_barred", "delegation");
  });

  it("part at a hand-over, which ends the key and lets the new controller claim", async () => {
    const [agentId, wallet] = [await heldAgent(account), await newWallet()];
    const agent = await keyedAgent(account, { agentId });
    await answered(account.post(agentPath(agentId, "/transfer"), { newController: wallet.address }));
    await wallet.send("acceptController", agentId, wallet.operatorDid);
    await indexed();
    await refused(agent.post("/v1/challenges"), 401, "key_rotated");
    await refused(account.patch(pathOf(agentId), { name: "Still mine" }), 403, "controller_changed");
    expect((await overview(agentId)).profile).to.equal(null);
    await eventually(
      async () => (await allPages(account, "/v1/agents", "agents")).find((own) => own.agentId === agentId).key === null,
    );
    expect(
      (await answered(claim(rival, agentId, { proof: await proofBy(wallet, rival, agentId) }), 201)).agent.key,
    ).to.equal(null);
  });

  it("are tied by the proof of the owner's wallet", async () => {
    const [{ agentId }, wallet] = [await keyedAgent(account, { agentId: newDid() }), await newWallet()];
    await walletAgent(wallet, [], agentId);
    await indexed();
    expect((await overview(agentId)).onChain).to.equal(null);
    await answered(account.patch(pathOf(agentId), { proof: await proofBy(wallet, account, agentId) }));
    expect((await overview(agentId)).onChain.controller).to.equal(wallet.address);
  });
});
