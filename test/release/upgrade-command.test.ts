import { execFile } from "node:child_process";
import { cpSync, existsSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect } from "chai";
import { Contract, JsonRpcProvider, parseEther, Wallet, ZeroAddress } from "ethers";
import { developmentKey } from "../../scripts/chain/development-keys.ts";
import { compiledContract } from "../../scripts/generate/compiled.ts";
import { compiledVersion } from "../../scripts/generate/version.ts";
import { Lifetime } from "../../scripts/process/lifetime.ts";
import { PACKAGE_ROOT } from "../../scripts/process/package-root.ts";
import { envWithoutSettings, readSettings } from "../../scripts/settings/settings.ts";
import { slowIt } from "../support/slow.ts";
import { importFile, readJson } from "./support/checkout.ts";
import { deployLinked, deployReleased } from "./support/released-registry.ts";
import { edited, releases } from "./support/releases.ts";
import { newFolder, startChain } from "./support/servers.ts";

const run = promisify(execFile);
const AGENT = "did:web:agent.example";

describe("the upgrade command, in the package of a later release", () => {
  const lifetime = new Lifetime();
  const [release] = releases;
  let root, artifacts, version, upgradeRegistry, summaryOf, rpcUrl, provider, admin, registry;

  const publish = (name, content) =>
    writeFileSync(join(root, `ignition/${name}.generated.json`), JSON.stringify(content));
  const upgrade = (more = {}) =>
    upgradeRegistry(readSettings({ RPC_URL: rpcUrl, REGISTRY_ADDRESS: registry.target, ...more }));
  const runsNext = ({ target, runner } = registry) =>
    new Contract(target, artifacts.AgentTrustRegistry.abi, runner).release().then(
      () => true,
      () => false,
    );

  async function connect(override?) {
    const url = await startChain(lifetime, override);
    const node = new JsonRpcProvider(url, undefined, { cacheTimeout: -1, batchMaxCount: 1 });
    lifetime.onStop(() => node.destroy());
    return [url, node, await node.getSigner(0)];
  }

  /** Fails unless the command gives this cause, with no transaction sent. */
  async function refused(cause: RegExp, more?) {
    const block = await provider.getBlockNumber();
    const error = await upgrade(more).catch((error) => error);
    expect(error.message).to.match(cause);
    expect([error.constructor.name, await provider.getBlockNumber()]).to.deep.equal(["SetupError", block]);
  }

  before(async () => {
    root = newFolder(lifetime);
    const { stdout } = await run("npm", ["pack", "--offline", "--dry-run", "--json"], { cwd: PACKAGE_ROOT });
    for (const { path } of JSON.parse(stdout)[0].files) cpSync(join(PACKAGE_ROOT, path), join(root, path));
    symlinkSync(join(PACKAGE_ROOT, "node_modules"), join(root, "node_modules"));
    artifacts = readJson(root, "ignition/artifacts.generated.json");
    artifacts.AgentTrustRegistry = compiledContract(PACKAGE_ROOT, "NextRegistry");
    publish("artifacts", artifacts);
    version = compiledVersion(PACKAGE_ROOT, "NextRegistry");
    ({ upgradeRegistry, summaryOf } = await importFile(root, "scripts/upgrade/command.ts"));
    [rpcUrl, provider, admin] = await connect();
  });
  beforeEach(async () => {
    publish("version", version);
    registry = await deployReleased(admin, release.read("bytecode"), ZeroAddress);
  });
  after(() => lifetime.close());

  it("upgrades a release, and then has nothing to do", async () => {
    await registry.registerAgent(AGENT, "did:web:operator.example", ["search"]);
    const done = await upgrade();
    expect(done).to.include({ status: "upgraded", from: release.name });
    expect(summaryOf(done)).to.include(done.transactionHash);
    expect([await runsNext(), ...(await registry.getAgent(AGENT)).capabilities]).to.deep.equal([true, "search"]);

    const block = await provider.getBlockNumber();
    expect(await upgrade()).to.include({ status: "current", implementation: done.implementation });
    expect(await provider.getBlockNumber()).to.equal(block);
  });

  slowIt("prints the call for an admin that is not the deployer, and the same one when it is run again", async () => {
    const [url, , multisig] = await connect({ chainId: 4242 });
    const theirs = await deployReleased(multisig, release.read("bytecode"), ZeroAddress);
    const deployer = Wallet.createRandom();
    await multisig.sendTransaction({ to: deployer.address, value: parseEther("1") });
    const cwd = newFolder(lifetime);
    const settings = { RPC_URL: url, REGISTRY_ADDRESS: theirs.target, DEPLOYER_PRIVATE_KEY: deployer.privateKey };
    const command = async (...flags) => {
      const env = { ...envWithoutSettings(), ...settings };
      return (await run(process.execPath, [join(root, "scripts/bin.js"), "upgrade", ...flags], { cwd, env })).stdout;
    };

    const [, to, data] = /To +(\w+)\n.*\n +Data +(\w+)/.exec(await command());
    expect(JSON.parse(await command("--json"))).to.deep.include({ status: "prepared", call: { to, data } });
    expect([existsSync(join(root, "artifacts")), await runsNext(theirs)]).to.deep.equal([false, false]);
    expect(readdirSync(join(cwd, "ignition/deployments")).join()).to.match(/^chain-4242-upgrade-\w{8}$/);
    await multisig.sendTransaction({ to, data });
    expect(await runsNext(theirs)).to.equal(true);
  });

  it("refuses a layout that would misread the records", () => {
    const namespace = "erc7201:agent-trust-registry.storage.Registry";
    publish(
      "version",
      edited(version, ({ layout }) => layout.namespaces[namespace].shift()),
    );
    return refused(new RegExp(`cannot keep the storage of release ${release.name}.*Deleted \`paused\``));
  });

  it("refuses a layout that was written for other code", () => {
    publish("version", readJson(PACKAGE_ROOT, "ignition/version.generated.json"));
    return refused(/npm run generate/);
  });

  it("refuses a release's code that is linked to another library", async () => {
    const mixed = release.read("bytecode");
    mixed.Names = mixed.Validators;
    await registry.upgradeToAndCall(await deployLinked(admin, mixed, "AgentTrustRegistry"), "0x");
    await refused(/no release that this package knows \(.*0\.1\.0\), so its storage layout is unknown/);
  });

  it("refuses an address that is missing or no proxy, and a deployer with no funds", async () => {
    await refused(/^REGISTRY_ADDRESS: Not set/, { REGISTRY_ADDRESS: "" });
    await refused(/^REGISTRY_ADDRESS: There is no proxy/, { REGISTRY_ADDRESS: admin.address });
    await refused(/^DEPLOYER_PRIVATE_KEY: .* too little funds/, { DEPLOYER_PRIVATE_KEY: developmentKey(25) });
  });
});
