import { expect } from "chai";
import { encodeAbiParameters, parseAbiParameters } from "viem";
import { signPromotion } from "../../../../sdk/src/index.ts";
import {
  agentPath,
  chainTime,
  heldAgent,
  newWallet,
  owner,
  profile,
  setScore,
  walletAgent,
} from "../../../support/chain.ts";
import { admin, answered, newAccount, newDid, refused } from "../../../support/http.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("an operator's routes", () => {
  useStack();
  let account, did;
  before(async () => (account = await newAccount()));
  beforeEach(async () => (did = await heldAgent(account)));
  const promote = (caller, agentDid, body) => caller.post(`/v1/agents/${agentDid}/promote`, body);
  async function qualify(agentDid) {
    await owner().send("recordActions", [{ agentDid, successes: 1000, failures: 0 }]);
    await setScore(agentDid, 85);
  }

  it("are 404 for another account's agent", async () => {
    const stranger = await newAccount({ reporter: true });
    await qualify(did);
    const validatorDid = newDid();
    const requests = [
      ...["/activate", "/delegation/revoke", "/delegation/restore", "/decommission"].map((rest) =>
        stranger.post(agentPath(did, rest)),
      ),
      stranger.put(agentPath(did, "/capabilities"), { capabilities: [] }),
      stranger.post(agentPath(did, "/transfer"), { newController: owner().address }),
      stranger.post(agentPath(did, "/validations"), { validatorDid, attestationData: "0x" }),
      stranger.post(agentPath(did, "/consents"), { validatorDid }),
      promote(stranger, did, { targetLevel: "Junior" }),
    ];
    for (const request of requests) await refused(request, 404, "agent_not_held");
    await refused(account.post(agentPath(newDid(), "/activate")), 404, "agent_not_found");
  });

  it("activate, change capabilities and decommission for good", async () => {
    const agentDid = newDid();
    await answered(
      account.post("/v1/trust-registry/agents", { agentDid, operatorDid: account.operatorDid, activate: false }),
      201,
    );
    expect((await answered(account.post(agentPath(agentDid, "/activate")))).agent.state).to.equal("active");
    await refused(account.post(agentPath(agentDid, "/activate")), 409, "invalid_state_change");
    expect(
      (await answered(account.put(agentPath(agentDid, "/capabilities"), { capabilities: ["a", "b"] }))).agent
        .capabilities,
    ).to.deep.equal(["a", "b"]);

    expect((await answered(account.post(agentPath(agentDid, "/decommission")))).agent).to.include({
      state: "decommissioned",
      nextLevel: null,
    });
    await refused(account.post(agentPath(agentDid, "/activate")), 409, "agent_decommissioned");
  });

  it("never end a suspension, although the relayer is a guardian", async () => {
    await answered(admin.post(agentPath(did, "/suspend")));
    for (const rest of ["/activate", "/decommission"])
      await refused(account.post(agentPath(did, rest)), 403, "guardian_required");
    expect((await profile(did)).state).to.equal("suspended");
  });

  it("restore the operator's own revocation and not a reporter's, although the relayer is both", async () => {
    expect((await answered(account.post(agentPath(did, "/delegation/revoke")))).agent).to.deep.nested.include({
      delegationValid: false,
      "breakdown.adjustment": -10,
    });
    expect((await answered(account.post(agentPath(did, "/delegation/restore")))).agent.delegationValid).to.equal(true);

    await answered(admin.post(agentPath(did, "/delegation-checks"), { valid: false }));
    await refused(account.post(agentPath(did, "/delegation/restore")), 409, "delegation_not_revoked");
  });

  it("hand an agent over to a wallet, after which the account has no say", async () => {
    const wallet = await newWallet();
    expect(
      (await answered(account.post(agentPath(did, "/transfer"), { newController: wallet.address }))).agent
        .proposedController,
    ).to.equal(wallet.address);
    await wallet.send("acceptController", did, wallet.operatorDid);

    expect(await profile(did)).to.include({
      controller: wallet.address,
      proposedController: null,
      operatorDid: wallet.operatorDid,
    });
    await refused(account.post(agentPath(did, "/decommission")), 403, "signature_required");
    expect((await answered(account.get(agentPath(did, "/history")))).events[0].event).to.equal("ControllerChanged");
  });

  it("run a hook validator on an auditor's report, once", async () => {
    const auditor = await newWallet();
    const contractAddress = await auditor.deploy("AuditReportValidator", stack.registry, auditor.address);
    const validatorDid = newDid("hook");
    await answered(
      admin.post("/v1/trust-registry/validators", {
        validatorDid,
        name: "Hook",
        type: "safety-auditor",
        contractAddress,
      }),
      201,
    );

    const issuedAt = await chainTime();
    const message = { agentDid: did, score: 12, issuedAt, deadline: issuedAt + 3600 };
    const signature = await auditor.signTypedData({
      domain: { name: "AuditReportValidator", version: "1", chainId: 31337, verifyingContract: contractAddress },
      types: { AuditReport: parseAbiParameters("string agentDid, uint8 score, uint64 issuedAt, uint64 deadline") },
      primaryType: "AuditReport",
      message,
    });
    const attestationData = encodeAbiParameters(parseAbiParameters("uint8, uint64, uint64, bytes"), [
      12,
      issuedAt,
      message.deadline,
      signature,
    ]);
    const run = (data) => account.post(agentPath(did, "/validations"), { validatorDid, attestationData: data });

    expect((await answered(run(attestationData))).agent.trustScore).to.equal(32);
    await refused(run(attestationData), 409, "hook_failed", "ReportNotNewer");
    await refused(run("0x1234"), 409, "hook_failed", "no reason");
  });

  describe("promotion", () => {
    it("lists all that is unmet, with the numbers", async () => {
      const { unmet } = await refused(
        promote(account, did, { targetLevel: "principal" }),
        409,
        "promotion_refused",
        "a trust score of 90, and has 20",
      );
      expect(unmet.map(({ requirement, required, actual }) => [requirement, required, actual])).to.deep.equal([
        ["score", 90, 20],
        ["actions", 5000, 0],
        ["safetyAudit", 10, 0],
      ]);
    });

    it("tells of a recent suspension", async () => {
      await answered(admin.post(agentPath(did, "/suspend")));
      await answered(admin.post(agentPath(did, "/lift")));
      await qualify(did);
      await refused(
        promote(account, did, { targetLevel: "Junior" }),
        409,
        "promotion_refused",
        "30 days without a suspension, and has 0",
      );
    });

    it("is granted to the owning account, and undone by a falling score", async () => {
      await qualify(did);
      const { agent, write } = await answered(
        promote(account, did, { targetLevel: "Senior", justification: "A clean quarter" }),
      );
      expect([agent.autonomyLevel, write.note]).to.deep.equal(["Senior", "A clean quarter"]);
      await refused(promote(account, did, { targetLevel: "Junior" }), 409, "not_a_promotion");

      const after = await answered(admin.post(agentPath(did, "/adjustments"), { delta: -13, reason: "An outage" }));
      expect(after.agent).to.include({ trustScore: 72, autonomyLevel: "Junior" });
    });

    it("of a wallet's agent takes its controller's signature, and nothing less", async () => {
      const [wallet, stranger] = [await newWallet(), await newWallet()];
      const agentDid = await walletAgent(wallet);
      await qualify(agentDid);
      const signedBy = async (signer) => ({
        targetLevel: "Senior",
        authorization: await signPromotion(signer, { registry: stack.registry, agentDid, targetLevel: "Senior" }),
      });

      await refused(promote(account, agentDid, { targetLevel: "Junior" }), 403, "signature_required");
      await refused(promote(account, agentDid, await signedBy(stranger)), 403, "not_controller");
      expect((await answered(promote(account, agentDid, await signedBy(wallet)))).agent.autonomyLevel).to.equal(
        "Senior",
      );
    });
  });
});
