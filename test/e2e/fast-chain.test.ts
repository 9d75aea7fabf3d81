import { expect } from "chai";
import { getAddress } from "viem";
import { generatePrivateKey } from "viem/accounts";
import { Database } from "../../api/core/database/database.ts";
import { developmentAccount } from "../../scripts/chain/development-keys.ts";
import { readArtifact } from "../../scripts/deploy/artifacts.ts";
import { dropEmptyBlocks } from "../../scripts/indexer/rpc-cache.ts";
import { eventually } from "../support/eventually.ts";
import { behind, erring, honest, rpcProxy } from "../support/rpc-proxy.ts";
import { mineBlocks, registerOnChain } from "./support/chain.ts";
import { cleanUp, onCleanUp } from "./support/clean-up.ts";
import { deployForProduction, Part } from "./support/cluster.ts";
import { query, startDatabase } from "./support/database.ts";

const [EARLY, UNDONE, INSTEAD] = ["early", "undone", "instead"].map((name) => `did:web:${name}.example`);
const [OWNER, STRANGER] = ["ab", "cd"].map((byte) => getAddress(`0x${byte.repeat(20)}`));
const PAST_BLOCKS = 2400;

// One deployment's life, with the default settings. Each test goes on from the last.
describe("A chain that makes a block every 200 ms", function () {
  this.timeout(240_000);
  let chain, registry, database, node, provider, parts, api, registerToken;
  const gate = Promise.withResolvers();
  const held = { from: Infinity, open: 0, mostOpen: 0 };

  const rows = (text) => query(database.url, text);
  const status = async () => (await api.get("/v1/erc8004")).body.chains[0];
  const verdict = async (subject) => (await api.get(`/v1/verdict?${subject}`)).body;
  const preflight = async (wallet) => (await api.post("/v1/preflight", { wallet, amountUsd: 0.01 })).body;
  const height = async () => Number(await chain.getBlockNumber());
  const isIndexed = async (did) => (await api.profile(did)).status === 200;

  /** A free plan: ten blocks a call. */
  async function narrow(call, forward) {
    if (call.method !== "eth_getLogs") return forward();
    const { fromBlock, toBlock } = call.params[0];
    if (toBlock - fromBlock >= 10) return erring(-32602, "At most 10 blocks")();
    held.mostOpen = Math.max(held.mostOpen, ++held.open);
    if (Number(fromBlock) >= held.from) await gate.promise;
    return forward().finally(() => held.open--);
  }

  before(async () => {
    database = await startDatabase();
    const deployment = await deployForProduction(database.url);
    ({ chain, registry } = deployment);
    const [account, events] = [developmentAccount(0), readArtifact("Erc8004Events")];
    const mined = async (sending) => chain.waitForTransactionReceipt({ hash: await sending });
    const { contractAddress: address } = await mined(chain.deployContract({ ...events, account }));
    registerToken = (token) =>
      mined(
        chain.writeContract({ address, abi: events.abi, functionName: "register", args: [token, "", OWNER], account }),
      );
    await registerToken(0);
    await registerOnChain(chain, registry, EARLY);
    for (let made = 0; made < PAST_BLOCKS; made += 200) await chain.request({ method: "anvil_mine", params: [200] });
    await deployment.makeBlocksEvery(200);

    [node, provider] = [await rpcProxy(honest, deployment.route.url), await rpcProxy(narrow, deployment.route.url)];
    onCleanUp(() => [node, provider].forEach((proxy) => proxy.close()));
    held.from = 1200;
    const settings = {
      ...deployment.settings,
      ...{ CONFIRMATIONS: "", POLL_INTERVAL_MS: "", RPC_REQUESTS_PER_SECOND: "200" },
      RPC_URL: node.rpcUrl,
      ERC8004_CHAINS: `fast=${provider.rpcUrl} id=424242 identity=${address}`,
      VERDICT_SIGNER_KEY: generatePrivateKey(),
    };
    parts = await Promise.all(["api", "indexer"].map((role) => Part.start(role, settings)));
    api = parts[0].api;
    await api.ready();
    parts.push(await Part.start("worker", settings));
  });
  after(cleanUp);

  it("has blocks that share their timestamps, and an indexer that says what it will cost", async () => {
    const last = await chain.getBlockNumber();
    const blocks = await Promise.all([0n, 1n, 2n, 3n, 4n].map((back) => chain.getBlock({ blockNumber: last - back })));
    expect(new Set(blocks.map(({ timestamp }) => timestamp)).size).to.be.below(4);
    await parts[1].command.printed(/makes a block every \d+ ms, so its index takes [\d,]+ to [\d,]+ calls a day/);
  });

  it("says what a first reading will cost, and holds up only the sellers that it has agents of", async () => {
    await eventually(() => held.open > 1);
    const { blocksPerCall, callsLeft, lagBlocks, firstReading } = await status();
    expect([blocksPerCall, callsLeft, firstReading]).to.deep.equal([10, Math.ceil(lagBlocks / 10), true]);
    await parts[2].command.printed(/fast: [\d.]+% read, .* and [\d,]+ calls left/);

    const payment = (await api.post("/v1/payments", { wallet: STRANGER, amountUsd: 0.01 })).body;
    const answers = [payment, await preflight(STRANGER), await verdict(`wallet=${STRANGER}`)];
    const params = { name: "check_agent", arguments: { wallet: STRANGER } };
    const { body: tool } = await api.post("/mcp", { jsonrpc: "2.0", id: 1, method: "tools/call", params });
    for (const { warnings } of [...answers, tool.result.structuredContent])
      expect(warnings.join()).to.include("The chain fast is still being read");
    expect([payment.decision, answers[1].stale, answers[2].stale]).to.deep.equal(["allow", false, false]);
    expect(answers[1].reason).not.to.include("stale");

    expect((await verdict(`wallet=${STRANGER}&sign=true&chainId=1`)).code).to.equal("index_stale");
    expect(await verdict(`wallet=${OWNER}`)).to.include({ stale: true });
    expect(await preflight(OWNER)).to.include({ decision: "review", stale: true });
    expect((await api.post("/v1/payments", { wallet: OWNER, amountUsd: 0.01 })).body.decision).to.equal("review");
  });

  it("reads a provider that allows ten blocks a range with about one call for each", async () => {
    gate.resolve();
    await eventually(async () => (await status()).stale === false);
    const ranges = (await status()).block / 10;
    expect(provider.calls.length / ranges).to.be.within(1, 1.35);
    expect(await verdict(`wallet=${STRANGER}`)).not.to.have.property("warnings");
  });

  it("waits for confirmations in time, and not for twelve blocks", async () => {
    const { blockNumber } = await registerToken(1);
    await eventually(async () => (await status()).block >= blockNumber);
    expect((await height()) - Number(blockNumber)).to.be.above(70);
    expect((await status()).confirmations).to.be.within(70, 140);
    const [{ block_number: followed }] = await rows("select block_number from app.followed_chain");
    expect((await height()) - followed).to.be.above(70);
  });

  it("asks for the logs of no empty block", async () => {
    node.calls = [];
    await eventually(() => node.calls.length > 30);
    expect(node.calls.filter(({ method }) => method === "eth_getLogs")).to.deep.equal([]);
  });

  it("mends a reorg that is deeper than Ponder follows, and fetches only what it undid", async () => {
    const [id, fork] = [await chain.snapshot(), await height()];
    await registerOnChain(chain, registry, UNDONE);
    await eventually(() => isIndexed(UNDONE));
    await eventually(async () => (await rows("select max(number) from ponder_sync.blocks"))[0].max > fork + 10);
    const reached = await height();
    await chain.revert({ id });
    node.calls = [];
    await registerOnChain(chain, registry, INSTEAD);
    await mineBlocks(chain, reached - fork);

    await parts[1].command.printed(/A reorg has undone blocks that the index took as final/);
    await eventually(() => isIndexed(INSTEAD));
    expect([await isIndexed(EARLY), await isIndexed(UNDONE)]).to.deep.equal([true, false]);
    const ranges = node.calls.filter(({ method, params }) => method === "eth_getLogs" && params[0].fromBlock);
    expect(Math.min(...ranges.map(({ params }) => Number(params[0].fromBlock)))).to.be.within(fork - 130, fork + 1);
  });

  it("finds a node that has frozen, signs nothing then, and goes on when it thaws", async () => {
    const [ours, token] = [`agentId=${EARLY}`, "agentId=erc8004:424242:0"];
    const staleness = async () => [(await verdict(ours)).stale, (await verdict(token)).stale];
    await eventually(async () => expect(await staleness()).to.deep.equal([false, false]));
    node.intercept = provider.intercept = behind(await height());
    await eventually(async () => expect(await staleness()).to.deep.equal([true, true]));
    expect((await verdict(`${ours}&sign=true&chainId=1`)).code).to.equal("index_stale");
    expect((await status()).problem).to.include("stuck at block");
    // Now that the chain has once been read, any wallet may have news there.
    expect(await preflight(STRANGER)).to.include({ stale: true });

    node.intercept = provider.intercept = honest;
    await eventually(async () => expect(await staleness()).to.deep.equal([false, false]));
  });

  it("keeps no empty block for more than an hour", async () => {
    const newest = "(select max(number) from ponder_sync.blocks)";
    await rows(`update ponder_sync.blocks set timestamp = timestamp - 7200 where number < ${newest} - 20`);
    const old = `select count(*)::int, count(*) filter (where number in (select block_number from ponder_sync.logs))::int as used
      from ponder_sync.blocks where timestamp < extract(epoch from now()) - 3600`;
    const [before] = await rows(old);
    const own = new Database(database.url, console);
    await dropEmptyBlocks(own.db, 424_242).finally(() => own.close());
    expect(before.count).to.be.above(before.used);
    expect(await rows(old)).to.deep.equal([{ count: before.used, used: before.used }]);
  });
});
