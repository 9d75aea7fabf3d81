import { expect } from "chai";
import {
  activeAgent,
  AGENT,
  AUDITOR,
  listValidators,
  operatorOf,
  PLATFORM,
  RATER,
  scoreOf,
  walletDid,
} from "./support/agents.ts";
import { as, other, owner, refused, registry, resetChain, rival, State, stranger, validator } from "./support/chain.ts";

describe("a validator that becomes the agent's controller", () => {
  async function handOver(from, to) {
    await as(from).proposeController(AGENT, to);
    await as(to).acceptController(AGENT, operatorOf(to));
  }
  beforeEach(async () => {
    await resetChain();
    await listValidators();
    await activeAgent();
  });

  it("loses its points at once and for good, and others keep theirs", async () => {
    await registry.addValidator("did:web:rival.example", "Rival", 2, rival, false);
    await as(rival).addAttestation(AGENT, "did:web:rival.example", 3);
    for (const did of [AUDITOR, PLATFORM, RATER]) await as(validator).addAttestation(AGENT, did, 7);
    await refused(as(stranger).pruneAttestation(AGENT, RATER), "AttesterStillListed");
    expect(await scoreOf()).to.equal(39);
    await handOver(owner, validator);
    expect(await scoreOf()).to.equal(23);
    await handOver(validator, owner);
    expect(await scoreOf()).to.equal(23);
  });

  it("leaves to anyone's pruning what it gave under more listings than a hand-over reads", async () => {
    for (let count = 0; count < 8; count++)
      await registry.addValidator(`did:web:${count}a.example`, "A", 3, validator, false);
    for (const did of [AUDITOR, RATER]) await as(validator).addAttestation(AGENT, did, 10);
    await handOver(owner, validator);
    expect(await scoreOf()).to.equal(35);
    for (const did of [AUDITOR, RATER]) await as(stranger).pruneAttestation(AGENT, did);
    expect(await scoreOf()).to.equal(20);
  });
});

describe("the DIDs of one wallet", () => {
  const address = owner.address.toLowerCase();
  const [first, ...others] = ["ethr", "ethr:mainnet", "ethr:0x89", "pkh:eip155:1"].map(
    (start) => `did:${start}:${address}`,
  );
  const trusted = (dids) => Promise.all(dids.map((did) => registry.isTrusted(did, 0, 0)));
  beforeEach(async () => {
    await resetChain();
    for (const did of [first, others[0], `did:web:example.com:${address}`]) await activeAgent(did);
    await activeAgent(walletDid(other), other);
  });

  for (const [what, bar, lift] of [
    [
      "a suspension",
      (did) => registry.setAgentState(did, State.Suspended),
      (did) => registry.setAgentState(did, State.Active),
    ],
    [
      "a lost delegation",
      (did) => registry.reportDelegation(did, false),
      (did) => registry.reportDelegation(did, true),
    ],
    ["a revoked delegation", (did) => as(owner).revokeDelegation(did), (did) => as(owner).restoreDelegation(did)],
    ["a decommissioning", (did) => registry.decommissionAgent(did)],
  ])
    it(`share ${what}, also those that are registered after it`, async () => {
      await bar(others[0]);
      for (const did of others.slice(1)) await activeAgent(did);
      expect(await trusted([first, ...others])).to.deep.equal([false, false, false, false]);
      expect(await trusted([walletDid(other), `did:web:example.com:${address}`, "did:ethr:", ""])).to.eql([
        true,
        true,
        false,
        false,
      ]);
      await expect(as(stranger).shareBar(others[0])).not.to.emit(registry, "WalletBarChanged");
      if (!lift) return;
      await bar(first);
      await lift(others[0]);
      expect(await trusted(others)).to.deep.equal([false, false, false]);
      await lift(first);
      expect(await trusted([first, ...others])).to.deep.equal([true, true, true, true]);
    });
});
