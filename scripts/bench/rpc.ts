// Counts the RPC calls of idle deployments, on chains that make a block every 12 s, 2 s and 200 ms.
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { poll } from "../../api/core/jobs/poll.ts";
import type { Lifetime } from "../process/lifetime.ts";
import { PACKAGE_ROOT } from "../process/package-root.ts";
import { choosePort, LOOPBACK } from "../process/ports.ts";
import { envWithoutSettings } from "../settings/settings.ts";
import { superviseServer } from "../stack/supervise.ts";
import { type CountingProxy, startCountingProxy } from "./rpc/counting-proxy.ts";
import { CHAIN_ID, startTimedChain } from "./rpc/timed-chain.ts";
import { runBenchmark } from "./run.ts";
import { report } from "./budget.ts";
import { ADMIN_KEY, Workbench } from "./workbench.ts";

const DAY_SECONDS = 86_400;
const TARGET = 30_000;
/** Ponder fetches every block, and a look may come too early for one. */
const MOST_CALLS_A_BLOCK = { slow: 2, fast: 1.1 };
/** It takes 20 blocks in a row to learn that a chain goes by the clock. */
const SETTLING_BLOCKS = 23;
const ONE_OF_EACH = ["indexer", "api", "worker"];
const LAYOUTS = [
  { name: "12 s", blockSeconds: 12, roles: ONE_OF_EACH },
  {
    name: "12 s, 3 APIs, 3 workers, 2 indexers",
    blockSeconds: 12,
    roles: [ONE_OF_EACH, ONE_OF_EACH, "api", "worker"].flat(),
  },
  { name: "2 s", blockSeconds: 2, roles: ONE_OF_EACH },
  { name: "200 ms", blockSeconds: 0.2, roles: ONE_OF_EACH },
];

type Layout = (typeof LAYOUTS)[number];

interface Deployment extends Layout {
  registry: CountingProxy;
  erc8004: CountingProxy;
  apiUrl: string;
  staleReads: number;
}

const { blocks } = parseArgs({ options: { blocks: { type: "string", default: "15" } } }).values;

/** Starts the parts on a chain and a database of their own, behind one proxy for the registry and one for ERC-8004. */
async function deploy(layout: Layout, database: string, workbench: Workbench, lifetime: Lifetime): Promise<Deployment> {
  const { data } = workbench;
  const chain = await startTimedChain(layout.blockSeconds, data, lifetime);
  await workbench.reset(database);
  const registry = await startCountingProxy(chain.rpcUrl, lifetime);
  const erc8004 = await startCountingProxy(chain.rpcUrl, lifetime);
  let apiUrl = "";
  for (const role of layout.roles) {
    const port = String(await choosePort(0, lifetime));
    const env = {
      ...envWithoutSettings(),
      ...{ DATA_DIR: data.path, DATABASE_URL: workbench.urlOf(database), PORT: port, INDEXER_PORT: port },
      ...{ RPC_URL: registry.rpcUrl, REGISTRY_ADDRESS: chain.registry, RELAYER_PRIVATE_KEY: chain.relayerKey },
      ...{ ERC8004_CHAINS: `local=${erc8004.rpcUrl} id=${CHAIN_ID}`, ADMIN_API_KEY: ADMIN_KEY },
    };
    const args = [...process.execArgv, join(PACKAGE_ROOT, "scripts/cli.ts"), role];
    const part = { name: role, logFile: data.logFile(port), probe: (): Promise<void> => Promise.resolve() };
    const started = data.children.start(process.execPath, args, { env, logFile: part.logFile });
    await superviseServer({ ...part, child: started }, lifetime);
    if (role === "api") apiUrl = `http://${LOOPBACK}:${port}`;
  }
  await poll(() => isFresh(apiUrl), Boolean, 180_000);
  return { ...layout, registry, erc8004, apiUrl, staleReads: 0 };
}

async function measure(lifetime: Lifetime): Promise<void> {
  const workbench = await Workbench.start(lifetime);
  const deployed: Deployment[] = [];
  let settledAt = 0;
  for (const [index, layout] of LAYOUTS.entries()) {
    deployed.push(await deploy(layout, `layout_${index}`, workbench, lifetime));
    settledAt = Math.max(settledAt, performance.now() + SETTLING_BLOCKS * layout.blockSeconds * 1000);
  }
  await sleep(Math.max(20_000, settledAt - performance.now()));
  for (const { registry, erc8004 } of deployed) for (const { calls } of [registry, erc8004]) calls.clear();

  // A deployment that had stopped following the chain would be cheap too.
  const started = performance.now();
  for (; performance.now() < started + Number(blocks) * 12_000; await sleep(1000))
    for (const one of deployed) if (!(await isFresh(one.apiUrl))) one.staleReads++;
  const seconds = Math.round((performance.now() - started) / 1000);

  for (const { name, blockSeconds, registry, erc8004, staleReads } of deployed) {
    const forBlocks = (MOST_CALLS_A_BLOCK[blockSeconds < 1 ? "fast" : "slow"] * DAY_SECONDS) / blockSeconds;
    reportCalls(`Registry, ${name}`, registry, seconds, Math.max(TARGET, Math.round(forBlocks)));
    reportCalls(`ERC-8004, ${name}`, erc8004, seconds, TARGET);
    report(`Stale reads, ${name}`, staleReads, { atMost: 0 });
  }
}

function reportCalls(name: string, { calls }: CountingProxy, seconds: number, atMost: number): void {
  const total = [...calls.values()].reduce((sum, count) => sum + count, 0);
  const methods = [...calls].map(([method, count]) => `${count} ${method}`).join(", ");
  report(name, (total * DAY_SECONDS) / seconds, { atMost }, `calls a day, from ${total} in ${seconds} s: ${methods}`);
}

async function isFresh(apiUrl: string): Promise<boolean> {
  const read = async <Answer>(path: string): Promise<Answer | undefined> =>
    (await (await fetch(apiUrl + path).catch(() => undefined))?.json()) as Answer | undefined;
  const board = await read<{ stale?: boolean }>("/v1/trust-registry/leaderboard");
  const status = await read<{ chains?: { stale: boolean }[] }>("/v1/erc8004");
  return board?.stale === false && status?.chains?.[0]?.stale === false;
}

await runBenchmark(measure);
