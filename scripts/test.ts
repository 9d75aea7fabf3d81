import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Lifetime } from "./process/lifetime.ts";
import { PACKAGE_ROOT } from "./process/package-root.ts";

const MOCHA = join(PACKAGE_ROOT, "node_modules/mocha/bin/mocha.js");
const isEverything = process.argv[2] === "--all";
const mochaArgs = process.argv.slice(isEverything ? 3 : 2);

const files = readdirSync(join(PACKAGE_ROOT, "test"), { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".test.ts") && !file.startsWith("e2e/"))
  .map((file) => join(PACKAGE_ROOT, "test", file))
  .sort();
const { onStack = [], alone = [] } = Object.groupBy(files, (file) =>
  readFileSync(file, "utf8").includes("useStack()") ? "onStack" : "alone",
);

/**
 * Runs the tests that share a stack beside those that need none. Mocha's parallel mode would start a stack for each
 * core and deal the files out by chance, so that a failure could not be repeated.
 */
async function runSuites(signal: AbortSignal): Promise<boolean> {
  if (mochaArgs.length > 0) return (await mocha(mochaArgs, signal)).passed;

  const [shared, others] = await Promise.all([mocha(onStack, signal), mocha(alone, signal, { isHeldBack: true })]);
  process.stdout.write(others.output);
  const runs = Object.entries({ "Tests on the shared stack": shared, "Tests that need none": others });
  if (isEverything && !signal.aborted) runs.push(["End-to-end tests", await mocha(["test/e2e"], signal)]);

  for (const [name, { passed }] of runs) console.log(`${name}: ${passed ? "passed" : "FAILED"}`);
  if (!isEverything) console.log('The slow tests were left out. "npm run test:all" has them.');
  return runs.every(([, { passed }]) => passed);
}

async function mocha(
  args: string[],
  signal: AbortSignal,
  { isHeldBack = false } = {},
): Promise<{ passed: boolean; output: string }> {
  const child = spawn(process.execPath, ["--import", "tsx", MOCHA, ...args], {
    cwd: PACKAGE_ROOT,
    env: { ...process.env, ...(isEverything && { SLOW_TESTS: "1" }) },
    stdio: isHeldBack ? ["ignore", "pipe", "pipe"] : "inherit",
  });
  signal.addEventListener("abort", () => child.kill());
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream?.setEncoding("utf8").on("data", (text) => (output += text));
  const [code] = (await once(child, "close")) as [number | null];
  return { passed: code === 0, output };
}

process.exitCode = 1;
await Lifetime.run(async (lifetime) => {
  if (await runSuites(lifetime.signal)) process.exitCode = 0;
  lifetime.stop();
});
