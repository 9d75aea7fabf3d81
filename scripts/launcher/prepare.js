import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { tryLock } from "../process/machine-lock.js";
import { findNode } from "./find-node.js";
import { runStep } from "./run-step.js";
import { stopping } from "./stopping.js";
import { install } from "./install.js";

/**
 * Finds a Node that is new enough, installs the dependencies and compiles the contracts, each only if needed.
 * @param {string} root
 * @param {boolean} withTools Whether it is for developing the product, and not only for using it.
 * @returns {Promise<{ node: string, env: NodeJS.ProcessEnv }>}
 */
export async function prepare(root, withTools) {
  const unlock = await takeTurn(root);
  try {
    return await setUp(root, withTools);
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
 * @param {boolean} withTools
 * @returns {Promise<{ node: string, env: NodeJS.ProcessEnv }>}
 */
async function setUp(root, withTools) {
  const node = await findNode(root);
  const env = { ...process.env, PATH: `${dirname(node)}${delimiter}${process.env.PATH}` };
  // npm has installed a package's dependencies, and its contracts come compiled.
  if (!existsSync(join(root, "hardhat.config.ts"))) return { node, env };

  const options = { cwd: root, env: { ...env, HARDHAT_DISABLE_TELEMETRY: "true" } };

  const stamp = join(root, "artifacts/sources.sha256");
  const sources = hashContracts(root);
  // The bytecode is committed. But once there is a build, that is what gets deployed, and it must not fall behind.
  const compiles = existsSync(stamp) ? readFileSync(stamp, "utf8") !== sources : withTools;
  await install(root, withTools || compiles, options);
  if (compiles) {
    // A partial build has other remappings in its metadata, and so other bytecode than a fresh clone would give.
    await runStep(
      "Compiling the contracts",
      node,
      [join(root, "node_modules/hardhat/dist/src/cli.js"), "build", "--force"],
      options,
    );
    mkdirSync(dirname(stamp), { recursive: true });
    writeFileSync(stamp, sources);
  }
  return { node, env };
}

/**
 * @param {string} root
 * @returns {string}
 */
function hashContracts(root) {
  const sources = ["contracts", "test/contracts/invariants"]
    .filter((folder) => existsSync(join(root, folder)))
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)))
    // What is generated from a build must not call for another.
    .filter((file) => file.endsWith(".sol") && !file.endsWith(".generated.sol"));
  const hash = createHash("sha256");
  for (const file of [...sources.sort(), "hardhat.config.ts", "package-lock.json"]) {
    hash.update(readFileSync(join(root, file)));
  }
  return hash.digest("hex");
}
