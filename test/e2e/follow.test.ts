import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { privateKeyToAccount, generatePrivateKey } from "viem/accounts";
import { developmentAccount } from "../../scripts/chain/development-keys.ts";
import { readArtifact } from "../../scripts/deploy/artifacts.ts";
import { MAINNET_REGISTRIES } from "../../scripts/settings/erc8004-chains.ts";
import { claimMessage } from "../../sdk/src/claim.ts";
import { eventually } from "../support/eventually.ts";
import { away, erring, honest, rpcProxy } from "../support/rpc-proxy.ts";
import { mineBlocks, startAnvil } from "./support/chain.ts";
import { cleanUp, onCleanUp } from "./support/clean-up.ts";
import { cliIn } from "./support/command.ts";
import { query } from "./support/database.ts";
import { launchStack, newDataDir, startStack } from "./support/stack.ts";

const KEY = "provider-key-0123456789";
const [OWNER, REVIEWER] = [3, 4].map((index) => developmentAccount(index).address);
const { identity, reputation } = MAINNET_REGISTRIES;

/** A chain with a preset's id, height and addresses, behind a provider's URL. */
async function standIn(chainId, firstBlock) {
  const { chain, rpcUrl } = await startAnvil(chainId, "--number", String(firstBlock));
  const [{ abi, bytecode: data }, account] = [readArtifact("Erc8004Events"), developmentAccount(0)];
  const { data: bytecode } = await chain.call({ data });
  for (const address of [identity, reputation]) await chain.setCode({ address, bytecode });
  const emit = async (address, functionName, ...args) =>
    chain.waitForTransactionReceipt({ hash: await chain.writeContract({ address, abi, functionName, args, account }) });
  const provider = await rpcProxy(honest, rpcUrl);
  onCleanUp(provider.close);
  return {
    chain,
    provider,
    url: `${provider.rpcUrl}/v2/${KEY}`,
    register: (token, name) => emit(identity, "register", token, JSON.stringify({ name }), OWNER),
    rate: (token) => emit(reputation, "rate", token, REVIEWER, 100, 0, "starred", 1),
    confirm: () => mineBlocks(chain, 12),
  };
}

