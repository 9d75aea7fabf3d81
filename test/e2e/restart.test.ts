import { cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { cleanUp, temporaryFolder } from "./support/clean-up.ts";
import { allGone, killAtOnce, signal } from "./support/command.ts";
import { eventually } from "../support/eventually.ts";
import { startStack } from "./support/stack.ts";

const [A, B, C] = ["a", "b", "c"].map((name) => `did:web:${name}.example`);
const DAY = 86_400;

// One folder's life. Each test goes on from the last.
describe("Starting again in the same folder", () => {
  let stack, chainFolder, backup, accountKey, write, genesis;

  const startAgain = async (settings = {}) => (stack = await startStack({ DATA_DIR: stack.dataDir, ...settings }));
  const genesisHash = async () => (await stack.chain.getBlock({ blockNumber: 0n })).hash;
  const savedChain = () => JSON.parse(readFileSync(join(chainFolder, "state.json"), "utf8"));
  const expectAccountUntouched = async () => {
    const { status, body } = await stack.api.as(accountKey).get(`/v1/writes/${write.id}`);
    expect([status, body.write.transactionHash]).to.deep.equal([200, write.transactionHash]);
  };

  before(async () => {
    stack = await startStack();
    chainFolder = join(stack.dataDir, "chain");
    backup = join(temporaryFolder(), "chain");
    accountKey = await stack.api.newAccount();
    write = await stack.api.as(accountKey).register(A);
    genesis = await genesisHash();
  });
  after(cleanUp);

  it("keeps everything after Ctrl-C, and the chain's time does not go back", async () => {
    await stack.chain.increaseTime({ seconds: 40 * DAY });
    await stack.chain.mine({ blocks: 1 });
    await stack.api.ready();
    const [{ info }, profile, lastBlock] = [stack, await stack.api.profile(A), await stack.chain.getBlock()];
    expect(profile.body.stats.daysSinceRegistration).to.equal(40);

    const processes = stack.command.processes();
    await stack.command.stop();
    await allGone(processes);
    expect(existsSync(join(stack.dataDir, "local.json"))).to.equal(false);
    cpSync(chainFolder, backup, { recursive: true });
    await startAgain();

    expect(stack.command.output).not.to.match(/Deploying|rebuilt/);
    expect(stack.info).to.include({ registry: info.registry, adminKey: info.adminKey });
    const { indexedBlock, ...facts } = profile.body;
    expect((await stack.api.profile(A)).body).to.deep.include(facts);
    await expectAccountUntouched();
    await stack.api.as(accountKey).register(B);
    expect((await stack.chain.getBlock()).timestamp > lastBlock.timestamp).to.equal(true);
  });

  it("keeps everything saved when every process is killed, and takes a new relayer key", async () => {
    const height = Number(await stack.chain.getBlockNumber());
    await eventually(() => expect(savedChain().best_block_number).to.equal(height));
    killAtOnce(stack.command.processes());
    const relayerKey = generatePrivateKey();
    await startAgain({ RELAYER_PRIVATE_KEY: relayerKey });

    expect(stack.command.output).not.to.match(/Deploying|rebuilt/);
    expect(await stack.api.agents()).to.deep.equal([A, B]);
    await expectAccountUntouched();
    const { status, body } = await stack.api.post("/v1/trust-registry/actions", {
      actions: [{ agentDid: A, success: true }],
    });
    expect(status).to.be.oneOf([200, 202]);
    const { transactionHash: hash } = await stack.api.indexed(body.write);
    expect((await stack.chain.getTransaction({ hash })).from).to.equal(privateKeyToAddress(relayerKey).toLowerCase());
  });

  it("has had one genesis block all along", async () => {
    expect(await genesisHash()).to.equal(genesis);
    const processes = stack.command.processes();
    signal(stack.command.pid, "SIGTERM");
    await allGone(processes);
    // Were there more, Anvil would serve any of them.
    expect(savedChain().blocks.filter(({ header }) => Number(header.number) === 0)).to.have.length(1);
  });

  it("rebuilds the index for a chain that is behind it, and says so", async () => {
    rmSync(chainFolder, { recursive: true });
    cpSync(backup, chainFolder, { recursive: true });
    await startAgain();

    expect(stack.command.output).to.match(/The chain is behind.*the index is being rebuilt/);
    expect((await stack.api.profile(A)).body.stats.totalActions).to.equal(0);
    await expectAccountUntouched();
  });

  it("shows only the new chain once the old one is deleted, and keeps the accounts", async () => {
    await stack.command.stop();
    rmSync(chainFolder, { recursive: true });
    await startAgain();

    expect(stack.command.output).to.match(/The chain is not the one that was indexed.*the index is being rebuilt/);
    expect(await genesisHash()).not.to.equal(genesis);
    await stack.api.as(accountKey).register(C);
    expect(await stack.api.agents()).to.deep.equal([C]);
    await expectAccountUntouched();
  });
});
