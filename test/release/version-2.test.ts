import { expect } from "chai";
import { ZeroAddress, ZeroHash } from "ethers";
import { network } from "hardhat";
import { createWalletClient, custom } from "viem";
import { PACKAGE_ROOT } from "../../scripts/process/package-root.ts";
import { authorizationArg, signAttestation } from "../../sdk/src/index.ts";
import { randomRun } from "../contracts/random-run.ts";
import { sized, slowIt } from "../support/slow.ts";
import { DAY } from "./support/chain-history.ts";
import { readJson } from "./support/checkout.ts";
import { deployLinked, deployReleased } from "./support/released-registry.ts";
import { releases } from "./support/releases.ts";

const [AGENT, PEER, AUDITOR, RATER] = ["agent", "peer", "auditor", "rater"].map((name) => `did:web:${name}.example`);
const [ACTIVE, SUSPENDED] = [1, 2];

describe("what version 2 left, after an upgrade", () => {
  let chain, admin, owner, other, old, registry, implementation, deployed;
  const upgrade = () => old.upgradeToAndCall(implementation, registry.interface.encodeFunctionData("startVersion"));
  const refused = (call, error) => expect(call).to.be.revertedWithCustomError(registry, error);
  const scoreOf = async () => Number((await registry.getAgent(AGENT)).trustScore);

  async function activeAgent(did, account, score = 20) {
    await old.connect(account).registerAgentBySig([did, `did:key:z${account.address}`, [], account, true], []);
    await old.updateTrustScore(did, score - 20, "");
  }
  async function listValidators() {
    await old.addValidator(AUDITOR, "Auditor", 0, other, false);
    await old.addValidator(RATER, "Rater", 3, other, false);
  }

  before(async () => {
    chain = await network.create();
    [admin, , owner, other] = await chain.ethers.getSigners();
    old = await deployReleased(admin, releases.find(({ name }) => name === "0.2.0").read("bytecode"), ZeroAddress);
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

  for (const seed of [1, 2, 3])
    (seed === 1 ? it : slowIt)(`reads the same after random run ${seed}, at the upgrade and a year on`, async () => {
      const { provider, networkHelpers, ethers } = chain;
      const { agentDids } = await randomRun({ provider, registry: old.target, seed, steps: sized(200, 500) });
      const [time, written] = [(await networkHelpers.time.latest()) + DAY, await networkHelpers.takeSnapshot()];
      const accounts = await ethers.getSigners();
      async function read(days) {
        await networkHelpers.time.increaseTo(time + days * DAY);
        const records = agentDids.map((did) =>
          registry.getAgent(did).then(
            (record) => record.toObject(true),
            () => null,
          ),
        );
        return Promise.all([...records, ...accounts.map((account) => registry["nonces(address,uint192)"](account, 1))]);
      }
      const expected = [await read(0), await read(365)];
      expect(expected[0].filter((record) => record?.trustScore > 40)).to.have.length.above(2);
      await written.restore();
      await expect(upgrade()).to.emit(registry, "VersionStarted").withArgs(3);
      expect([await read(0), await read(365)]).to.deep.equal(expected);
    });

  it("keeps a penalty that left a surplus, and the reviews that stand", async () => {
    await listValidators();
    await activeAgent(PEER, admin, 90);
    await activeAgent(AGENT, owner, 100);
    await old.connect(other).addAttestation(AGENT, AUDITOR, 15);
    await old.addAttestation(AGENT, PEER, 2);
    await old.reportScopeViolation(AGENT, "");
    await upgrade();
    expect((await registry.getAttestation(AGENT, PEER)).toArray()).to.deep.equal([true, 3n, 2n, 0n]);
    await refused(registry.pruneAttestation(AGENT, PEER), "AttesterStillListed");
    for (const [score, total] of [
      [5, 88],
      [2, 85],
    ]) {
      await registry.addAttestation(AGENT, PEER, score);
      expect(await scoreOf()).to.equal(total);
    }
    await registry.revokeAttestation(AGENT, PEER);
    expect([await scoreOf(), (await registry.getAttestation(AGENT, PEER)).stands]).to.deep.equal([85, false]);
  });

  it("takes the signatures that were handed out, and none that was voided", async () => {
    await listValidators();
    await activeAgent(AGENT, owner);
    const wallet = createWalletClient({ account: other.address, transport: custom(chain.provider) });
    async function signed(validatorDid, nonceKey) {
      const call = { registry: old.target, agentDid: AGENT, validatorDid, score: 9, nonceKey };
      const authorization = authorizationArg(await signAttestation(wallet, call));
      return () => registry.attestBySig([AGENT, validatorDid, 9, 0, ZeroHash], authorization);
    }
    const voided = await signed(AUDITOR, 1n);
    for (const score of [5, 4]) await old.connect(other).addAttestation(AGENT, AUDITOR, score);
    const [good, overtaken] = [await signed(AUDITOR, 0n), await signed(RATER, 2n)];
    await upgrade();
    await registry.connect(other).addAttestation(AGENT, RATER, 5);
    for (const relay of [voided, overtaken]) await refused(relay(), "InvalidAccountNonce");
    await good();
    expect(await scoreOf()).to.equal(29);
  });

  it("lets anyone prune what a validator attested before it became the controller", async () => {
    await listValidators();
    await activeAgent(AGENT, owner);
    for (const did of [AUDITOR, RATER]) await old.connect(other).addAttestation(AGENT, did, 10);
    await old.connect(owner).proposeController(AGENT, other);
    await old.connect(other).acceptController(AGENT, "did:web:heir.example");
    await upgrade();
    for (const did of [AUDITOR, RATER]) await registry.connect(owner).pruneAttestation(AGENT, did);
    expect(await scoreOf()).to.equal(20);
  });

  it("shares a wallet's bar when anyone asks, or the wallet registers another DID", async () => {
    const spelt = (start, { address }) => `did:${start}:${address.toLowerCase()}`;
    for (const [start, account] of [
      ["ethr", owner],
      ["pkh:eip155:1", other],
    ]) {
      await activeAgent(spelt(start, account), account);
      await old.setAgentState(spelt(start, account), SUSPENDED);
    }
    await upgrade();
    for (const account of [owner, other]) await activeAgent(spelt("ethr:mainnet", account), account);
    const trusted = () =>
      Promise.all([owner, other].map((account) => registry.isTrusted(spelt("ethr:mainnet", account), 0, 0)));
    expect(await trusted()).to.deep.equal([false, true]);
    for (let calls = 0; calls < 2; calls++) await registry.connect(owner).shareBar(spelt("pkh:eip155:1", other));
    expect(await trusted()).to.deep.equal([false, false]);
    await registry.setAgentState(spelt("pkh:eip155:1", other), ACTIVE);
    expect(await trusted()).to.deep.equal([false, true]);
  });

  it("counts no admin that has not accepted, and keeps a record under a look-alike", async () => {
    const lookAlike = `did:ethr:${other.address.slice(2).toLowerCase()}`;
    await activeAgent(lookAlike, owner);
    await old.grantRole(ZeroHash, "0x00000000000000000000000000000000000000bb");
    await upgrade();
    await refused(registry.renounceRole(ZeroHash, admin), "LastAdmin");
    await registry.reportComplaint(lookAlike, "");
    expect((await registry.getAgent(lookAlike)).trustScore).to.equal(15);
  });
});