// One data folder's life. Each test goes on from the last.
describe("npm start -- --follow", () => {
  const PACE = { POLL_INTERVAL_MS: "100", RPC_REQUESTS_PER_SECOND: "1000" };
  let base, ethereum, stack;
  const outputs = [];
  const statusOf = async (name) => (await stack.api.get("/v1/erc8004")).body.chains.find((one) => one.name === name);
  const verdictOn = async (id) => (await stack.api.get(`/v1/verdict?agentId=${id}`)).body;
  const named = (id, name) =>
    eventually(async () => expect((await stack.api.get(`/v1/agents/${id}`)).body.profile.name).to.equal(name));
  const baseLogs = () =>
    query(stack.info.databaseUrl, "select sequence, xmin::text from app.erc8004_log where chain_id = 8453 order by 1");
  const refusal = (args, settings) => launchStack({ DATA_DIR: newDataDir(), ...settings }, args).refusal();
  const stop = () => stack.command.stop().then(() => outputs.push(stack.command.output));

  before(async () => {
    [base, ethereum] = await Promise.all([standIn(8453, 41_663_000), standIn(1, 24_339_000)]);
    await base.register(0, "On Base");
    await base.rate(0);
    await base.confirm();
    await ethereum.register(5, "Early");
    await mineBlocks(ethereum.chain, 60);
    await ethereum.register(6, "Late");
    await ethereum.confirm();
  });
  after(cleanUp);

  it("refuses a URL of another chain, and no chain at all without a registry", async () => {
    const lines = await Promise.all([refusal(["--follow", `base=${ethereum.url}`]), refusal(["--no-registry"])]);
    expect(lines[0]).to.equal("base: The URL is of chain 1, and chain 8453 is expected.");
    expect(lines[1]).to.match(/^--no-registry: No chain is followed/);
  });

  it("serves a chain with no registry of its own, and says so on the registry's routes", async () => {
    stack = await startStack(PACE, ["--no-registry", "--follow", `base=${base.url}`]);
    await stack.command.printed(/base: up to date at block 41,663,004\./);
    await named("erc8004:8453:0", "On Base");
    const { api } = stack;
    for (const answer of [await api.get("/v1/trust-registry/leaderboard"), await api.offer("did:web:a.example")])
      expect(answer.body).to.include({ status: 501, code: "registry_not_configured" });

    const wallet = privateKeyToAccount(generatePrivateKey());
    const agentId = `did:pkh:eip155:8453:${wallet.address.toLowerCase()}`;
    const { account, apiKey } = (await api.post("/v1/admin/accounts", { name: "Acme", plan: "pro" })).body;
    const expiresAt = Math.floor(Date.now() / 1000) + 600;
    const signature = await wallet.signMessage({
      message: claimMessage({ accountId: account.id, agentId, expiresAt }),
    });
    const claim = await api.as(apiKey).post("/v1/agents", { agentId, name: "Mine", proof: { expiresAt, signature } });
    expect(claim.status, JSON.stringify(claim.body)).to.equal(201);
    await api.post("/v1/events", { agentId, kind: "positive", eventType: "payment_success" });
    expect(await verdictOn(agentId)).to.nested.include({ "verdict.level": "fair", stale: false });
    expect((await api.get(`/v1/verdict?wallet=${OWNER}`)).body.agents).to.deep.equal(["erc8004:8453:0"]);
    const paths = ["/", "/ready", "/metrics", "/search?q=base", "/agents/erc8004:8453:0", `/agents/${agentId}`];
    for (const path of [...paths, "/v1/trust-registry/leaderboard?by=score"])
      expect((await fetch(api.url + path, { headers: { "x-api-key": api.key } })).status, path).to.equal(200);
  });

  it("adds a registry, and a chain whose node is away, without reading the first chain again", async () => {
    const before = await baseLogs();
    await stop();
    [ethereum.provider.intercept, base.provider.calls] = [away, []];
    const settings = { ...PACE, DATA_DIR: stack.dataDir, ERC8004_CHAINS: `ethereum=${ethereum.url}` };
    stack = await startStack(settings, ["--follow", `base=${base.url}`]);
    await stack.api.register("did:web:ours.example");
    await stack.command.printed(/ethereum: cannot be read.*No chain answers at 127\.0\.0\.1/);
    await stack.api.ready();
    await eventually(async () => expect(await statusOf("base")).to.include({ stale: false, lagBlocks: 0 }));
    expect((await stack.api.get("/ready")).body.erc8004[0]).to.include({ chainId: 1, stale: true, block: null });
    expect(await baseLogs()).to.deep.equal(before);
    expect(base.provider.calls.filter(({ method }) => method === "eth_getLogs")).to.deep.equal([]);
  });

  it("shows agents as they are read, with the time left, and only that chain as stale", async () => {
    const rest = Promise.withResolvers();
    const tooWide = erring(-32602, "At most 10 blocks");
    ethereum.provider.intercept = async (call, forward) => {
      const { fromBlock, toBlock } = call.method === "eth_getLogs" ? call.params[0] : {};
      if (toBlock - fromBlock >= 10) return tooWide();
      if (toBlock > 24_339_040) await rest.promise;
      return forward();
    };
    await named("erc8004:1:5", "Early");
    await stack.command.printed(/ethereum: \d\d\.\d% read, block 24,339,0\d\d of 24,339,074, about \d+ s left\./);
    const { progress, secondsLeft, lagBlocks, block } = await statusOf("ethereum");
    expect(progress).to.be.within(0.1, 0.7);
    expect(secondsLeft).to.be.above(0);
    expect(block + lagBlocks).to.equal(24_339_062);
    expect(await verdictOn("erc8004:1:6")).to.nested.include({ stale: true, "verdict.reasons[0].code": "no_evidence" });
    const onBase = await verdictOn("erc8004:8453:6");
    expect(onBase).to.nested.include({ stale: false, "verdict.reasons[0].code": "no_such_token" });

    rest.resolve();
    await named("erc8004:1:6", "Late");
    await stack.command.printed(/ethereum: up to date/);
    // One below the first token may have been registered before the start block.
    const reasons = await Promise.all(
      [4, 7].map(async (token) => (await verdictOn(`erc8004:1:${token}`)).verdict.reasons),
    );
    expect(reasons.map(([{ code }]) => code)).to.deep.equal(["no_evidence", "no_such_token"]);
  });

  it("takes back a confirmed log that a reorg undoes, and none for a URL that comes to lead elsewhere", async () => {
    const id = await base.chain.snapshot();
    await base.register(1, "Orphan");
    await base.confirm();
    await named("erc8004:8453:1", "Orphan");
    await base.chain.revert({ id });
    await base.register(2, "Canonical");
    await base.confirm();
    await named("erc8004:8453:2", "Canonical");
    expect((await stack.api.get("/v1/agents/erc8004:8453:1")).status).to.equal(404);

    const [before, other] = [await baseLogs(), await standIn(5, 41_663_000)];
    await mineBlocks(other.chain, 40);
    base.provider.intercept = async ({ method, params }) => ({ result: await other.chain.request({ method, params }) });
    const problems = () => query(stack.info.databaseUrl, "select problem from app.erc8004_chain where chain_id = 8453");
    await eventually(async () => expect((await problems())[0].problem).to.include("The URL is of chain 5"));
    expect(await baseLogs()).to.deep.equal(before);
  });

  it("does not serve a registry's database without that registry", async () => {
    const settings = { DATABASE_URL: stack.info.databaseUrl, ERC8004_CHAINS: `ethereum=${ethereum.url}` };
    expect(await cliIn(stack.dataDir, "worker", settings).refusal()).to.match(/^DATABASE_URL: It holds the index/);
  });

  it("has the provider's key in no output and no log", async () => {
    await stop();
    const logs = join(stack.dataDir, "logs");
    const written = readdirSync(logs).map((file) => readFileSync(join(logs, file), "utf8"));
    expect([...outputs, ...written].join()).to.not.include(KEY);
  });
});
