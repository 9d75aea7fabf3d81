// One stack of real parts for all API and indexer tests: Hardhat's network, PostgreSQL, Ponder, and the API over HTTP.
// Tests share it, so each uses its own accounts and DIDs.
import { network } from "hardhat";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { destination } from "pino";
import { createWalletClient, http, publicActions } from "viem";
import { hardhat } from "viem/chains";
import { createLogger } from "../../api/core/log.ts";
import { createApp } from "../../api/wiring/index.ts";
import { erc8004Sources } from "../../scripts/chain/connect-erc8004.ts";
import { connectChain } from "../../scripts/chain/connect.ts";
import { developmentAccount, developmentKey } from "../../scripts/chain/development-keys.ts";
import { readArtifact } from "../../scripts/deploy/artifacts.ts";
import { deployRegistry } from "../../scripts/deploy/deploy-registry.ts";
import { Indexer } from "../../scripts/indexer/indexer.ts";
import { Lifetime } from "../../scripts/process/lifetime.ts";
import { choosePort, LOOPBACK } from "../../scripts/process/ports.ts";
import { HttpServer } from "../../scripts/serve/http-server.ts";
import { appConfig } from "../../scripts/settings/app-config.ts";
import { readSettings } from "../../scripts/settings/settings.ts";
import { DataFolder } from "../../scripts/stack/data-folder.ts";
import { startPostgres } from "../../scripts/stack/postgres.ts";
import { eventually } from "./eventually.ts";

export const ADMIN_KEY = "test-admin-key";

/** Filled in by the time a suite that calls `useStack` runs. */
export const stack = {} as Awaited<ReturnType<typeof start>>;

const lifetime = new Lifetime();
let started;

export function useStack() {
  before(async () => Object.assign(stack, await (started ??= start())));
}

after(() => lifetime.close());

/** The made-up domains of the tests are never looked up. */
async function resolve(hostname: string) {
  if (hostname === "localhost") return [LOOPBACK];
  throw Object.assign(new Error(`${hostname} is not known`), { code: "ENOTFOUND" });
}

async function start() {
  const folder = mkdtempSync(join(tmpdir(), "agent-trust-test-"));
  lifetime.onStop(() => rmSync(folder, { recursive: true, force: true }));
  const data = await DataFolder.open(folder, lifetime);
  const databaseUrl = await startPostgres(data, lifetime, { programs: process.env.POSTGRES_BIN });
  const sql = new pg.Pool({ connectionString: databaseUrl, max: 4 });
  // `end` returns before its sockets have closed, so the stopping server can still cut one off.
  lifetime.onStop(() => sql.on("error", () => undefined).end());

  // No test that shares this stack cuts the power.
  await sql.query("alter system set fsync = off");
  await sql.query("select pg_reload_conf()");

  const node = await network.createServer({ override: { allowBlocksWithSameTimestamp: true } }, LOOPBACK, 0);
  const rpcUrl = `http://${LOOPBACK}:${(await node.listen()).port}`;
  lifetime.onStop(() => node.close());
  const provider = http(rpcUrl, { retryCount: 0 })({});
  const [admin, relayer] = [developmentAccount(0).address, developmentAccount(1).address];
  const { registry } = await deployRegistry({ provider, deployer: admin, admin, relayer, confirmations: 1 });

  const deployer = createWalletClient({ account: admin, chain: hardhat, transport: http(rpcUrl) }).extend(
    publicActions,
  );
  const deployErc8004 = async () =>
    (await deployer.getTransactionReceipt({ hash: await deployer.deployContract(readArtifact("Erc8004Events")) }))
      .contractAddress;

  const env = {
    ERC8004_IDENTITY: await deployErc8004(),
    ERC8004_REPUTATION: await deployErc8004(),
    DATA_DIR: folder,
    DATABASE_URL: databaseUrl,
    RPC_URL: rpcUrl,
    REGISTRY_ADDRESS: registry,
    RELAYER_PRIVATE_KEY: developmentKey(1),
    VERDICT_SIGNER_KEY: developmentKey(19),
    ADMIN_API_KEY: ADMIN_KEY,
    WRITE_WAIT_MS: "60000",
  };
  const settings = readSettings(env);
  const chain = await connectChain(settings);
  const logFile = data.logFile("api");
  const log = createLogger("info", destination(logFile));
  const indexerPort = await choosePort(0, lifetime);

  let indexing = new Lifetime();
  lifetime.onStop(() => indexing.close());
  /** Stops the indexer, runs `meanwhile`, and starts it again. */
  async function restartIndexer({ reindex = false, meanwhile = async () => {} } = {}) {
    await indexing.close();
    await meanwhile();
    indexing = new Lifetime();
    const place = { host: LOOPBACK, port: indexerPort, children: data.children, logFile: data.logFile("indexer") };
    const indexer = new Indexer({
      settings: { ...settings, POLL_INTERVAL_MS: 100 },
      chain,
      databaseUrl,
      ...place,
      log,
      reindex,
      tell: (text) => log.warn(text),
    });
    indexer.run(indexing);
    await eventually(() => indexer.isLive());
  }

  /** Another API process on the same database, with its own settings or clock. */
  async function startReplica({ settings = {}, working = false, chain: chainChanges = {}, ...options } = {}) {
    const server = await HttpServer.listen(LOOPBACK, 0);
    const given = readSettings({ ...env, ...settings });
    const surroundings = {
      apiUrl: server.url,
      databaseUrl: settings.DATABASE_URL ?? databaseUrl,
      chain: { ...chain, ...chainChanges },
      erc8004: erc8004Sources(given, chain),
      isLocal: true,
    };
    let app;
    try {
      app = await createApp(appConfig(given, surroundings), { working, log, network: { resolve }, ...options });
    } catch (error) {
      await server.close();
      throw error;
    }
    server.serve(app.router);
    let stopped;
    const stop = () => (stopped ??= server.close().then(() => app.close()));
    lifetime.onStop(stop);
    return { url: server.url, stop, signInPath: app.signInPath };
  }

  let worker;
  /** Runs `meanwhile` with no worker at all. */
  async function restartWorker(meanwhile = async () => {}) {
    await worker?.stop();
    try {
      await meanwhile();
    } finally {
      worker = await startReplica({ working: true });
    }
  }

  const [{ url }] = await Promise.all([startReplica(), restartIndexer(), restartWorker()]);
  await eventually(async () => (await fetch(`${url}/ready`)).ok);
  const graphqlUrl = `http://${LOOPBACK}:${indexerPort}/graphql`;
  return {
    url,
    graphqlUrl,
    rpcUrl,
    provider,
    registry,
    relayer,
    env,
    sql,
    logFile,
    startReplica,
    restartIndexer,
    restartWorker,
  };
}
