import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runStep } from "./run-step.js";

/** @typedef {Record<string, { version: string, dev?: boolean, optional?: boolean, devOptional?: boolean }>} Packages */

/**
 * Installs what the product runs on, and the tools for developing it only if they are wanted.
 * @param {string} root
 * @param {boolean} withTools
 * @param {import("node:child_process").SpawnOptions} options
 * @returns {Promise<void>}
 */
export async function install(root, withTools, options) {
  const [locked, installed] = ["package-lock.json", "node_modules/.package-lock.json"].map((file) =>
    packagesIn(root, file),
  );
  const needed = (tools) =>
    Object.keys(locked).filter((path) => {
      const { dev, optional, devOptional } = locked[path];
      return path !== "" && !optional && (tools || !(dev || devOptional));
    });
  const areThere = (paths) => paths.every((path) => installed[path]?.version === locked[path].version);
  const hasTools = installed["node_modules/hardhat"] !== undefined;
  // Under Node 20, npm leaves out Hardhat's native packages.
  const hasNativeEvm = Object.keys(installed).some((path) => path.includes("@nomicfoundation/edr-"));
  const canRun = areThere(needed(false));
  if (withTools ? areThere(needed(true)) && hasNativeEvm : canRun) return;

  // "ci" would first delete the files of a stack that is running.
  const isAddition = canRun && !hasTools;
  const tools = withTools || hasTools;
  const args = [
    ...(isAddition ? ["install", "--no-save"] : ["ci"]),
    ...[tools ? "--include=dev" : "--omit=dev", "--include=optional", "--no-audit", "--no-fund"],
  ];
  const paths = needed(tools);
  const progress = () =>
    `${paths.filter((path) => existsSync(join(root, path, "package.json"))).length} of ${paths.length} packages`;
  await runStep(
    isAddition ? "Installing the development tools" : "Installing dependencies",
    "npm",
    args,
    options,
    progress,
  );
}

/**
 * @param {string} root
 * @param {string} file
 * @returns {Packages}
 */
function packagesIn(root, file) {
  return existsSync(join(root, file)) ? JSON.parse(readFileSync(join(root, file), "utf8")).packages : {};
}
