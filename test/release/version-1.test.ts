import { expect } from "chai";
import { id, ZeroAddress, ZeroHash } from "ethers";
import { network } from "hardhat";
import { PACKAGE_ROOT } from "../../scripts/process/package-root.ts";
import { randomRun } from "../contracts/random-run.ts";
import { sized, slowIt } from "../support/slow.ts";
import { DAY } from "./support/chain-history.ts";
import { readJson } from "./support/checkout.ts";
import { deployLinked, deployReleased } from "./support/released-registry.ts";
import { releases } from "./support/releases.ts";

const [AGENT, FIRST, SECOND, AUDITOR] = ["agent", "first", "second", "auditor"].map(
  (name) => `did:web:${name}.example`,
);
const [ACTIVE, SUSPENDED] = [1, 2];
const SENIOR = 2;

describe("what version 1 left, after an upgrade", () => {
  let chain, admin, owner, other, old, registry, implementation, deployed;
  const wait = (days) => chain.networkHelpers.time.increase(days * DAY);
  const upgrade = () => old.upgradeToAndCall(implementation, registry.interface.encodeFunctionData("startVersion"));
  const refused = (call, error) => expect(call).to.be.revertedWithCustomError(registry, error);
  const scoreOf = async () => Number((await registry.getAgent(AGENT)).trustScore);

  async function activeAgent(did, account, score) {
    await old.connect(account).registerAgentBySig([did, `did:key:z${account.address}`, [], account, true], []);
    await old.recordActions([[did, 5000, 0]]);
    await old.updateTrustScore(did, score - 40, "");
  }

  before(async () => {
    chain = await network.create();
    [admin, , owner, other] = await chain.ethers.getSigners();
    old = await deployReleased(admin, releases.find(({ name }) => name === "0.1.0").read("bytecode"), ZeroAddress);
    registry = await chain.ethers.getContractAt("AgentTrustRegistry", old.target);
    implementation = await deployLinked(
      admin,
      readJson(PACKAGE_ROOT, "ignition/artifacts.generated.json"),
      "AgentTrustRegistry",
    );
    deployed = await chain.networkHelpers.takeSnapshot();
  });
  beforeEach(() => deployed.restore());
  after(() => chain.close());

  for (const seed of [1, 2, 3]) {
    (seed === 1 ? it : slowIt)(
      `reads the same at the upgrade after random run ${seed}, but for sanctions and reclaimed operators`,
      async () => {
        const { provider, networkHelpers } = chain;
        const { agentDids } = await randomRun({ provider, registry: old.target, seed, steps: sized(200, 500) });
        const read = () =>
          Promise.all(
            agentDids.map((did) =>
              registry.getAgent(did).then(
                (record) => record.toObject(true),
                () => null,
              ),
            ),
          );
        const [time, written] = [(await networkHelpers.time.latest()) + 100 * DAY, await networkHelpers.takeSnapshot()];
        await networkHelpers.time.increaseTo(time);
        const expected = await read();
        expect(expected.filter((record) => record?.trustScore > 40)).to.have.length.above(2);
        await written.restore();

        await networkHelpers.time.setNextBlockTimestamp(time);
        await old.upgradeToAndCall(implementation, "0x");
        expect(await read()).to.deep.equal(expected);
        await written.restore();

        await networkHelpers.time.setNextBlockTimestamp(time);
        await upgrade();
        for (const record of expected.filter((each) => each !== null)) {
          const [{ holder }, operator] = [
            await registry.getAgentHolding(record.agentDid),
            await registry.getOperatorHolding(record.operatorDid),
          ];
          if (operator.holder !== holder) record.operatorDid = "";
          if (Number(record.state) === SUSPENDED) record.autonomy = 0n;
        }
        expect(await read()).to.deep.equal(expected);
      },
    );
  }

  it("starts the version with a later write if the upgrade did not, and only once", async () => {
    await activeAgent(AGENT, owner, 85);
    await old.upgradeToAndCall(implementation, "0x");
    await expect(registry.connect(owner).decommissionAgent(AGENT)).to.emit(registry, "VersionStarted").withArgs(2);
    await wait(180);
    await expect(registry.connect(other).startVersion()).not.to.emit(registry, "VersionStarted");
    expect(await scoreOf()).to.equal(85);
    await refused(registry.connect(other).initialize(other, ZeroAddress), "InvalidInitialization");
  });

  it("stops a decommissioned score where it was at the upgrade", async () => {
    await activeAgent(AGENT, owner, 85);
    await old.connect(owner).decommissionAgent(AGENT);
    await wait(40);
    await upgrade();
    await wait(100);
    expect(await scoreOf()).to.equal(87);
    await registry.reportComplaint(AGENT, "");
    await wait(100);
    expect(await scoreOf()).to.equal(82);
  });

  for (const [days, level] of [
    [29, 0],
    [31, SENIOR],
  ]) {
    it(`leaves level ${level} to a Senior whose suspension ended ${days} days before`, async () => {
      await activeAgent(AGENT, owner, 100);
      await old.connect(owner).promoteAgent(AGENT, SENIOR);
      for (const state of [SUSPENDED, ACTIVE]) await old.setAgentState(AGENT, state);
      await wait(days);
      await upgrade();
      expect(await registry.isTrusted(AGENT, 0, 1)).to.equal(level > 0);
      await wait(10);
      await registry.recordAction(AGENT, true);
      expect((await registry.getAgent(AGENT)).autonomy).to.equal(level);
    });
  }

  for (const [days, score] of [
    [190, 85],
    [10, 95],
  ]) {
    it(`has ${score} after an expiry on day 185 that no write saw, if upgraded on day ${days}`, async () => {
      await activeAgent(AGENT, owner, 85);
      await old.addValidator(AUDITOR, "Auditor", 0, admin, false);
      await old.attest([AGENT, AUDITOR, 15, (await chain.networkHelpers.time.latest()) + 185 * DAY, ZeroHash]);
      await wait(days);
      await upgrade();
      await wait(200);
      expect(await scoreOf()).to.equal(score);
    });
  }

  describe("reviews", () => {
    const review = (did, score) => registry.connect(other).addAttestation(AGENT, did, score);
    beforeEach(async () => {
      await activeAgent(AGENT, owner, 40);
      for (const did of [FIRST, SECOND]) await activeAgent(did, other, 90);
      await review(FIRST, 5);
    });

    it("stand, and can be replaced, revoked and pruned", async () => {
      await review(SECOND, 3);
      await upgrade();
      await refused(registry.connect(owner).pruneAttestation(AGENT, FIRST), "AttesterStillListed");
      await registry.setAgentState(SECOND, SUSPENDED);
      await registry.pruneAttestation(AGENT, SECOND);
      await review(FIRST, 2);
      expect(await scoreOf()).to.equal(42);
      await registry.connect(other).revokeAttestation(AGENT, FIRST);
      expect(await scoreOf()).to.equal(40);
    });

    it("can be pruned by the curator if their reviewer changed hands before, which only the logs show", async () => {
      await old.connect(other).proposeController(FIRST, admin);
      await old.acceptController(FIRST, "did:web:heir.example");
      await upgrade();
      await review(SECOND, 3);
      await registry.pruneAttestation(AGENT, FIRST);
      await refused(registry.pruneAttestation(AGENT, SECOND), "AttesterStillListed");
      expect(await scoreOf()).to.equal(43);
    });

    it("lose the lower of one controller's two to anyone who asks", async () => {
      await review(SECOND, 3);
      await upgrade();
      await refused(registry.pruneDuplicateReview(AGENT, FIRST, SECOND), "AttesterStillListed");
      await refused(registry.pruneDuplicateReview(AGENT, AUDITOR, FIRST), "NoSuchAttestation");
      await registry.connect(owner).pruneDuplicateReview(AGENT, SECOND, FIRST);
      expect(await scoreOf()).to.equal(45);
    });

    it("can be pruned once their controller gives another", async () => {
      await upgrade();
      await review(SECOND, 3);
      await refused(registry.pruneAttestation(AGENT, SECOND), "AttesterStillListed");
      await registry.pruneAttestation(AGENT, FIRST);
      expect(await scoreOf()).to.equal(43);
    });
  });

  it("keeps the last admin, though version 1 counted none", async () => {
    await old.grantRole(ZeroHash, other);
    await upgrade();
    await refused(registry.renounceRole(ZeroHash, admin), "LastAdmin");
    await registry.connect(other).acceptAdminRole();
    await registry.renounceRole(ZeroHash, admin);
    await refused(registry.connect(other).revokeRole(ZeroHash, other), "LastAdmin");
    await expect(registry.connect(other).grantRole(id("REPORTER_ROLE"), owner)).to.emit(registry, "RoleGranted");
  });

  it("keeps records under odd spellings, and puts no new agent under another's address", async () => {
    const [odd, forged] = ["did:web:%65xample.com.", `did:ethr:${other.address}:${owner.address}`.toLowerCase()];
    await old.connect(owner).registerAgent(odd, forged, []);
    await upgrade();
    await registry.reportComplaint(odd, "");
    expect((await registry.getAgent(odd)).trustScore).to.equal(15);
    await refused(registry.connect(owner).registerAgent(AGENT, forged, []), "NonCanonicalDid");
  });
});
