import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import type { Recomputed } from "../../api/trust/weights/weights.ts";
import { type OffChainApp, Workbench } from "./workbench.ts";
import { quantile } from "./quantile.ts";
import { seededRandom } from "./random.ts";
import { runBenchmark } from "./run.ts";

const [SOURCES, PIECES, ANCHORS] = [100_000, 1_000_000, 100];
const TARGETS = { importSeconds: 57, recomputeSeconds: 60, megabytes: 1024 };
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

/** Runs `work` while reading a score every 50 ms, and watches this process's memory. A missed target fails the run. */
async function measured<Result>(
  app: OffChainApp,
  work: Promise<Result>,
  mostSeconds: number,
): Promise<{ result: Result; summary: string }> {
  const started = performance.now();
  const latencies: number[] = [];
  let [megabytes, isDone] = [0, false];
  const done = work.finally(() => (isDone = true));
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
  const at = (share: number): string => quantile(latencies, share).toFixed(0);
  const summary = `${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB at most. ${latencies.length} reads meanwhile: median ${at(0.5)} ms, p99 ${at(0.99)} ms, slowest ${at(1)} ms.`;
  const isMissed = seconds > mostSeconds || megabytes > TARGETS.megabytes;
  if (isMissed) process.exitCode = 1;
  return { result: await done, summary: isMissed ? `${summary} MISSED` : summary };
}

await runBenchmark(async (lifetime) => {
  const app = await (await Workbench.start(lifetime)).open("postgres");
  lifetime.onStop(() => app.close());
  for (let anchor = 0; anchor < ANCHORS; anchor++)
    await app.call("PUT", `/v1/admin/sources/user:${anchor}`, '{"weight": 1}');

  const file = Readable.toWeb(Readable.from(history(Date.now() / 1000))) as ReadableStream;
  console.log(
    `Import of ${PIECES} pieces: ${(await measured(app, app.call("POST", "/v1/admin/import", file, "text/csv"), TARGETS.importSeconds)).summary}`,
  );
  for (const name of ["First recompute", "Second recompute"]) {
    const { result, summary } = await measured(
      app,
      app.call<Recomputed>("POST", "/v1/admin/sources/recompute"),
      TARGETS.recomputeSeconds,
    );
    console.log(
      `${name}, ${result.sourcesWithWeight} of ${result.sources} sources with weight, ${result.agentsRescored} agents rescored: ${summary}`,
    );
  }
});
