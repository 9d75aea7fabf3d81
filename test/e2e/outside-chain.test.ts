import { expect } from "chai";
import { deployedSettings, mineBlocks, registerOnChain, startHardhatNode } from "./support/chain.ts";
import { cleanUp } from "./support/clean-up.ts";
import { npmRun } from "./support/command.ts";
import { eventually } from "../support/eventually.ts";
import { startNarrowProvider } from "./support/servers.ts";
import { startStack } from "./support/stack.ts";

const [A, B, C, D] = ["a", "b", "c", "d"].map((name) => `did:web:${name}.example`);
/** Narrower than the first range that Ponder would ask for by itself. */
const LOG_RANGE = 20;

describe("npm start on hardhat node, through a provider that refuses wide log ranges", () => {
  let node, registry, provider, stack, accountKey;

  const deployTo = async ({ rpcUrl }) => deployedSettings(await npmRun("deploy", { RPC_URL: rpcUrl }).succeeded());
  const expectAgents = (dids) => eventually(async () => expect(await stack.api.agents()).to.deep.equal(dids));

  before(async () => {
    node = await startHardhatNode();
    const deployment = await deployTo(node);
    registry = deployment.REGISTRY_ADDRESS;
    await registerOnChain(node.chain, registry, A);
    await mineBlocks(node.chain, 25);
    await registerOnChain(node.chain, registry, B);
    await mineBlocks(node.chain, 100);
    // Nothing in this refusal tells Ponder to ask for less.
    provider = await startNarrowProvider(node.rpcUrl, LOG_RANGE, "Upgrade your plan");
    stack = await startStack({ ...deployment, RPC_URL: provider.rpcUrl, RPC_LOG_RANGE: String(LOG_RANGE) });
    accountKey = await stack.api.newAccount();
  });
  after(cleanUp);

  it("starts no chain of its own", () => {
    expect(stack.info).to.include({ rpcUrl: provider.rpcUrl, registry });
    expect(stack.command.processes().filter(({ command }) => command.includes("bin/anvil"))).to.deep.equal([]);
  });

  it("finds agents registered 100 blocks before it started, on an idle chain", async () => {
    expect(await stack.api.agents()).to.deep.equal([A, B]);
  });

  it("keeps within RPC_LOG_RANGE", () => {
    expect(provider.served).to.be.above(1);
    expect(provider.refused).to.equal(0);
  });

  it("answers a write with 501, as it has no relayer key", async () => {
    const { status, body } = await stack.api.offer(C);
    expect([status, body.code]).to.deep.equal([501, "relayer_not_configured"]);
  });

  it("follows a chain that goes back further than a reorg can, and says so", async () => {
    const id = await node.chain.snapshot();
    await registerOnChain(node.chain, registry, C);
    await mineBlocks(node.chain, 62);
    await stack.api.ready();
    expect(await stack.api.agents()).to.deep.equal([A, B, C]);

    await node.chain.revert({ id });
    await stack.command.printed(/The chain (has gone back|is behind).*the index is being rebuilt/);
    await stack.api.ready();
    expect(await stack.api.agents()).to.deep.equal([A, B]);
  });

  it("follows a chain that is replaced while it runs, says so and keeps the accounts", async () => {
    await node.command.stop();
    expect((await stack.api.get("/ready")).status).to.equal(503);
    node = await startHardhatNode();
    provider.target = node.rpcUrl;
    expect((await deployTo(node)).REGISTRY_ADDRESS).to.equal(registry);
    await registerOnChain(node.chain, registry, D);

    await stack.command.printed(/The chain is not the one that was indexed.*the index is being rebuilt/);
    await expectAgents([D]);
    expect((await stack.api.as(accountKey).offer(C)).status).to.equal(501);
    expect((await stack.api.as("no-such-key").offer(C)).status).to.equal(401);
  });
});
