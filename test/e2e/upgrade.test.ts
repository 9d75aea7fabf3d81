import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { JsonRpcProvider } from "ethers";
import pg from "pg";
import { added } from "../../indexer/columns.ts";
import { developmentAccount, developmentKey } from "../../scripts/chain/development-keys.ts";
import { Lifetime } from "../../scripts/process/lifetime.ts";
import { startAnvil } from "../../scripts/stack/anvil.ts";
import { DataFolder } from "../../scripts/stack/data-folder.ts";
import { getAgent } from "../../sdk/src/index.ts";
import { randomRun } from "../contracts/random-run.ts";
import { deployReleased } from "../release/support/released-registry.ts";
import { releases } from "../release/support/releases.ts";
import { eventually } from "../support/eventually.ts";
import { startHardhatNode } from "./support/chain.ts";
import { cleanUp, onCleanUp } from "./support/clean-up.ts";
import { npmRun } from "./support/command.ts";
import { newDataDir, startStack } from "./support/stack.ts";

const DAY = 86_400;
const [ACTIVE, SUSPENDED] = [1, 2];
const RELAYER = developmentAccount(1).address;
const did = (name) => `did:web:${name}.example`;

async function deployVersion1(rpcUrl) {
  const node = new JsonRpcProvider(rpcUrl, undefined, { cacheTimeout: -1, batchMaxCount: 1 });
  onCleanUp(() => node.destroy());
  const signers = await node.listAccounts();
  const bytecode = releases.find(({ name }) => name === "0.1.0").read("bytecode");
  return { signers, registry: await deployReleased(signers[0], bytecode, RELAYER) };
}

