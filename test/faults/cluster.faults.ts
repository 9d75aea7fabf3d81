import { expect } from "chai";
import { registerOnChain } from "../e2e/support/chain.ts";
import { cleanUp, onCleanUp } from "../e2e/support/clean-up.ts";
import { startCluster } from "../e2e/support/cluster.ts";
import { query, startDatabase } from "../e2e/support/database.ts";
import { eventually } from "../support/eventually.ts";
import {
  afterAccepting,
  away,
  behind,
  erring,
  honest,
  lagging,
  pruned,
  rateLimited,
  rpcProxy,
  sometimes,
  TROUBLES,
} from "../support/rpc-proxy.ts";
import { Workload } from "./workload.ts";

const OFF_CHAIN = ["events", "drops", "receipts"];
const ON_CHAIN = ["actions", "registrations", "suspensions"];

// One run. Clients write all along, and the last tests check what became of their writes.
describe("Two APIs, two workers and an indexer, under load, on a chain with 200 ms blocks", function () {
  this.timeout(300_000);
  let database, cluster, load, api, node, spare;

  before(async () => {
    database = await startDatabase();
    cluster = await startCluster(database.url, async ({ route, makeBlocksEvery }) => {
      await makeBlocksEvery(200);
      [node, spare] = [await rpcProxy(honest, route.url), await rpcProxy(away, route.url)];
      onCleanUp(() => [node, spare].forEach((proxy) => proxy.close()));
      return { RPC_URL: `${node.rpcUrl},${spare.rpcUrl}`, CONFIRMATIONS: "2s", WRITE_WAIT_MS: "1000" };
    });
    api = cluster.apis[0].api;
    load = await Workload.start(() => cluster.apis.map((part) => part.api));
    await load.progress();
  });
  afterEach(() => expect(load.surprises).to.deep.equal([]));
  after(cleanUp);

  it("go on when one API is killed, and then both", async () => {
    await cluster.apis[0].kill();
    await load.progress();
    await cluster.apis[1].kill();
    await Promise.all(cluster.apis.map((part) => part.start()));
    await load.progress();
  });

  it("go on when one worker is killed, and hold writes when both are", async () => {
    await cluster.workers[0].kill();
    await api.indexed(await load.progress().then(() => load.done.actions.at(-1)));
    await cluster.workers[1].kill();
    await load.progress();
    expect(load.done.actions.at(-1).status).to.equal("queued");
    await Promise.all(cluster.workers.map((part) => part.start()));
    await api.indexed(load.done.actions.at(-1));
  });

  it("go on when the indexer is killed, and let no suspended agent through while it starts again", async () => {
    const barred = "select id from app.agent_tally where chain_bar is not null order by chain_seen_at desc limit 1";
    const agentId = await eventually(async () => (await query(database.url, barred))[0].id);
    await cluster.indexer.kill();
    await load.progress();

    let isBack = false;
    const back = cluster.indexer
      .start()
      .then(() => api.ready())
      .finally(() => (isBack = true));
    const outcomes = new Set();
    while (!isBack) {
      const { body } = await api.post("/v1/integrations/clawcredit/preflight", { agentId });
      outcomes.add(body.decision ?? body.code);
    }
    await back;
    expect([...outcomes].filter((outcome) => outcome !== "index_not_ready")).to.deep.equal(["block"]);
  });

  it("answer 503 while PostgreSQL is killed, and come back with it", async () => {
    await database.kill();
    expect((await api.get("/v1/trust-registry/leaderboard")).body.code).to.equal("database_unavailable");
    await database.start();
    await load.progress();
    await api.indexed(load.done.actions.at(-1));
    const parts = [...cluster.apis, ...cluster.workers, cluster.indexer];
    expect(
      parts.filter(({ command }) => command.hasEnded).map(({ command }) => command.output.slice(-2000)),
    ).to.deep.equal([]);
  });

  it("serve reads that say they are stale while the RPC node is away", async () => {
    const { did, write } = load.done.registrations.at(-1);
    await api.indexed(write);
    const reads = async () => {
      const answers = [
        await api.profile(did),
        await api.get(`/v1/score?agentId=${did}`),
        await api.get("/v1/trust-registry/leaderboard"),
      ];
      return answers.map(({ status, body }) => [status, body.stale]);
    };
    cluster.route.cut();
    await eventually(async () => expect(await reads()).to.deep.equal(Array(3).fill([200, true])));
    expect((await api.offer("did:web:too-early.example")).body.code).to.equal("chain_unavailable");
    await load.progress(OFF_CHAIN);

    cluster.route.mend();
    await eventually(async () => expect(await reads()).to.deep.equal(Array(3).fill([200, false])));
    await load.progress();
  });

  const MOODS = {
    "is a pool with a member that lags": () => sometimes(0.3, lagging(3)),
    "has pruned its first block": () => pruned(1),
    "limits the rate": () => sometimes(0.2, rateLimited),
    "errs as real clients do": () => sometimes(0.15, ...TROUBLES),
    "takes transactions, and then errs or never answers": () =>
      sometimes(0.3, afterAccepting(), afterAccepting(erring(-32603, "Internal error"))),
  };
  for (const [name, mood] of Object.entries(MOODS))
    it(`go on while the RPC node ${name}`, async () => {
      node.intercept = mood();
      for (let rounds = 0; rounds < 2; rounds++)
        await api.indexed(await load.progress().then(() => load.done.actions.at(-1)));
      node.intercept = honest;
    });

  it("lift no bar while the RPC node has gone back, and go on with the next URL", async () => {
    const barred = "select id, (chain_bar ->> 'block')::int as block from app.agent_tally where chain_bar is not null";
    const [{ id: agentId, block }] = await query(database.url, `${barred} order by block desc limit 1`);
    node.intercept = behind(block - 1);
    const decisions = new Set();
    await eventually(async () => {
      const { body } = await api.post("/v1/integrations/clawcredit/preflight", { agentId });
      decisions.add(body.decision);
      return body.stale;
    });
    expect([...decisions]).to.deep.equal(["block"]);

    [node.intercept, spare.intercept] = [away, honest];
    await api.indexed(await load.progress().then(() => load.done.actions.at(-1)));
  });

  it("follow reorgs, and send again the writes that those undid", async () => {
    for (const name of ["first", "second"]) {
      const did = `did:web:${name}-undone.example`;
      // A suspension's webhook cannot be taken back, so none is sent into the blocks that will be undone.
      load.resting = ON_CHAIN;
      for (const write of [load.done.actions.at(-1), load.done.registrations.at(-1).write]) await api.indexed(write);
      const id = await cluster.chain.snapshot();
      await registerOnChain(cluster.chain, cluster.registry, did);
      await eventually(async () => expect((await api.profile(did)).status).to.equal(200));
      load.resting = ["suspensions"];
      await load.progress(["actions"]);
      load.resting = ON_CHAIN;
      await api.indexed(load.done.actions.at(-1));
      await cluster.chain.revert({ id });
      load.resting = [];
      await eventually(async () => expect((await api.profile(did)).status).to.equal(404));
      await load.progress();
    }
  });

  it("have every acknowledged write exactly once", async () => {
    await load.stop();
    expect(load.done.suspensions).to.have.length.above(0);
    await load.expectWritesExactlyOnce(cluster.chain, cluster.registry);
  });

  it("have kept the bound on loss, with each payment held and ended once", () => load.expectBoundOnLoss());

  it("have delivered every webhook that was due, each under one id", () => load.expectWebhooks());

  it("say over REST what the chain says", () => load.expectRestEqualsChain(cluster.chain, cluster.registry));
});
