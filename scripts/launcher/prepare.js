import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { tryLock } from "../process/machine-lock.js";
import { findNode } from "./find-node.js";
import { runStep } from "./run-step.js";
import { stopping } from "./stopping.js";

/**
 * Finds a Node that is new enough, installs the dependencies and compiles the contracts, each only if needed.
 * @param {string} root
 * @returns {Promise<{ node: string, env: NodeJS.ProcessEnv }>}
 */
export async function prepare(root) {
  const unlock = await takeTurn(root);
  try {
    return await setUp(root);
  } finally {
    unlock();
  }
}

/**
 * Two commands that install into one folder at once would spoil it for both.
 * @param {string} root
 * @returns {Promise<() => void>}
 */
async function takeTurn(root) {
  for (let tries = 1; ; tries++) {
    const unlock = await tryLock(`set-up ${root}`);
    if (unlock) return unlock;
    if (tries === 20) console.error("Waiting for another command's set-up...");
    await sleep(100, undefined, { signal: stopping });
  }
}

/**
 * @param {string} root
 * @returns {Promise<{ node: string, env: NodeJS.ProcessEnv }>}
 */
async function setUp(root) {
  const node = await findNode(root);
  const env = { ...process.env, PATH: `${dirname(node)}${delimiter}${process.env.PATH}` };
  // npm has installed a package's dependencies, and its contracts come compiled.
  if (!existsSync(join(root, "hardhat.config.ts"))) return { node, env };

  const options = { cwd: root, env: { ...env, HARDHAT_DISABLE_TELEMETRY: "true" } };

  if (!isInstalled(root))
    await runStep("Installing dependencies", "npm", ["ci", "--include=dev", "--include=optional"], options);

  const stamp = join(root, "artifacts/sources.sha256");
  const sources = hashContracts(root);
  if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== sources) {
    await runStep(
      "Compiling the contracts",
      node,
      [join(root, "node_modules/hardhat/dist/src/cli.js"), "build"],
      options,
    );
    mkdirSync(dirname(stamp), { recursive: true });
    writeFileSync(stamp, sources);
  }
  return { node, env };
}

/**
 * Whether node_modules matches the lockfile. An install under Node 20 does not: npm leaves out native packages there.
 * @param {string} root
 * @returns {boolean}
 */
function isInstalled(root) {
  const packagesIn = (file) => JSON.parse(readFileSync(join(root, file), "utf8")).packages;
  if (!existsSync(join(root, "node_modules/.package-lock.json"))) return false;
  const installed = packagesIn("node_modules/.package-lock.json");
  const wanted = Object.entries(packagesIn("package-lock.json")).filter(([path]) => path !== "");
  const hasNativeEvm = Object.keys(installed).some((path) => path.includes("@nomicfoundation/edr-"));
  return (
    hasNativeEvm && wanted.every(([path, { version, optional }]) => optional || installed[path]?.version === version)
  );
}

/**
 * @param {string} root
 * @returns {string}
 */
function hashContracts(root) {
  const contracts = readdirSync(join(root, "contracts"), { recursive: true }).filter((file) => file.endsWith(".sol"));
  const hash = createHash("sha256");
  for (const file of [
    ...contracts.sort().map((name) => join("contracts", name)),
    "hardhat.config.ts",
    "package-lock.json",
  ]) {
    hash.update(readFileSync(join(root, file)));
  }
  return hash.digest("hex");
}
