import { expect } from "chai";
import { agentPath, heldAgent, newWallet, owner, profile, walletAgent } from "../../../support/chain.ts";
import { admin, answered, anyone, newAccount, newDid, refused } from "../../../support/http.ts";
import { useStack } from "../../../support/stack.ts";

describe("the admin's routes to the chain", () => {
  useStack();
  let account, squatter;
  beforeEach(async () => ([account, squatter] = [await newAccount(), await newAccount()]));
  const register = (caller, agentDid, operatorDid = caller.operatorDid) =>
    caller.post("/v1/trust-registry/agents", { agentDid, operatorDid });

  it("are closed to other keys", async () => {
    const did = await heldAgent(account);
    for (const rest of ["/suspend", "/lift", "/adjustments", "/reclaim"])
      await refused(account.post(agentPath(did, rest), {}), 403, "admin_required");
    await refused(account.put(agentPath(did, "/proof"), { proven: true }), 403, "admin_required");
  });

  it("suspend, and lift back to the state before", async () => {
    const wallet = await newWallet();
    const [active, registered] = [await walletAgent(wallet), newDid()];
    await wallet.send("registerAgent", registered, wallet.operatorDid, []);

    for (const [did, state] of [
      [active, "active"],
      [registered, "registered"],
    ]) {
      await refused(admin.post(agentPath(did, "/lift")), 409, "invalid_state_change", "not suspended");
      expect((await answered(admin.post(agentPath(did, "/suspend"), { reason: "Under review" }))).agent).to.include({
        state: "suspended",
        trustScore: 0,
      });
      expect((await answered(admin.post(agentPath(did, "/lift")))).agent.state).to.equal(state);
    }
  });

  it("give a squatted DID to its owner's account, with a clean record", async () => {
    const did = await heldAgent(squatter);
    await owner().send("reportComplaint", did, "Spam");
    await answered(squatter.post(agentPath(did, "/decommission")));
    await answered(admin.post(agentPath(did, "/reclaim"), { accountId: account.id }));
    await refused(anyone.get(agentPath(did)), 404, "agent_not_found");

    await refused(register(squatter, did), 409, "agent_already_registered", "another account");
    expect((await answered(register(account, did), 201)).agent).to.include({ trustScore: 20, state: "active" });
    await refused(squatter.post(agentPath(did, "/decommission")), 404, "agent_not_held");
  });

  it("keep a reclaimed DID for a wallet", async () => {
    const [did, wallet] = [await heldAgent(squatter), await newWallet()];
    await answered(admin.post(agentPath(did, "/reclaim"), { address: wallet.address }));
    await refused(register(squatter, did), 409, "did_reserved", wallet.address);
    expect((await profile(await walletAgent(wallet, [], did))).controller).to.equal(wallet.address);
  });

  it("mark a DID as proven, which ends the dispute", async () => {
    const did = await heldAgent(account);
    await refused(
      admin.put(agentPath(did, "/proof"), { proven: true, holder: owner().address }),
      409,
      "holder_changed",
    );
    await answered(admin.put(agentPath(did, "/proof"), { proven: true }));
    expect(await profile(did)).to.include({ proven: true, proof: "curator" });
    await refused(admin.post(agentPath(did, "/reclaim")), 409, "did_proven");
  });

  it("move an operator DID, whose proof does not reach the squatter's agents", async () => {
    const squatters = await heldAgent(squatter);
    const path = `/v1/trust-registry/operators/${squatter.operatorDid}`;
    await answered(admin.post(`${path}/reclaim`, { accountId: account.id }));
    await answered(admin.put(`${path}/proof`, { proven: true }));

    await refused(register(squatter, newDid()), 409, "operator_did_taken");
    expect((await answered(register(account, newDid(), squatter.operatorDid), 201)).agent.operatorProven).to.equal(
      true,
    );
    expect((await profile(squatters)).operatorProven).to.equal(false);
  });
});
