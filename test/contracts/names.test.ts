import { expect } from "chai";
import {
  act,
  activeAgent,
  AGENT,
  AUDITOR,
  listValidators,
  operatorOf,
  PEER,
  raise,
  RATER,
  register,
  scoreOf,
  walletDid,
} from "./support/agents.ts";
import {
  admin,
  as,
  curator,
  ethers,
  id,
  Level,
  other,
  owner,
  Proof,
  refused,
  registry,
  resetChain,
  State,
  stranger,
  validator,
} from "./support/chain.ts";

describe("names", () => {
  const holding = async (did = AGENT) => (await registry.getAgentHolding(did)).toArray();

  beforeEach(async () => {
    await resetChain();
    await activeAgent();
  });

  describe("hand-over", () => {
    it("takes two steps, sets the operator DID and keeps the record", async () => {
      await act(10);
      await as(owner).proposeController(AGENT, other);
      expect((await holding())[0]).to.equal(owner);
      await expect(as(other).acceptController(AGENT, operatorOf(other)))
        .to.emit(registry, "ControllerChanged")
        .withArgs(id(AGENT), owner, other, operatorOf(other));
      expect((await registry.getAgent(AGENT)).toObject()).to.include({
        operatorDid: operatorOf(other),
        trustScore: 40n,
      });
      await refused(as(owner).decommissionAgent(AGENT), "NotController", AGENT, owner);
      await refused(as(other).acceptController(AGENT, operatorOf(other)), "NotProposedController", other);
    });

    it("is offered by the controller and accepted by whoever was named last", async () => {
      await refused(registry.proposeController(AGENT, admin), "NotController", AGENT, admin);
      await as(owner).proposeController(AGENT, other);
      await refused(as(stranger).acceptController(AGENT, operatorOf(stranger)), "NotProposedController", stranger);
      await as(owner).proposeController(AGENT, ethers.ZeroAddress);
      await refused(as(other).acceptController(AGENT, operatorOf(other)), "NotProposedController", other);
    });

    it("is neither offered nor accepted during a suspension, though an offer can be withdrawn", async () => {
      await as(owner).proposeController(AGENT, other);
      await registry.setAgentState(AGENT, State.Suspended);
      await refused(as(other).acceptController(AGENT, "did:web:rival.example"), "AgentIsSuspended", AGENT);
      for (const account of [owner, stranger])
        await refused(as(owner).proposeController(AGENT, account), "AgentIsSuspended", AGENT);
      await as(owner).proposeController(AGENT, ethers.ZeroAddress);
      await registry.setAgentState(AGENT, State.Active);
      await refused(as(other).acceptController(AGENT, operatorOf(other)), "NotProposedController");
    });

    it("cannot borrow another's operator DID", async () => {
      await as(owner).proposeController(AGENT, other);
      await refused(as(other).acceptController(AGENT, operatorOf(owner)), "OperatorDidTaken");
      await refused(as(other).acceptController(AGENT, walletDid(stranger)), "DidProofRequired");
    });
  });

  describe("the curator's word", () => {
    it("shields a DID from reclaiming until it is withdrawn", async () => {
      const operator = operatorOf(owner);
      await expect(as(curator).setAgentProven(AGENT, owner, true))
        .to.emit(registry, "AgentProofChanged")
        .withArgs(id(AGENT), Proof.Curator);
      await expect(as(curator).setOperatorProven(operator, owner, true))
        .to.emit(registry, "OperatorProofChanged")
        .withArgs(id(operator), Proof.Curator);
      await refused(as(curator).reclaimAgentDid(AGENT, other), "DidAlreadyProven", AGENT);
      await refused(as(curator).reclaimOperatorDid(operator, other), "DidAlreadyProven", operator);
      await as(curator).setAgentProven(AGENT, owner, false);
      await as(curator).setOperatorProven(operator, owner, false);
      await expect(as(curator).reclaimAgentDid(AGENT, other)).to.emit(registry, "AgentDidReclaimed");
      await expect(as(curator).reclaimOperatorDid(operator, other)).to.emit(registry, "OperatorDidReclaimed");
    });

    it("goes only to the holder who was checked", async () => {
      await refused(registry.setAgentProven(AGENT, other, true), "UnexpectedHolder", AGENT, owner);
      await refused(registry.setOperatorProven(operatorOf(owner), other, true), "UnexpectedHolder");
      await refused(registry.setOperatorProven(operatorOf(other), other, true), "UnknownOperator");
    });

    it("has no power over a wallet's proof", async () => {
      const did = walletDid(owner);
      await as(owner).registerAgent(did, did, []);
      await refused(registry.setAgentProven(did, owner, false), "DidAlreadyProven", did);
      await refused(registry.setOperatorProven(did, owner, false), "DidAlreadyProven", did);
      await refused(registry.reclaimAgentDid(did, other), "DidAlreadyProven", did);
      await refused(registry.reclaimOperatorDid(did, other), "DidAlreadyProven", did);
    });
  });

  describe("reclaiming", () => {
    it("erases even a decommissioned record and keeps the DID for the claimant", async () => {
      await as(owner).decommissionAgent(AGENT);
      await expect(as(curator).reclaimAgentDid(AGENT, other))
        .to.emit(registry, "AgentDidReclaimed")
        .withArgs(id(AGENT), owner, other);
      await refused(registry.getAgent(AGENT), "UnknownAgent");
      await refused(register(), "DidReserved", AGENT, other);
      await register(AGENT, other);
      expect(await holding()).to.deep.equal([other.address, 1n, 0n]);
    });

    it("leaves the next holder nothing of the squatter's", async () => {
      await listValidators();
      for (const did of [AUDITOR, RATER]) await as(validator).addAttestation(AGENT, did, 10);
      await raise(Level.Principal, 95);
      await as(owner).proposeController(AGENT, stranger);
      await registry.reclaimAgentDid(AGENT, ethers.ZeroAddress);
      await as(other).registerAgent(AGENT, operatorOf(other), []);

      const record = await registry.getAgent(AGENT);
      expect(record.toObject()).to.include({ trustScore: 20n, autonomy: 0n, totalActions: 0n, state: 0n });
      expect(record.capabilities).to.have.length(0);
      await refused(as(stranger).acceptController(AGENT, operatorOf(stranger)), "NotProposedController");
      for (const did of [AUDITOR, RATER])
        await refused(as(validator).revokeAttestation(AGENT, did), "NoSuchAttestation");
      await as(validator).addAttestation(AGENT, RATER, 7);
      expect(await scoreOf()).to.equal(22);
    });

    it("can correct a mistyped claimant, but takes no DID that nobody holds", async () => {
      await registry.reclaimAgentDid(AGENT, stranger);
      await registry.reclaimAgentDid(AGENT, other);
      expect(await holding()).to.deep.equal([other.address, 2n, 0n]);
      await refused(registry.reclaimAgentDid(PEER, other), "UnknownAgent", PEER);
      await refused(registry.reclaimOperatorDid(PEER, other), "UnknownOperator", PEER);
    });

    for (const [to, claimant, next] of [
      ["its owner", other, other],
      ["anyone", ethers.ZeroAddress, other],
      ["another account of the same relayer", owner, owner],
    ]) {
      it(`takes an operator DID off the squatter's agents when it goes to ${to}`, async () => {
        const [operator, proven] = [operatorOf(owner), walletDid(owner)];
        const shown = async (did) => (await registry.getAgent(did)).operatorDid;
        await register(proven);
        await as(owner).decommissionAgent(AGENT);
        await registry.reclaimOperatorDid(operator, claimant);
        await as(next).registerAgent(PEER, operator, []);
        await registry.setOperatorProven(operator, next, true);
        expect(await Promise.all([AGENT, proven, PEER].map(shown))).to.deep.equal(["", "", operator]);

        await as(owner).proposeController(proven, owner);
        await as(owner).acceptController(proven, "did:web:own.example");
        expect(await shown(proven)).to.equal("did:web:own.example");
      });
    }

    it("moves an operator DID to the claimant", async () => {
      const operator = operatorOf(owner);
      await as(curator).reclaimOperatorDid(operator, other);
      await refused(register(PEER), "OperatorDidTaken", operator, other);
      await as(other).registerAgent(PEER, operator, []);
      expect((await registry.getOperatorHolding(operator)).toArray()).to.deep.equal([other.address, 1n, 0n]);
    });
  });
});
