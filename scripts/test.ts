import { spawn } from "node:child_process";
import { once } from "node:events";
import { globSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Lifetime } from "./process/lifetime.ts";
import { PACKAGE_ROOT } from "./process/package-root.ts";

interface Run {
  passed: boolean;
  output: string;
}

const MOCHA = join(PACKAGE_ROOT, "node_modules/mocha/bin/mocha.js");
/** Where Mocha can, it first tries `require` on a test file, and so compiles and loads most modules twice. */
const NODE_FLAGS = ["--no-experimental-require-module", "--import", "tsx"];
/** As many tests as make the lanes of `npm test` end together. */
const ON_SECOND_STACK = /test\/api\/(explorer|gates|payments|search|trust|webhooks)\//;

/** With `--slow`, only the files that `npm test` does not run in full. */
const scope = ["--all", "--slow"].find((flag) => flag === process.argv[2]);
const mochaArgs = process.argv.slice(scope ? 3 : 2);
/** A stack often waits for its next poll, and a third suite uses that time. Those of test/e2e have time limits to keep. */
const lanes = scope ? 2 : 3;

function suiteOf(file: string): string | undefined {
  const source = readFileSync(file, "utf8");
  if (file.startsWith(join(PACKAGE_ROOT, "test/e2e/"))) return scope && `End to end: ${basename(file, ".test.ts")}`;
  if (scope === "--slow" && !/support\/(slow|browser)\.ts/.test(source)) return undefined;
  if (!source.includes("useStack()")) return "Tests that need no stack";
  return ON_SECOND_STACK.test(file) ? "Tests on the second stack" : "Tests on the first stack";
}

/**
 * Each lane takes the next suite when it is free. Mocha's parallel mode would start a stack for each core and deal the
 * files out by chance, so that a failure could not be repeated.
 */
async function runSuites(signal: AbortSignal): Promise<boolean> {
  if (mochaArgs.length > 0) return (await mocha(mochaArgs, signal)).passed;

  const files = globSync("test/**/*.test.ts", { cwd: PACKAGE_ROOT }).map((file) => join(PACKAGE_ROOT, file));
  const isEndToEnd = (name: string): number => Number(name.startsWith("End"));
  const waiting = [...Map.groupBy(files.sort(), suiteOf)]
    .flatMap(([name, suite]) => (name ? [{ name, suite }] : []))
    .sort((a, b) => isEndToEnd(a.name) - isEndToEnd(b.name) || a.name.localeCompare(b.name));
  const runs: [string, Run][] = [];
  // The first suite is shown as it runs, and each other once both have ended.
  let shown: Promise<unknown> | undefined;
  async function lane(): Promise<void> {
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      const [isHeldBack, started] = [shown !== undefined, performance.now()];
      const running = mocha(next.suite, signal, { isHeldBack });
      shown ??= running;
      const run = await running;
      runs.push([`${next.name}, in ${Math.round((performance.now() - started) / 1000)} s`, run]);
      if (isHeldBack) shown = shown.then(() => process.stdout.write(run.output));
    }
  }
  await Promise.all(Array.from({ length: lanes }, lane));
  await shown;

  // Once more at the end, since a log is often read or kept from there.
  for (const [, { passed, output }] of runs) if (!passed) console.log(output.slice(output.search(/ \d+ failing/)));
  for (const [name, { passed }] of runs) console.log(`${name}: ${passed ? "passed" : "FAILED"}`);
  if (!scope) console.log('The slow tests were skipped, and test/e2e was left out. "npm run test:slow" has them.');
  return runs.every(([, { passed }]) => passed);
}

async function mocha(args: string[], signal: AbortSignal, { isHeldBack = false } = {}): Promise<Run> {
  if (signal.aborted) return { passed: false, output: "" };
  const child = spawn(process.execPath, [...NODE_FLAGS, MOCHA, ...(process.stdout.isTTY ? ["--color"] : []), ...args], {
    cwd: PACKAGE_ROOT,
    env: { ...process.env, ...(scope && { SLOW_TESTS: "1" }) },
    stdio: ["ignore", "pipe", "pipe"],
  });
  signal.addEventListener("abort", () => child.kill());
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding("utf8").on("data", (text: string) => {
      output += text;
      if (!isHeldBack) process.stdout.write(text);
    });
  const [code] = (await once(child, "close")) as [number | null];
  return { passed: code === 0, output };
}

process.exitCode = 1;
await Lifetime.run(async (lifetime) => {
  if (await runSuites(lifetime.signal)) process.exitCode = 0;
  lifetime.stop();
});
