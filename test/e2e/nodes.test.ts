import { expect } from "chai";
import { getAddress } from "viem";
import { developmentAccount } from "../../scripts/chain/development-keys.ts";
import { readArtifact } from "../../scripts/deploy/artifacts.ts";
import { agentTrustRegistryAbi as abi } from "../../sdk/src/index.ts";
import { startCuttableRoute } from "../support/cuttable-route.ts";
import { eventually } from "../support/eventually.ts";
import { startReceiver } from "../support/receiver.ts";
import { away, behind, erring, honest, pruned, rpcProxy, sometimes } from "../support/rpc-proxy.ts";
import { mineBlocks, registerOnChain, startAnvil } from "./support/chain.ts";
import { cleanUp, onCleanUp } from "./support/clean-up.ts";
import { deployForProduction, Part } from "./support/cluster.ts";
import { cliIn } from "./support/command.ts";
import { query, startDatabase } from "./support/database.ts";

const [BARRED, GOOD, LATE, UNDONE] = ["barred", "good", "late", "undone"].map((name) => `did:web:${name}.example`);
const WALLET = `0x${"ab".repeat(20)}`;
const KEY = "provider-key-123";
const CONFIRMATIONS = 2;

// One deployment's life. Each test goes on from the last.
describe("Nodes that lag, prune and fail, on a chain that is not for development", function () {
  this.timeout(240_000);
  let chain,
    registry,
    settings,
    database,
    node,
    spare,
    parts,
    api,
    receiver,
    beforeSuspension,
    suspension,
    builds,
    token;
  const outputs = [];

  const mined = async (sending) => chain.waitForTransactionReceipt({ hash: await sending });
  const suspend = (did) =>
    mined(
      chain.writeContract({
        address: registry,
        abi,
        functionName: "setAgentState",
        args: [did, 2],
        account: developmentAccount(0),
      }),
    );
  const preflight = async (agentId) => (await api.post("/v1/integrations/clawcredit/preflight", { agentId })).body;
  const rows = (text) => query(database.url, text);
  const listBuilds = () => rows("select oid, nspname from pg_namespace where nspname like 'index\\_%'");
  const confirm = async () => {
    await mineBlocks(chain, CONFIRMATIONS);
    const confirmed = Number(await chain.getBlockNumber()) - CONFIRMATIONS;
    await eventually(
      async () => Number((await rows("select block_number from app.followed_chain"))[0]?.block_number) === confirmed,
    );
  };
  /** Returns once the node has been asked that many more times. */
  const asked = (count) => {
    const wanted = node.calls.length + count;
    return eventually(() => node.calls.length >= wanted);
  };
  const stored = async () => ({
    messages: await rows("select count(*) from app.webhook_message"),
    logs: await rows("select origin, sequence, xmin::text from app.erc8004_log order by sequence"),
    bars: await rows("select id from app.agent_tally where chain_bar is not null"),
  });
  const stop = (part) => part.command.stop().then(() => outputs.push(part.command.output));

  before(async () => {
    database = await startDatabase();
    const deployment = await deployForProduction(database.url, { emptyBlocks: 10 });
    ({ chain, registry } = deployment);
    const account = developmentAccount(0);
    const events = readArtifact("Erc8004Events");
    const { contractAddress } = await mined(chain.deployContract({ ...events, account }));
    token = () =>
      mined(
        chain.writeContract({
          address: contractAddress,
          abi: events.abi,
          functionName: "register",
          args: [0, "", getAddress(WALLET)],
          account,
        }),
      );
    [node, spare] = [await rpcProxy(away, deployment.route.url), await rpcProxy(away, deployment.route.url)];
    receiver = await startReceiver();
    onCleanUp(() => [node, spare, receiver].forEach((server) => server.close()));
    settings = {
      ...deployment.settings,
      RPC_URL: `${node.rpcUrl}/${KEY},${spare.rpcUrl}/${KEY}`,
      START_BLOCK: "11",
      ERC8004_IDENTITY: contractAddress,
      ERC8004_START_BLOCK: "11",
      CONFIRMATIONS: String(CONFIRMATIONS),
    };
  });
  after(cleanUp);

  it("are waited for at the start, as the database is, by parts that say so", async () => {
    const route = await startCuttableRoute(database.url);
    onCleanUp(route.close);
    route.cut();
    parts = await Promise.all(
      ["api", "worker", "indexer"].map((role) => Part.launch(role, { ...settings, DATABASE_URL: route.url })),
    );
    for (const { command } of parts) {
      await command.printed(/Waiting to start. RPC_URL: No chain answers/);
      await command.printed(/Waiting to start. DATABASE_URL: Cannot connect/);
    }
    node.intercept = honest;
    route.mend();
    await Promise.all(parts.map((part) => part.running()));
    api = parts[0].api;
    await api.ready();
  });

  it("are not waited for if a setting is plainly wrong", async () => {
    const [other, denying] = [await startAnvil(5), await rpcProxy(erring(-32000, "Bad key", { status: 401 }))];
    onCleanUp(denying.close);
    const cases = [
      [{ RPC_URL: `${node.rpcUrl},${other.rpcUrl}` }, /^RPC_URL: URL 2, at 127.0.0.1:\d+, is on chain 5/],
      [{ RPC_URL: denying.rpcUrl }, /^RPC_URL: No chain answers .*Bad key/],
      [{ REGISTRY_ADDRESS: WALLET }, /^REGISTRY_ADDRESS: There is no registry/],
      [{ DATABASE_URL: database.url.replace(/:[^:]*@/, ":wrong@") }, /^DATABASE_URL: .*password/],
    ];
    const refusals = cases.map(([changes]) =>
      cliIn(settings.DATA_DIR, "worker", { ...settings, ...changes }).refusal(),
    );
    for (const [index, line] of (await Promise.all(refusals)).entries()) expect(line).to.match(cases[index][1]);
  });

  it("lift no bar, take back no log and cause no webhook when one of a pool is a few blocks behind", async () => {
    const events = ["agent.state_changed", "score.dropped"];
    expect((await api.post("/v1/webhooks", { url: receiver.url, threshold: 45, events })).status).to.equal(201);
    await api.register(BARRED);
    for (const agentId of [GOOD, WALLET, "agent:off-chain"])
      for (let count = 0; count < 3; count++)
        await api.post("/v1/events", {
          agentId,
          kind: "positive",
          eventType: "completed_task",
          details: String(count),
        });
    beforeSuspension = await chain.getBlockNumber();
    await token();
    suspension = await suspend(BARRED);
    await confirm();
    await eventually(async () => expect((await stored()).logs).not.to.be.empty);
    await eventually(() => receiver.requests.some(({ payload }) => payload.newState === "suspended"));
    const before = await stored();
    builds = await listBuilds();

    node.intercept = sometimes(0.5, behind(beforeSuspension));
    for (let round = 0; round < 10; round++) {
      await mineBlocks(chain, 1);
      await asked(4);
      expect((await preflight(BARRED)).decision).to.equal("block");
    }
    node.intercept = honest;
    await confirm();
    expect(await stored()).to.deep.equal(before);
  });

  it("leave it barred, and reads stale, while the only one syncs from before, also over a restart", async () => {
    const before = await stored();
    expect(await preflight(GOOD)).to.include({ decision: "allow" });
    node.intercept = behind(beforeSuspension);
    await eventually(async () => (await preflight(BARRED)).stale);
    for (const agentId of [GOOD, WALLET])
      expect(await preflight(agentId))
        .to.include({ decision: "review", stale: true })
        .and.property("reason")
        .include("stale");
    expect(await preflight("agent:off-chain")).to.include({ decision: "allow", stale: true });
    expect((await api.get("/ready")).body.detail).to.include("The RPC node is behind");

    await stop(parts[2]);
    parts[2].launch();
    await parts[2].command.printed(/The indexer is waiting: The RPC node is behind/);
    expect(await preflight(BARRED)).to.include({ decision: "block", stale: true });
    expect([await stored(), await listBuilds()]).to.deep.equal([before, builds]);
  });

  it("are replaced by the next URL, for every part", async () => {
    spare.intercept = honest;
    await parts[2].running();
    await api.ready();
    node.intercept = away;
    await api.register(LATE);
    await eventually(async () => expect(await preflight(GOOD)).to.include({ decision: "allow", stale: false }));
    [node.intercept, spare.intercept] = [honest, away];
  });

  it("undo a confirmed bar by another block at its height, even on a shorter chain", async () => {
    await registerOnChain(chain, registry, UNDONE);
    const id = await chain.snapshot();
    await suspend(UNDONE);
    await confirm();
    expect((await preflight(UNDONE)).decision).to.equal("block");
    await chain.revert({ id });
    await mineBlocks(chain, 1);
    await eventually(async () => expect((await api.profile(UNDONE)).body.state).not.to.equal("suspended"));
    await confirm();
    await eventually(async () => expect((await stored()).bars).to.deep.equal([{ id: BARRED }]));
  });

  it("keep the index and every stored name when they are pruned by the upgrade, and miss a block once", async () => {
    await confirm();
    const before = await stored();
    await Promise.all(parts.map(stop));
    // As the release left the database.
    await rows("truncate app.chain_name, app.chain_head, app.erc8004_chain");
    const missed = new Set();
    node.intercept = (call, forward) => {
      const block = call.method === "eth_getBlockByNumber" && Number(call.params[0]);
      if (block >= 11 && !missed.has(block) && missed.add(block) && block <= suspension.blockNumber)
        return { result: null };
      return pruned(11)(call, forward);
    };
    await Promise.all(parts.map((part) => part.start()));
    await api.ready();
    expect((await preflight(BARRED)).decision).to.equal("block");
    await api.register("did:web:after-pruning.example");
    await confirm();

    const genesis = (await chain.getBlock({ blockNumber: 0n })).hash;
    expect(
      await rows(
        "select deployment from app.chain_write union select deployment from app.name_claim union select deployment from app.followed_chain",
      ),
    ).to.deep.equal([{ deployment: `424242:${registry}:${genesis}`.toLowerCase() }]);
    expect([(await stored()).logs, await listBuilds()]).to.deep.equal([before.logs, builds]);
  });

  it("serve a new database from START_BLOCK when they give null for all before it", async () => {
    await Promise.all(parts.map(stop));
    await rows("create database second");
    node.intercept = pruned(11, { result: null });
    const DATABASE_URL = new URL("second", database.url).href;
    parts = await Promise.all(
      ["api", "worker", "indexer"].map((role) => Part.start(role, { ...settings, DATABASE_URL })),
    );
    api = parts[0].api;
    await api.ready();
    await api.register("did:web:second.example");
    expect((await preflight(BARRED)).decision).to.equal("block");
  });

  it("have their keys in no log", async () => {
    await Promise.all(parts.map(stop));
    expect(outputs.join()).to.include("The RPC node at").and.not.include(KEY);
  });
});
