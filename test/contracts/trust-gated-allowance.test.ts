import { expect } from "chai";
import { activeAgent, AGENT, attestFor, AUDITOR, listValidators, raise, setScore } from "./support/agents.ts";
import {
  admin,
  as,
  DAY,
  ethers,
  Level,
  other,
  owner,
  registry,
  resetChain,
  State,
  stranger,
  wait,
} from "./support/chain.ts";

describe("TrustGatedAllowance", () => {
  let gate;
  const spend = (amount, account = other) => gate.connect(account).spend(admin, stranger, amount);

  beforeEach(async () => {
    await resetChain();
    await listValidators();
    await activeAgent();
    await attestFor(DAY, AUDITOR, 5);
    await raise(Level.Junior, 60);
    gate = await ethers.deployContract("TrustGatedAllowance", [registry]);
    await gate.fund(other, AGENT, { value: 100 });
  });

  it("lets the named spender pay up to the balance", async () => {
    await expect(spend(60)).to.changeEtherBalances(ethers, [gate, stranger], [-60, 60]);
    await expect(spend(41)).to.be.revertedWithCustomError(gate, "AllowanceExceeded").withArgs(41, 40);
    await expect(spend(1, owner)).to.be.revertedWithCustomError(gate, "AllowanceExceeded").withArgs(1, 0);
  });

  for (const [what, happen] of Object.entries({
    "a suspension": () => registry.setAgentState(AGENT, State.Suspended),
    "a revoked delegation": () => setScore(100).then(() => as(owner).revokeDelegation(AGENT)),
    "a reclaim, though the DID's next holder is trusted": async () => {
      await registry.reclaimAgentDid(AGENT, stranger);
      await activeAgent(AGENT, stranger);
      await raise(Level.Intern, 90);
      await as(stranger).promoteAgent(AGENT, Level.Junior);
    },
    "an expiry": () => wait(DAY),
    "a demotion, though the score recovers": () => setScore(59).then(() => setScore(90)),
  })) {
    it(`stops the spending after ${what}`, async () => {
      await happen();
      await expect(spend(1)).to.be.revertedWithCustomError(gate, "AgentNotTrusted").withArgs(AGENT);
    });
  }

  it("gives what is left back to the funder alone, once", async () => {
    await spend(30);
    await expect(gate.connect(other).withdraw(other)).to.changeEtherBalance(ethers, gate, 0);
    await expect(gate.withdraw(other)).to.changeEtherBalances(ethers, [gate, admin], [-70, 70]);
    await expect(gate.withdraw(other)).to.changeEtherBalance(ethers, admin, 0);
  });
});