// One registry's life. Each test goes on from the last.
describe("A server on a registry of version 1", function () {
  this.timeout(300_000);
  let node, registry, settings, stack, sql, dids;
  const NAMES = [
    "reviewed",
    "first",
    "second",
    "disgraced",
    "senior",
    "retired",
    "ended",
    "squatter",
    "sold",
    "bought",
  ];
  let barredSpelling, otherSpelling;
  const profile = async (name) => (await stack.api.profile(did(name))).body;
  const history = async (agentDid) =>
    (await stack.api.get(`/v1/trust-registry/agents/${encodeURIComponent(agentDid)}/history?limit=100`)).body.events;
  const count = async (rows) => (await sql.query(`select count(*)::int from ${rows}`)).rows[0].count;

  async function pass(days) {
    await node.chain.increaseTime({ seconds: days * DAY });
    await node.chain.request({ method: "evm_mine" });
  }

  async function renameAdded(from, to) {
    for (const [table, columns] of Object.entries(added))
      for (const name of Object.keys(columns).map((key) => key.replace(/[A-Z]/g, (char) => `_${char.toLowerCase()}`)))
        await sql.query(`alter view chain.${table} rename ${from}${name} to ${to}${name}`);
  }

  async function run(seed) {
    const { agentDids } = await randomRun({ provider: node.chain, registry: registry.target, seed, steps: 250 });
    dids.push(...agentDids);
  }

  /** Once the worker has nothing left to do, every profile equals `getAgent`. */
  async function settled() {
    await stack.api.ready();
    const due =
      "chain.agent a where refresh_due or has_unshared_bar or (state <> 'decommissioned' and exists (select from chain.attestation where agent_id = a.id and prunable))";
    await eventually(async () => (await count(due)) === 0);
    await stack.api.ready();
    const profiles = [];
    for (const agentDid of dids) {
      const { status, body } = await stack.api.profile(agentDid);
      const record = await getAgent(node.chain, { registry: registry.target, agentDid });
      expect(status, agentDid).to.equal(record ? 200 : 404);
      if (!record) continue;
      const { operatorDid, trustScore, autonomyLevel, state, lastUpdated } = record;
      expect(body, agentDid).to.include({
        operatorDid,
        trustScore,
        autonomyLevel,
        state,
        lastUpdated: lastUpdated.toISOString(),
      });
      const points = Object.values(body.breakdown).reduce((sum, term) => sum + term);
      expect(Math.max(0, points), agentDid).to.be.within(trustScore - 0.001, trustScore + 1);
      profiles.push(body);
    }
    return profiles;
  }

  before(async () => {
    node = await startHardhatNode();
    let signers;
    ({ registry, signers } = await deployVersion1(node.rpcUrl));
    dids = NAMES.map(did);
    await run("before");

    const [owner, peer, rival, squatter, seller, auditor] = signers.slice(10);
    const controllers = { first: peer, second: peer, disgraced: rival, squatter, sold: seller };
    for (const name of NAMES) {
      const account = controllers[name] ?? owner;
      await registry
        .connect(account)
        .registerAgentBySig([did(name), `did:key:z${account.address}`, [], account, true], []);
      await registry.recordActions([[did(name), 5000, 0]]);
      await registry.updateTrustScore(did(name), name === "senior" ? 60 : 45, "");
    }
    for (const [name, score] of Object.entries({ first: 4, second: 2, disgraced: 3, sold: 1 }))
      await registry.connect(controllers[name]).addAttestation(did("reviewed"), did(name), score);
    await registry.addValidator(did("auditor"), "Auditor", 0, auditor, false);
    await registry.connect(auditor).addAttestation(did("bought"), did("auditor"), 5);
    for (const [name, from] of Object.entries({ sold: seller, bought: owner })) {
      await registry.connect(from).proposeController(did(name), auditor);
      await registry.connect(auditor).acceptController(did(name), did("heir"));
    }
    [barredSpelling, otherSpelling] = ["pkh:eip155:1", "ethr"].map(
      (start) => `did:${start}:${seller.address.toLowerCase()}`,
    );
    for (const spelling of [barredSpelling, otherSpelling])
      await registry.connect(seller).registerAgentBySig([spelling, did("seller"), [], seller, true], []);
    await registry.setAgentState(barredSpelling, SUSPENDED);
    await registry.connect(owner).decommissionAgent(did("retired"));
    await registry.decommissionAgent(did("ended"));
    await registry.reclaimOperatorDid(`did:key:z${squatter.address}`, owner);
    await pass(20);
    await registry.connect(owner).promoteAgent(did("senior"), 2);
    for (const state of [SUSPENDED, ACTIVE]) await registry.setAgentState(did("senior"), state);
    await registry.setAgentState(did("disgraced"), SUSPENDED);

    settings = { RPC_URL: node.rpcUrl, REGISTRY_ADDRESS: registry.target, RELAYER_PRIVATE_KEY: developmentKey(1) };
    stack = await startStack(settings);
    sql = new pg.Pool({ connectionString: stack.info.databaseUrl }).on("error", () => undefined);
    onCleanUp(() => sql.end());
  });
  after(cleanUp);

  it("reads by version 1's rules, writes, and asks for nothing that it refuses", async () => {
    await stack.api.register(did("relayed"));
    expect((await stack.api.offer("did:web:example.com.")).body.detail).to.include("Use did:web:example.com");
    await pass(20);
    await settled();
    expect(await profile("retired")).to.include({ trustScore: 87 });
    expect(await profile("senior")).to.include({ autonomyLevel: "Senior" });
    expect(await profile("reviewed")).to.include({ attestationCount: 4 });
    expect([(await profile("bought")).attestationCount, await registry.isTrusted(otherSpelling, 0, 0)]).to.eql([
      1,
      true,
    ]);
    const endings = [await history(did("retired")), await history(did("ended"))].map(([{ args }]) => args);
    expect(endings).to.deep.equal([{ byGuardian: false }, { byGuardian: true }]);
    expect(await count("app.chain_write where status = 'failed'")).to.equal(0);
  });

  it("follows the upgrade command while it runs, and mends what the new version allows", async () => {
    expect(await npmRun("upgrade", settings).succeeded()).to.include("from release 0.1.0");
    await settled();
    expect(await profile("senior")).to.include({ autonomyLevel: "Intern" });
    expect(await profile("squatter")).to.include({ operatorDid: "" });
    expect((await profile("reviewed")).attestations.map(({ validator }) => validator)).to.deep.equal([did("first")]);
    expect([(await profile("bought")).attestationCount, await registry.isTrusted(otherSpelling, 0, 0)]).to.eql([
      0,
      false,
    ]);

    await pass(100);
    await registry.reportComplaint(did("retired"), "Fraud");
    await run("after");
    await settled();
    expect(await profile("retired")).to.include({ trustScore: 82 });
  });

  it("answers from the views of an index that lacks the added columns", async () => {
    const before = await profile("reviewed");
    await renameAdded("", "hidden_");
    expect(await profile("reviewed")).to.deep.equal(before);
    expect(await stack.api.agents()).to.include(did("reviewed"));
    expect((await stack.api.get("/v1/trust-registry/leaderboard?by=score")).status).to.equal(200);
    expect((await stack.api.get(`/v1/trust-registry/agents/${did("reviewed")}/attestations`)).status).to.equal(200);
    await renameAdded("hidden_", "");
  });

  it("builds the same state from the logs of both versions", async () => {
    const everything = async () => ({ profiles: await settled(), histories: await Promise.all(dids.map(history)) });
    const before = await everything();
    await stack.command.stop();
    stack = await startStack({ ...settings, DATA_DIR: stack.dataDir }, ["--reindex"]);
    await sql.end();
    sql = new pg.Pool({ connectionString: stack.info.databaseUrl }).on("error", () => undefined);
    expect(await everything()).to.deep.equal(before);
  });
});

describe("A data folder whose chain has version 1", function () {
  this.timeout(300_000);
  after(cleanUp);

  it("is upgraded by npm start, once", async () => {
    const [DATA_DIR, lifetime] = [newDataDir(), new Lifetime()];
    onCleanUp(() => lifetime.close());
    const chain = await startAnvil(await DataFolder.open(DATA_DIR, lifetime), lifetime);
    const { registry } = await deployVersion1(chain.rpcUrl);
    await (await registry.registerAgent(did("old"), did("operator"), [])).wait();
    writeFileSync(
      join(chain.folder, "deployment.json"),
      JSON.stringify({ registry: registry.target, relayer: RELAYER }),
    );
    await chain.save();
    await lifetime.close();

    const stack = await startStack({ DATA_DIR });
    expect(stack.command.output).to.include(`Upgraded ${registry.target} from release 0.1.0`);
    expect(await stack.api.agents()).to.deep.equal([did("old")]);
    expect((await stack.api.post(`/v1/trust-registry/agents/${did("old")}/suspend`, {})).status).to.be.oneOf([
      200, 202,
    ]);
    await stack.command.stop();
    expect((await startStack({ DATA_DIR })).command.output).not.to.match(/pgraded|Deploying/);
  });
});
