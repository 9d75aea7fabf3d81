// Counts the RPC calls of an idle deployment, on a chain that makes a block every 12 seconds.
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { createTestClient, http, parseEther, publicActions } from "viem";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { poll } from "../../api/core/jobs/poll.ts";
import { developmentAccount } from "../chain/development-keys.ts";
import { deployRegistry } from "../deploy/deploy-registry.ts";
import type { Lifetime } from "../process/lifetime.ts";
import { PACKAGE_ROOT } from "../process/package-root.ts";
import { choosePort, LOOPBACK } from "../process/ports.ts";
import { envWithoutSettings } from "../settings/settings.ts";
import { findAnvil } from "../stack/anvil.ts";
import { superviseServer } from "../stack/supervise.ts";
import { type CountingProxy, startCountingProxy } from "./rpc/counting-proxy.ts";
import { runBenchmark } from "./run.ts";
import { report } from "./speed/report.ts";
import { ADMIN_KEY, Workbench } from "./workbench.ts";

const BLOCK_SECONDS = 12;
const TARGET = 30_000;
/** It takes two gaps between blocks to learn the rhythm. */
const SETTLING_BLOCKS = 3;
const LAYOUTS = {
  "1 API, 1 worker, 1 indexer": ["indexer", "api", "worker"],
  "3 APIs, 3 workers, 2 indexers": ["indexer", "api", "worker", "api", "worker", "api", "worker", "indexer"],
};

const { blocks } = parseArgs({ options: { blocks: { type: "string", default: "15" } } }).values;

async function measure(lifetime: Lifetime): Promise<void> {
  const workbench = await Workbench.start(lifetime);
  const { data } = workbench;
  const rpcPort = String(await choosePort(0, lifetime));
  const rpcUrl = `http://${LOOPBACK}:${rpcPort}`;
  const chain = createTestClient({ mode: "anvil", transport: http(rpcUrl) }).extend(publicActions);
  const logFile = data.logFile("anvil");
  const child = data.children.start(findAnvil(), ["--port", rpcPort, "--chain-id", "424242"], { logFile });
  await superviseServer({ name: "Anvil", child, logFile, probe: () => chain.getChainId() }, lifetime);

  const [admin, relayerKey] = [developmentAccount(0).address, generatePrivateKey()];
  const relayer = privateKeyToAddress(relayerKey);
  await chain.setBalance({ address: relayer, value: parseEther("1") });
  const provider = http(rpcUrl)({});
  const { registry } = await deployRegistry({ provider, deployer: admin, admin, relayer, confirmations: 1 });
  await chain.setIntervalMining({ interval: BLOCK_SECONDS });

  /** Starts the parts on a database and behind a proxy of their own. */
  async function deploy(roles: string[], database: string): Promise<{ proxy: CountingProxy; apiUrl: string }> {
    await workbench.reset(database);
    const proxy = await startCountingProxy(rpcUrl, lifetime);
    let apiUrl = "";
    for (const role of roles) {
      const port = String(await choosePort(0, lifetime));
      const env = {
        ...envWithoutSettings(),
        ...{ DATA_DIR: data.path, DATABASE_URL: workbench.urlOf(database), PORT: port, INDEXER_PORT: port },
        ...{ RPC_URL: proxy.rpcUrl, REGISTRY_ADDRESS: registry, RELAYER_PRIVATE_KEY: relayerKey },
        ADMIN_API_KEY: ADMIN_KEY,
      };
      const args = [...process.execArgv, join(PACKAGE_ROOT, "scripts/cli.ts"), role];
      const part = { name: role, logFile: data.logFile(port), probe: (): Promise<void> => Promise.resolve() };
      const started = data.children.start(process.execPath, args, { env, logFile: part.logFile });
      await superviseServer({ ...part, child: started }, lifetime);
      if (role === "api") apiUrl = `http://${LOOPBACK}:${port}`;
    }
    await poll(() => isFresh(apiUrl), Boolean, 180_000);
    return { proxy, apiUrl };
  }

  const layouts = Object.entries(LAYOUTS);
  const deployed = await Promise.all(layouts.map(([, roles], index) => deploy(roles, `layout_${index}`)));
  await sleep(SETTLING_BLOCKS * BLOCK_SECONDS * 1000);
  for (const { proxy } of deployed) proxy.calls.clear();
  const seconds = Number(blocks) * BLOCK_SECONDS;
  // A deployment that had stopped following the chain would be cheap too.
  const staleReads = deployed.map(() => 0);
  for (const end = performance.now() + seconds * 1000; performance.now() < end; await sleep(1000))
    for (const [index, { apiUrl }] of deployed.entries())
      if (!(await isFresh(apiUrl))) staleReads[index] = (staleReads[index] ?? 0) + 1;

  for (const [index, { proxy }] of deployed.entries()) {
    const total = [...proxy.calls.values()].reduce((sum, count) => sum + count, 0);
    const methods = [...proxy.calls].map(([method, count]) => `${count} ${method}`).join(", ");
    const figures = `${total} in ${seconds} s: ${methods}; ${staleReads[index]} stale reads`;
    report(`Calls a day: ${layouts[index]?.[0]}`, (total * 86_400) / seconds, { atMost: TARGET }, figures);
    if (staleReads[index] !== 0) process.exitCode = 1;
  }
}

async function isFresh(apiUrl: string): Promise<boolean> {
  const response = await fetch(`${apiUrl}/v1/trust-registry/leaderboard`).catch(() => undefined);
  return ((await response?.json()) as { stale?: boolean } | undefined)?.stale === false;
}

await runBenchmark(measure);
