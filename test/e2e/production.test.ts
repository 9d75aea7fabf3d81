import { rmSync, writeFileSync } from "node:fs";
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { expect } from "chai";
import { parseEther, zeroHash } from "viem";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { developmentKey } from "../../scripts/chain/development-keys.ts";
import { PACKAGE_ROOT } from "../../scripts/process/package-root.ts";
import { agentTrustRegistryAbi as abi } from "../../sdk/src/index.ts";
import { Api } from "./support/api.ts";
import { deployedSettings, mineBlocks, registerOnChain, startAnvil } from "./support/chain.ts";
import { cleanUp, onCleanUp, temporaryFolder } from "./support/clean-up.ts";
import { allGone, cliIn, npmRun, signal } from "./support/command.ts";
import { query, startDatabase } from "./support/database.ts";
import { freePort, occupy, startNarrowProvider } from "./support/servers.ts";
import { launchStack, newDataDir } from "./support/stack.ts";

const CHAIN_ID = 424_242;
const IMPLEMENTATION_SLOT = "0x360894a13ba1a3210667c828492db98dca3e2076cc3735a920a3ca505d382bbc";
const [A, B, C] = ["a", "b", "c"].map((name) => `did:web:${name}.example`);

// One deployment's life. Each test goes on from the last.
describe("A chain that is not for development, with each part on its own", () => {
  const [adminKey, relayerKey] = [generatePrivateKey(), generatePrivateKey()];
  const [admin, relayer] = [adminKey, relayerKey].map(privateKeyToAddress);
  const parts = [];
  let node, folder, registry, settings, api;

  const deploy = (changes = {}) =>
    cliIn(folder, "deploy", {
      RPC_URL: node.rpcUrl,
      DEPLOYER_PRIVATE_KEY: adminKey,
      RELAYER_ADDRESS: relayer,
      ...changes,
    });
  const startPart = (name, changes = {}) => parts[parts.push(npmRun(name, { ...settings, ...changes })) - 1];

  before(async () => {
    folder = temporaryFolder();
    node = await startAnvil(CHAIN_ID);
    settings = {
      RPC_URL: node.rpcUrl,
      DATABASE_URL: (await startDatabase()).url,
      DATA_DIR: newDataDir(),
      RELAYER_PRIVATE_KEY: relayerKey,
      ADMIN_API_KEY: "the-admin-key",
      POLL_INTERVAL_MS: "100",
      PORT: "0",
    };
  });
  after(cleanUp);

  it("deploys with no development key, and with no account short of funds", async () => {
    await node.chain.setBalance({ address: admin, value: 1000n });
    const [known, poor] = [deploy({ DEPLOYER_PRIVATE_KEY: developmentKey(0) }), deploy()];
    expect(await known.refusal()).to.match(/^DEPLOYER_PRIVATE_KEY: This is a well-known development account/);
    expect(await poor.refusal()).to.match(/^DEPLOYER_PRIVATE_KEY: .* has too little funds/);
    expect(await node.chain.getBlockNumber()).to.equal(0n);
  });

  it("deploys once, and gives the relayer its roles but not the admin's", async () => {
    for (const address of [admin, relayer]) await node.chain.setBalance({ address, value: parseEther("10") });
    const deployment = deployedSettings(await deploy().succeeded());
    Object.assign(settings, deployment);
    registry = deployment.REGISTRY_ADDRESS;

    const read = (functionName, ...args) => node.chain.readContract({ address: registry, abi, functionName, args });
    expect(await read("hasRole", zeroHash, admin)).to.equal(true);
    expect(await read("hasRole", zeroHash, relayer)).to.equal(false);
    expect(await read("hasRole", await read("REPORTER_ROLE"), relayer)).to.equal(true);

    const otherNode = await startAnvil(CHAIN_ID);
    await otherNode.chain.setBalance({ address: admin, value: parseEther("10") });
    expect(deployedSettings(await deploy().succeeded())).to.deep.equal(deployment);
    expect(await deploy({ RPC_URL: otherNode.rpcUrl }).refusal()).to.match(
      /a deployment that this chain does not have/,
    );
  });

  it("refuses settings that do not fit the chain or the database", async () => {
    await query(settings.DATABASE_URL, "create user guest password 'guest'");
    const asGuest = settings.DATABASE_URL.replace(/\/\/.*@/, "//guest:guest@");
    const cases = [
      [{ RELAYER_PRIVATE_KEY: developmentKey(1) }, /^RELAYER_PRIVATE_KEY: This is a well-known development account/],
      [{ RELAYER_PRIVATE_KEY: adminKey }, /^RELAYER_PRIVATE_KEY: .* is the registry's admin/],
      [{ REGISTRY_ADDRESS: admin }, /^REGISTRY_ADDRESS: There is no registry/],
      [{ DATABASE_URL: asGuest }, /^DATABASE_URL: guest may not create schemas/],
    ];
    const lines = await Promise.all(cases.map(([changes]) => launchStack({ ...settings, ...changes }).refusal()));
    for (const [index, [, line]] of cases.entries()) expect(lines[index]).to.match(line);
  });

  it("serves the API alone, which is not ready without an index", async () => {
    const [, url] = await startPart("api", { WRITE_WAIT_MS: "500" }).printed(/"url":"([^"]+)"/);
    api = new Api(url, settings.ADMIN_API_KEY);
    expect((await api.get("/health/db")).status).to.equal(200);
    expect((await api.get("/ready")).body).to.include({ status: 503, code: "index_not_ready" });
  });

  it("runs the indexer alone, with no gap though the provider refuses wide ranges", async () => {
    await registerOnChain(node.chain, registry, A);
    await mineBlocks(node.chain, 100);
    const provider = await startNarrowProvider(node.rpcUrl, 20, "query exceeds max block range 20");
    const busy = npmRun("indexer", { ...settings, INDEXER_PORT: String(await occupy()) });
    startPart("indexer", { RPC_URL: provider.rpcUrl, INDEXER_PORT: String(await freePort()) });

    expect(await busy.refusal()).to.match(/^INDEXER_PORT: \d+ is already in use/);
    await api.ready();
    expect(await api.agents()).to.deep.equal([A]);
    expect(provider.refused).to.be.above(0);
  });

  it("holds a write until a worker runs", async () => {
    const { status, body } = await api.offer(B);
    expect([status, body.write.status]).to.deep.equal([202, "queued"]);

    startPart("worker");
    await api.indexed(body.write);
    expect(await api.agents()).to.deep.equal([A, B]);
  });

  it("upgrades through Ignition while the parts run, and keeps the records", async () => {
    const implementation = () => node.chain.getStorageAt({ address: registry, slot: IMPLEMENTATION_SLOT });
    const [before, parameters, id] = [await implementation(), join(folder, "upgrade.json"), `test-${randomUUID()}`];
    writeFileSync(parameters, JSON.stringify({ Upgrade: { registry } }));
    onCleanUp(() => rmSync(join(PACKAGE_ROOT, "ignition/deployments", id), { recursive: true, force: true }));

    const args = [
      "ignition",
      "deploy",
      "ignition/modules/Upgrade.ts",
      "--network",
      "target",
      "--deployment-id",
      id,
      "--parameters",
      parameters,
    ];
    const env = { RPC_URL: node.rpcUrl, DEPLOYER_PRIVATE_KEY: adminKey, HARDHAT_IGNITION_CONFIRM_DEPLOYMENT: "true" };
    await npmRun("hardhat", env, args).succeeded();

    expect(await implementation()).not.to.equal(before);
    await api.register(C);
    expect(await api.agents()).to.deep.equal([A, B, C]);
  });

  it("stops each part at SIGTERM, with no process left", async () => {
    expect(parts.filter(({ hasEnded }) => hasEnded)).to.deep.equal([]);
    const processes = parts.flatMap((part) => part.processes());
    for (const { pid } of parts) signal(pid, "SIGTERM");
    await allGone(processes);
  });
});
