import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Lifetime } from "./process/lifetime.ts";
import { PACKAGE_ROOT } from "./process/package-root.ts";

interface Run {
  passed: boolean;
  output: string;
}

const MOCHA = join(PACKAGE_ROOT, "node_modules/mocha/bin/mocha.js");
const isEverything = process.argv[2] === "--all";
const mochaArgs = process.argv.slice(isEverything ? 3 : 2);

const files = readdirSync(join(PACKAGE_ROOT, "test"), { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".test.ts") && !file.startsWith("e2e/"))
  .map((file) => join(PACKAGE_ROOT, "test", file))
  .sort();
/** As many tests as make the two lanes below end together. */
const ON_SECOND_STACK = /test\/api\/(explorer|search|trust|webhooks)\//;
const {
  first = [],
  second = [],
  alone = [],
} = Object.groupBy(files, (file) => {
  if (!readFileSync(file, "utf8").includes("useStack()")) return "alone";
  return ON_SECOND_STACK.test(file) ? "second" : "first";
});

/**
 * Runs the tests in two lanes. Mocha's parallel mode would start a stack for each core and deal the files out by chance,
 * so that a failure could not be repeated.
 */
async function runSuites(signal: AbortSignal): Promise<boolean> {
  if (mochaArgs.length > 0) return (await mocha(mochaArgs, signal)).passed;

  const heldBack = (suite: string[]): Promise<Run> => mocha(suite, signal, { isHeldBack: true });
  const secondLane = async (): Promise<Record<string, Run>> => ({
    "Tests that need no stack": await heldBack(alone),
    "Tests on the second stack": await heldBack(second),
  });
  const [shown, others] = await Promise.all([mocha(first, signal), secondLane()]);
  for (const { output } of Object.values(others)) process.stdout.write(output);
  const runs = Object.entries({ "Tests on the first stack": shown, ...others });
  if (isEverything) runs.push(["End-to-end tests", await mocha(["test/e2e"], signal)]);

  // Once more at the end, since a log is often read or kept from there.
  for (const [, { passed, output }] of runs) if (!passed) console.log(output.slice(output.search(/ \d+ failing/)));
  for (const [name, { passed }] of runs) console.log(`${name}: ${passed ? "passed" : "FAILED"}`);
  if (!isEverything) console.log('The slow tests were left out. "npm run test:all" has them.');
  return runs.every(([, { passed }]) => passed);
}

async function mocha(args: string[], signal: AbortSignal, { isHeldBack = false } = {}): Promise<Run> {
  if (signal.aborted) return { passed: false, output: "" };
  const child = spawn(
    process.execPath,
    ["--import", "tsx", MOCHA, ...(process.stdout.isTTY ? ["--color"] : []), ...args],
    {
      cwd: PACKAGE_ROOT,
      env: { ...process.env, ...(isEverything && { SLOW_TESTS: "1" }) },
      stdio: ["ignore", "pipe", "pipe"],
    },
  );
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
