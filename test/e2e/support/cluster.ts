import { http, parseEther } from "viem";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { deployRegistry } from "../../../scripts/deploy/deploy-registry.ts";
import { developmentAccount } from "../../../scripts/chain/development-keys.ts";
import { startCuttableRoute } from "../../support/cuttable-route.ts";
import { Api } from "./api.ts";
import { mineBlocks, startAnvil } from "./chain.ts";
import { onCleanUp, temporaryFolder } from "./clean-up.ts";
import { allGone, cliIn, killAtOnce } from "./command.ts";
import { freePort } from "./servers.ts";

const CHAIN_ID = 424_242;
const RUNNING = { api: /The API is listening/, worker: /The worker is running/, indexer: /Created database views/ };

/** One process of a production layout. It keeps its ports when it is started again. */
export class Part {
  command;
  #role;
  #settings;

  static async start(role, settings) {
    const part = await Part.launch(role, settings);
    await part.running();
    return part;
  }

  /** Does not wait for it. */
  static async launch(role, settings) {
    const part = new Part();
    part.#role = role;
    part.#settings = { PORT: String(await freePort()), INDEXER_PORT: String(await freePort()), ...settings };
    part.launch();
    return part;
  }

  get api() {
    return new Api(`http://127.0.0.1:${this.#settings.PORT}`, this.#settings.ADMIN_API_KEY);
  }

  launch() {
    this.command = cliIn(this.#settings.DATA_DIR, this.#role, this.#settings);
  }

  running() {
    return this.command.printed(RUNNING[this.#role]);
  }

  async start() {
    this.launch();
    await this.running();
  }

  async kill() {
    const processes = this.command.processes();
    killAtOnce(processes);
    await allGone(processes);
  }
}

/** A chain that is not for development, with a registry. The settings reach it by a route that can be cut. */
export async function deployForProduction(databaseUrl, { emptyBlocks = 0 } = {}) {
  const node = await startAnvil(CHAIN_ID);
  await mineBlocks(node.chain, emptyBlocks);
  const [admin, relayerKey] = [developmentAccount(0).address, generatePrivateKey()];
  const relayer = privateKeyToAddress(relayerKey);
  await node.chain.setBalance({ address: relayer, value: parseEther("1000") });
  const { registry } = await deployRegistry({
    provider: http(node.rpcUrl)({}),
    deployer: admin,
    admin,
    relayer,
    confirmations: 1,
  });
  const route = await startCuttableRoute(node.rpcUrl);
  onCleanUp(route.close);
  const folder = temporaryFolder();
  const settings = {
    DATA_DIR: folder,
    // A killed indexer cannot remove its own temporary folder.
    TMPDIR: folder,
    DATABASE_URL: databaseUrl,
    RPC_URL: route.url,
    REGISTRY_ADDRESS: registry,
    RELAYER_PRIVATE_KEY: relayerKey,
    ADMIN_API_KEY: "the-admin-key",
    SECRET_KEY: "a secret that all replicas share",
    PUBLIC_URL: "https://registry.example.com",
    PUBLIC_RATE_LIMIT: "1000000",
    ALLOW_PRIVATE_URLS: "true",
    CONFIRMATIONS: "0",
    POLL_INTERVAL_MS: "100",
    RPC_REQUESTS_PER_SECOND: "1000",
  };
  /** From now on blocks come by the clock, and not for transactions. */
  async function makeBlocksEvery(ms) {
    await node.chain.setAutomine(false);
    const timer = setInterval(() => mineBlocks(node.chain, 1).catch(() => undefined), ms);
    onCleanUp(() => clearInterval(timer));
  }
  return { chain: node.chain, registry, relayer, route, settings, makeBlocksEvery };
}

/** Two APIs, two workers and an indexer, all started at once on an empty database. `changes` gives further settings. */
export async function startCluster(databaseUrl, changes = () => ({})) {
  const deployment = await deployForProduction(databaseUrl);
  const settings = { ...deployment.settings, ...(await changes(deployment)) };
  const parts = await Promise.all(
    ["api", "api", "worker", "worker", "indexer"].map((role) => Part.start(role, settings)),
  );
  await parts[0].api.ready();
  return { ...deployment, settings, apis: parts.slice(0, 2), workers: parts.slice(2, 4), indexer: parts[4] };
}
