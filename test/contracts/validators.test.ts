import { expect } from "chai";
import {
  activeAgent,
  AGENT,
  attestFor,
  AUDITOR,
  listValidators,
  PEER,
  PLATFORM,
  RATER,
  scoreOf,
} from "./support/agents.ts";
import {
  as,
  curator,
  DAY,
  ethers,
  id,
  Kind,
  refused,
  registry,
  resetChain,
  rival,
  stranger,
  validator,
} from "./support/chain.ts";

describe("the list of validators", () => {
  const add = (did, name, account, isHook = false) => as(curator).addValidator(did, name, 2, account, isHook);

  beforeEach(async () => {
    await resetChain();
    await listValidators();
    await activeAgent();
  });

  it("gains and loses an entry by the curator's word", async () => {
    await expect(add(PEER, "Agency", rival))
      .to.emit(registry, "ValidatorAdded")
      .withArgs(id(PEER), rival, 2, false, PEER, "Agency");
    expect((await registry.getValidator(PEER)).toArray()).to.deep.equal([rival.address, 2n, false]);
    await expect(as(curator).removeValidator(PEER)).to.emit(registry, "ValidatorRemoved").withArgs(id(PEER));
    expect((await registry.getValidator(PEER)).account).to.equal(ethers.ZeroAddress);
    await refused(as(rival).addAttestation(AGENT, PEER, 1), "UnknownValidator", PEER);
    await refused(registry.removeValidator(PEER), "UnknownValidator", PEER);
  });

  it("refuses a duplicate, and a bad DID, name or account", async () => {
    await refused(add(AUDITOR, "x", rival), "ValidatorAlreadyListed", AUDITOR);
    await refused(add("auditor", "x", rival), "MalformedDid");
    for (const length of [0, 129])
      await refused(add(PEER, "x".repeat(length), rival), "InvalidValidatorName", length, 128);
    for (const account of [ethers.ZeroAddress, registry.target])
      await refused(add(PEER, "x", account), "InvalidValidatorAccount", account);
    await refused(add(PEER, "x", rival, true), "InvalidValidatorAccount", rival);
  });

  it("stops counting a removed validator at once, and for good", async () => {
    await attestFor(DAY, AUDITOR, 15);
    await attestFor(DAY, PLATFORM, 4);
    await registry.removeValidator(AUDITOR);
    expect([await scoreOf(), await registry.isTrusted(AGENT, 25, 0)]).to.deep.equal([24, false]);
    await registry.addValidator(AUDITOR, "Again", 0, validator, false);
    expect(await scoreOf()).to.equal(24);
    await expect(registry.recordAction(AGENT, false))
      .to.emit(registry, "AttestationLapsed")
      .withArgs(id(AGENT), Kind.Audit);
    expect(await scoreOf()).to.equal(24);
  });

  it("lets anyone prune a removed provider's rating, even after it is listed again", async () => {
    await as(validator).addAttestation(AGENT, RATER, 0);
    await refused(as(stranger).pruneAttestation(AGENT, RATER), "AttesterStillListed", RATER);
    await registry.removeValidator(RATER);
    await registry.addValidator(RATER, "Again", 3, rival, false);
    expect(await scoreOf()).to.equal(15);
    await expect(as(stranger).pruneAttestation(AGENT, RATER))
      .to.emit(registry, "AttestationRevoked")
      .withArgs(id(AGENT), id(RATER), Kind.Rating);
    expect(await scoreOf()).to.equal(20);
    await refused(as(stranger).pruneAttestation(AGENT, RATER), "NoSuchAttestation");
  });
});
