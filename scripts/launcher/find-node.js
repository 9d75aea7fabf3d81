import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { runStep } from "./run-step.js";

const FETCHED_VERSION = "24.21.0";

/**
 * The running Node if the stack works on it, or else one from npm.
 * @param {string} root
 * @returns {Promise<string>} The path of the executable.
 */
export async function findNode(root) {
  const [major, minor] = process.versions.node.split(".").map(Number);
  if (major >= 24 || (major === 22 && minor >= 17)) return process.execPath;

  const memo = join(root, "cache", `node-${FETCHED_VERSION}.path`);
  if (existsSync(memo) && existsSync(readFileSync(memo, "utf8"))) return readFileSync(memo, "utf8");

  const args = ["--yes", `--package=node@${FETCHED_VERSION}`, "--", "node", "--print", "process.execPath"];
  const output = await runStep(`Fetching Node ${FETCHED_VERSION}, as ${process.version} is too old`, "npx", args, {
    cwd: tmpdir(),
  });
  const node = output.trim().split("\n").at(-1);
  try {
    mkdirSync(dirname(memo), { recursive: true });
    writeFileSync(memo, node);
  } catch {
    // In a read-only folder, the next start asks npx again.
  }
  return node;
}
