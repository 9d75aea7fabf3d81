import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { parse } from "csv-parse/sync";
import { sql } from "drizzle-orm";
import { columnOf } from "../../api/core/database/bulk.ts";
import type { Recomputed } from "../../api/trust/weights/weights.ts";
import { type OffChainApp, Workbench } from "./workbench.ts";
import { report } from "./budget.ts";
import { quantile } from "./quantile.ts";
import { seededRandom } from "./random.ts";
import { runBenchmark } from "./run.ts";

const [SOURCES, PIECES, ANCHORS] = [100_000, 1_000_000, 100];
const FLOORS_AT_MOST = { Import: 11, "First recompute": 6.5, "Second recompute": 5 };
const MEMORY = { atMost: 1024 };
const YEAR_SECONDS = 365 * 86_400;

/** Every agent is also a source, and nearly every piece is from another pair: the most work that these sizes allow. */
function* history(now: number): Generator<Buffer> {
  const random = seededRandom();
  let lines = ["source,agentId,kind,occurredAt"];
  for (let piece = 0; piece < PIECES; piece++) {
    // One piece in ten is an anchor's, so that most sources earn some weight.
    const source = piece < SOURCES ? piece : Math.floor(random() * (random() < 0.1 ? ANCHORS : SOURCES));
    lines.push(
      `user:${source},user:${Math.floor(random() * SOURCES)},${random() < 0.9 ? "positive" : "negative"},${Math.floor(now - random() * YEAR_SECONDS)}`,
    );
    if (lines.length < 1000 && piece < PIECES - 1) continue;
    yield Buffer.from(`${lines.join("\n")}\n`);
    lines = [];
  }
}

/** The floor: the seconds that it takes to parse the same file, and store its rows in a bare table with one index. */
async function timeFloor({ db }: OffChainApp): Promise<number> {
  await db.execute(sql`create table floor_row (source text, agent text, kind text, occurred text)`);
  await db.execute(sql`create index on floor_row (agent, source)`);
  const started = performance.now();
  for (const part of history(Date.now() / 1000)) {
    const rows = parse(part);
    const columns = [0, 1, 2, 3].map((place) => columnOf(rows, place, "text"));
    await db.execute(sql`insert into floor_row select * from unnest(${sql.join(columns, sql`, `)})`);
  }
  const seconds = (performance.now() - started) / 1000;
  await db.execute(sql`drop table floor_row`);
  return seconds;
}

/** Runs `work` between two runs of the floor. Meanwhile it reads a score every 50 ms, and watches this process's memory. */
async function measure(
  app: OffChainApp,
  name: keyof typeof FLOORS_AT_MOST,
  work: () => Promise<string>,
): Promise<void> {
  const floorBefore = await timeFloor(app);
  const started = performance.now();
  const latencies: number[] = [];
  let [megabytes, isDone] = [0, false];
  const done = work().finally(() => (isDone = true));
  done.catch(() => undefined);
  while (!isDone) {
    // From when the read was due, so that a blocked event loop shows too.
    const due = performance.now() + 50;
    await sleep(50);
    await app.call("GET", `/v1/score?agentId=user:${latencies.length}`);
    latencies.push(performance.now() - due);
    megabytes = Math.max(megabytes, process.memoryUsage.rss() / 2 ** 20);
  }
  const seconds = (performance.now() - started) / 1000;
  const floor = (floorBefore + (await timeFloor(app))) / 2;
  const times = `${seconds.toFixed(0)} s against ${floor.toFixed(1)} s, ${await done}`;
  report(`${name}, times the floor`, seconds / floor, { atMost: FLOORS_AT_MOST[name] }, times);
  const at = (share: number): string => quantile(latencies, share).toFixed(0);
  report(`${name}, MB`, megabytes, MEMORY, `reads meanwhile: median ${at(0.5)} ms, slowest ${at(1)} ms`);
}

await runBenchmark(async (lifetime) => {
  const app = await (await Workbench.start(lifetime)).open("postgres");
  lifetime.onStop(() => app.close());
  for (let anchor = 0; anchor < ANCHORS; anchor++)
    await app.call("PUT", `/v1/admin/sources/user:${anchor}`, '{"weight": 1}');

  await measure(app, "Import", async () => {
    const file = Readable.toWeb(Readable.from(history(Date.now() / 1000))) as ReadableStream;
    return `${(await app.call<{ imported: number }>("POST", "/v1/admin/import", file, "text/csv")).imported} rows`;
  });
  for (const name of ["First recompute", "Second recompute"] as const)
    await measure(app, name, async () => {
      const { sourcesWithWeight, agentsRescored } = await app.call<Recomputed>("POST", "/v1/admin/sources/recompute");
      return `${sourcesWithWeight} sources with weight, ${agentsRescored} agents rescored`;
    });
});
