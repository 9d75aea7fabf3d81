import { expect } from "chai";
import {
  agentPath,
  expectProfileEqualsChain,
  heldAgent,
  newWallet,
  owner,
  profile,
  walletAgent,
} from "../../../support/chain.ts";
import { admin, answered, anyone, newAccount, newDid, refused } from "../../../support/http.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("the admin's routes to the chain", () => {
  useStack();
  let account, squatter;
  beforeEach(async () => ([account, squatter] = [await newAccount(), await newAccount()]));
  const register = (caller, agentDid, operatorDid = caller.operatorDid) =>
    caller.post("/v1/trust-registry/agents", { agentDid, operatorDid });
  const stampOf = async (did) =>
    (await stack.sql.query("select stamp from chain.agent where did = $1", [did])).rows[0].stamp;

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

  it("move an operator DID, which the squatter's agents then no longer show", async () => {
    const squatters = await heldAgent(squatter);
    const path = `/v1/trust-registry/operators/${squatter.operatorDid}`;
    await answered(admin.post(`${path}/reclaim`, { accountId: account.id }));
    await answered(admin.put(`${path}/proof`, { proven: true }));

    await refused(register(squatter, newDid()), 409, "operator_did_taken");
    expect((await answered(register(account, newDid(), squatter.operatorDid), 201)).agent.operatorProven).to.equal(
      true,
    );
    expect(await expectProfileEqualsChain(squatters)).to.include({ operatorDid: "", operatorProven: false });
    const { agents } = await answered(anyone.get(`/v1/trust-registry/agents?operatorDid=${squatter.operatorDid}`));
    expect(agents).to.have.length(1);
    expect(agents[0].agentDid).to.not.equal(squatters);
  });

  it("mark a decommissioned record, which a reporter's account cannot", async () => {
    const [did, reporter] = [await heldAgent(account), await newAccount({ reporter: true })];
    await answered(account.post(agentPath(did, "/decommission")));
    const stamps = new Set([await stampOf(did)]);
    for (const [rest, body, trustScore] of [
      ["/complaints", {}, 15],
      ["/adjustments", { delta: -1 }, 14],
      ["/violations", {}, 0],
    ]) {
      const { agent } = await answered(admin.post(agentPath(did, rest), { ...body, reason: "Fraud" }));
      expect(await expectProfileEqualsChain(did)).to.include({ trustScore, lastUpdated: agent.lastUpdated });
      stamps.add(await stampOf(did));
    }
    expect(stamps.size).to.equal(4);
    await refused(reporter.post(agentPath(did, "/complaints"), { reason: "Fraud" }), 409, "agent_decommissioned");
    await refused(
      admin.post(agentPath(did, "/adjustments"), { delta: 1, reason: "Fine" }),
      409,
      "agent_decommissioned",
    );
  });

  it("stop a hand-over by a suspension", async () => {
    const did = await heldAgent(account);
    await answered(admin.post(agentPath(did, "/suspend")));
    await refused(
      account.post(agentPath(did, "/transfer"), { newController: owner().address }),
      409,
      "agent_suspended",
    );
  });

  it("leave the operator's acts that lower trust working in a pause", async () => {
    const did = await heldAgent(account);
    await owner().send("pause");
    try {
      await answered(account.post(agentPath(did, "/delegation/revoke")));
      await refused(account.post(agentPath(did, "/delegation/restore")), 503, "registry_paused");
      const stamp = await stampOf(did);
      await answered(admin.post(agentPath(did, "/delegation-checks"), { valid: false }));
      expect(await stampOf(did)).to.not.equal(stamp);
      await answered(account.post(agentPath(did, "/decommission")));
    } finally {
      await owner().send("unpause");
    }
  });

  it("refuse a second spelling of a DID, and give the plain one", async () => {
    const cause = "did:web leaves out the default port, 443. Use did:web:example.com";
    const odd = "did:web:example.com%3A443";
    await refused(register(account, odd), 400, "invalid_request", `agentDid: A ${cause}`);
    await refused(register(account, newDid(), odd), 400, "invalid_request", `operatorDid: A ${cause}`);
    const validator = { validatorDid: odd, name: "Odd", type: "platform", address: owner().address };
    await refused(admin.post("/v1/trust-registry/validators", validator), 400, "invalid_request", cause);
    await refused(
      register(account, `did:ethr:${stack.registry}:${owner().address}`),
      400,
      "invalid_request",
      "one address",
    );
  });
});
