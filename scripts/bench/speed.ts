import { sql } from "drizzle-orm";
import { once } from "node:events";
import { parseArgs } from "node:util";
import { poll } from "../../api/core/jobs/poll.ts";
import { runBenchmark } from "./run.ts";
import {
  measureExport,
  measureGrowth,
  measureRefusals,
  measureThroughput,
  reportMemory,
  type Site,
} from "./speed/api.ts";
import { addBuyers, type Buyers } from "./speed/buyers.ts";
import { anyDecision, measureDecisions } from "./speed/decisions.ts";
import { fillChain } from "./speed/fill-chain.ts";
import { timeIndexing } from "./speed/indexing.ts";
import { mediansOf } from "./speed/load.ts";
import { addDomainFiles, addEvents, addProfiles, growIndex } from "./speed/population.ts";
import { report } from "./budget.ts";
import { comparisons } from "./speed/requests.ts";
import { Rig } from "./speed/rig.ts";
import { measureVisibility } from "./speed/visibility.ts";

const [SMALL, LARGE, LOGS] = [10_000, 100_000, 100_000];
/** The limits are raised out of reach, and every request is still counted against them. */
const LIMITS = { maxAgents: 1e9, maxEventsPerMonth: 1e9, maxChecksPerMonth: 1e9, eventWrites: 1e9, scoreReads: 1e9 };

async function measureIndexing(rig: Rig, logs: number, rounds: number): Promise<void> {
  const rates: [product: number, floor: number][] = [];
  for (let round = 0; round < rounds; round++) {
    const floor = logs / (await timeIndexing(rig, "floor", "floor"));
    rates.push([logs / (await timeIndexing(rig, "small", "product")), floor]);
  }
  const { ratio, first, second } = mediansOf(rates);
  const figures = `${first.toFixed(0)} logs/s against ${second.toFixed(0)}`;
  report(`Indexing ${logs} logs, of the floor`, ratio, { atLeast: 0.52 }, figures);
}

async function fill(rig: Rig, database: string, agents: number): Promise<Site> {
  console.error(`Loading ${agents} agents and ${10 * agents} events...`);
  const app = await rig.workbench.open(database);
  try {
    const open = (name: string): Promise<{ account: { id: string }; apiKey: string }> =>
      app.call("POST", "/v1/admin/accounts", JSON.stringify({ name, plan: "pro", limits: LIMITS }));
    const [{ account, apiKey }, owner] = [await open("Busy"), await open("Owner")];
    await growIndex(app.db, SMALL, agents);
    await addProfiles(app.db, { ownerId: owner.account.id, accountId: account.id }, agents, new Date());
    await addDomainFiles(app.db, agents, new Date());
    await addEvents(app.db, account.id, agents, new Date());
    await app.db.execute(sql`vacuum analyze`);
    await app.db.execute(sql`checkpoint`);
    return { server: await rig.run(database, "scripts/cli.ts", "api"), key: apiKey, agents };
  } finally {
    await app.close();
  }
}

async function fillPayments(rig: Rig, database: string): Promise<Buyers> {
  console.error("Loading buyers and their payments...");
  const app = await rig.workbench.open(database);
  try {
    const buyers = await addBuyers(app, LIMITS);
    await app.db.execute(sql`vacuum analyze`);
    await app.db.execute(sql`checkpoint`);
    return buyers;
  } finally {
    await app.close();
  }
}

/** Returns once it has caught up with the load, as one that ran all along would have. */
async function startWorker(rig: Rig, database: string): Promise<void> {
  const app = await rig.workbench.open(database);
  await app.call("POST", "/v1/admin/sources/recompute");
  await rig.run(database, "scripts/cli.ts", "worker");
  const isIdle = sql`select from app.followed_chain where not exists (select from app.agent_tally where due_at < now() - interval '2 seconds')`;
  await poll(
    () => app.db.execute(isIdle),
    ({ rows }) => rows.length > 0,
    120_000,
  ).finally(() => app.close());
}

await runBenchmark(async (lifetime) => {
  const { hold } = parseArgs({ options: { hold: { type: "boolean" } } }).values;
  if (!hold) await measureVisibility(lifetime);

  console.error("Filling the chain...");
  const rig = await Rig.start(lifetime);
  await measureIndexing(rig, await fillChain(rig, SMALL, LOGS), hold ? 1 : 3);
  await rig.workbench.reset("large", "small");
  const [small, large] = [await fill(rig, "small", SMALL), await fill(rig, "large", LARGE)];
  const buyers = await fillPayments(rig, "large");
  const floor = await rig.run("large", "scripts/bench/speed/floor-server.ts");
  if (hold) {
    console.log(JSON.stringify({ small, large, floor, settings: rig.envFor("large") }));
    return void (await once(lifetime.signal, "abort"));
  }

  await startWorker(rig, "large");
  await measureGrowth(large, small);
  await measureDecisions(large, buyers);
  for (const comparison of Object.values(comparisons(LARGE, SMALL, () => anyDecision(buyers))))
    await measureThroughput(large, floor, comparison);
  reportMemory("under load", large);
  await measureExport(large);
  await measureRefusals(large);
});
