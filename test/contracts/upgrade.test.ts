import { expect } from "chai";
import { artifacts } from "hardhat";
import { randomRun } from "./random-run.ts";
import { deployNextRegistry } from "./support/next-registry.ts";
import { AUDITOR, listValidators, register } from "./support/agents.ts";
import {
  admin,
  as,
  DAY,
  ethers,
  id,
  networkHelpers,
  nextBlockAt,
  now,
  owner,
  provider,
  refused,
  registry,
  relayer,
  resetChain,
  stranger,
  waitUntil,
} from "./support/chain.ts";

const IMPLEMENTATION_SLOT = BigInt(id("eip1967.proxy.implementation")) - 1n;
const slotValue = async (slot) => BigInt(await ethers.provider.getStorage(registry, slot));
const implementation = async () => ethers.getAddress(ethers.toBeHex(await slotValue(IMPLEMENTATION_SLOT), 20));

describe("the proxy", () => {
  beforeEach(resetChain);

  for (const name of ["AgentTrustRegistry", "Attestations", "Conduct", "Names", "Signatures", "Validators"]) {
    it(`runs ${name}, which fits 24,576 bytes`, async () => {
      const { deployedBytecode } = await artifacts.readArtifact(name);
      expect(deployedBytecode.length / 2 - 1).to.be.within(1, 24_576);
    });
  }

  it("answers to the ERC-165 id of the eight core functions, and to no other of its own", async () => {
    const core = [
      ...["registerAgent", "getAgent", "updateTrustScore", "setAgentState"],
      ...["promoteAgent", "recordAction", "addAttestation", "decommissionAgent"],
    ].reduce((sum, name) => sum ^ BigInt(registry.interface.getFunction(name).selector), 0n);
    const ids = [ethers.toBeHex(core, 4), "0x01ffc9a7", "0x7965db0b", "0xffffffff"];
    expect(await Promise.all(ids.map((each) => registry.supportsInterface(each)))).to.deep.equal([
      true,
      true,
      true,
      false,
    ]);
  });

  it("cannot be initialised again, and nor can its implementation", async () => {
    for (const contract of [registry, registry.attach(await implementation())]) {
      await refused(contract.initialize(stranger, ethers.ZeroAddress), "InvalidInitialization");
    }
  });

  it("refuses to start with no admin, or with the relayer as admin", async () => {
    for (const first of [ethers.ZeroAddress, relayer.address]) {
      const call = registry.interface.encodeFunctionData("initialize", [first, relayer.address]);
      await refused(ethers.deployContract("ERC1967Proxy", [await implementation(), call]), "InvalidAdmin", first);
    }
  });

  it("refuses an upgrade by the relayer, and one to code that could not be upgraded again", async () => {
    await refused(as(relayer).upgradeToAndCall(await implementation(), "0x"), "AccessControlUnauthorizedAccount");
    const wallet = await ethers.deployContract("ContractWallet", [admin]);
    await refused(registry.upgradeToAndCall(wallet, "0x"), "ERC1967InvalidImplementation", wallet);
  });

  it("keeps every record through an upgrade", async () => {
    await listValidators();
    const { agentDids } = await randomRun({ provider, registry: registry.target, seed: "upgrade", steps: 300 });
    const next = await deployNextRegistry();
    const reads = [
      ...agentDids.flatMap((did) => [
        ["getAgent", did],
        ["getAgentHolding", did],
        ["isTrusted", did, 60, 1],
      ]),
      ["getValidator", AUDITOR],
      ["nonces(address)", owner],
      ["hasRole", id("REPORTER_ROLE"), relayer],
      ["eip712Domain"],
    ];
    const readAll = () =>
      Promise.all(reads.map(([name, ...args]) => registry[name](...args).catch((error) => error.data)));
    const time = (await now()) + 20 * DAY;

    const unchanged = await networkHelpers.takeSnapshot();
    await waitUntil(time);
    const expected = await readAll();
    expect(expected.filter((value) => value?.trustScore > 20n)).to.have.length.above(2);
    await unchanged.restore();

    await nextBlockAt(time);
    await registry.upgradeToAndCall(next, next.interface.encodeFunctionData("setRelease", [2]));
    expect([await implementation(), await next.attach(registry.target).release()]).to.deep.equal([next.target, 2n]);
    expect(await readAll()).to.deep.equal(expected);
    await expect(register()).to.emit(registry, "AgentRegistered");
  });
});
