import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { Children } from "../process/children.ts";
import type { Lifetime } from "../process/lifetime.ts";
import { PACKAGE_ROOT } from "../process/package-root.ts";
import { envWithoutSettings } from "../settings/settings.ts";
import { stoppedError } from "../stack/supervise.ts";
import { processesBelow, type Usage } from "./processes.ts";
import { runBenchmark } from "./run.ts";
import { report } from "./budget.ts";

const [SETTLING_SECONDS, IDLE_SECONDS] = [45, 60];
/** Half of what 0.1.0 took. */
const FIRST_START_SECONDS = 72;

/** As a newcomer does it: in a new clone, with nothing in npm's cache. Gives the clone. */
async function startInClone(commit: string, lifetime: Lifetime): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), "agent-trust-bench-"));
  lifetime.onStop(() => rmSync(folder, { recursive: true, force: true }));
  const [clone, logFile] = [join(folder, "clone"), join(folder, "start.log")];
  execFileSync("git", ["clone", "--quiet", "--no-checkout", PACKAGE_ROOT, clone]);
  execFileSync("git", ["checkout", "--quiet", commit], { cwd: clone });

  const env = { ...envWithoutSettings(), PORT: "0", npm_config_cache: join(folder, "cache") };
  const started = performance.now();
  const npm = new Children(lifetime).start("npm", ["start", "--", "--demo"], { cwd: clone, env, logFile });
  lifetime.onStop(() => npm.stop());
  const ended = npm.exited.then(() => true);
  let shown = 0;
  for (let output = ""; !output.includes("Ctrl-C"); shown = output.length) {
    if (await Promise.race([ended, sleep(100, false, { signal: lifetime.signal })]))
      throw stoppedError("The stack", logFile);
    output = existsSync(logFile) ? readFileSync(logFile, "utf8") : "";
    for (const line of output.slice(shown).split("\n"))
      if (line.includes("...")) console.error(`${((performance.now() - started) / 1000).toFixed(0)} s: ${line}`);
  }
  report("A first start with the demo, in seconds", (performance.now() - started) / 1000, {
    atMost: FIRST_START_SECONDS,
  });
  return clone;
}

const total = (processes: Usage[], field: keyof Omit<Usage, "name">): number =>
  processes.reduce((sum, usage) => sum + usage[field], 0);

async function measureIdle(signal: AbortSignal): Promise<void> {
  const ofStack = (): Usage[] => {
    const below = processesBelow(process.pid);
    // The benchmark's own helpers have no children.
    return below.filter(({ pid, parent }) => parent !== process.pid || below.some((other) => other.parent === pid));
  };
  await sleep(SETTLING_SECONDS * 1000, undefined, { signal });
  const before = ofStack();
  await sleep(IDLE_SECONDS * 1000, undefined, { signal });
  const after = ofStack();
  const percent = (from: Usage[], to: Usage[]): number =>
    (100 * (total(to, "cpuSeconds") - total(from, "cpuSeconds"))) / IDLE_SECONDS;

  for (const [name, processes] of Map.groupBy(after, (usage) => usage.name)) {
    const earlier = before.filter((usage) => usage.name === name);
    const memory = `${total(processes, "proportional").toFixed(0)} MB`;
    console.log(`${name}: ${memory}, ${percent(earlier, processes).toFixed(1)}% of a core`);
  }
  const resident = `${total(after, "resident").toFixed(0)} with shared pages counted in each process`;
  report("Idle memory, in MB", total(after, "proportional"), { atMost: 700 }, resident);
  report("Idle, in percent of a core", percent(before, after), { atMost: 10 });
}

await runBenchmark(async (lifetime) => {
  const { commit } = parseArgs({ options: { commit: { type: "string", default: "HEAD" } } }).values;
  const clone = await startInClone(commit, lifetime);
  const size = execFileSync("du", ["-sm", "node_modules"], { cwd: clone, encoding: "utf8" });
  console.log(`node_modules has ${parseInt(size)} MB`);
  await measureIdle(lifetime.signal);
});
