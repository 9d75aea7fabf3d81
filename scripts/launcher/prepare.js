import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { findNode } from "./find-node.js";
import { runStep } from "./run-step.js";

/**
 * Finds a Node that is new enough, installs the dependencies and compiles the contracts, each only if needed.
 * @param {string} root
 * @returns {Promise<{ node: string, env: NodeJS.ProcessEnv }>}
 */
export async function prepare(root) {
  const node = await findNode(root);
  const env = { ...process.env, PATH: `${dirname(node)}${delimiter}${process.env.PATH}` };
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
