#!/usr/bin/env node
// Runs one of the project's scripts after whatever set-up is missing. It uses nothing but Node 20 itself.
import { spawn } from "node:child_process";
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { prepare } from "./launcher/prepare.js";
import { stopping } from "./launcher/stopping.js";

const root = dirname(dirname(fileURLToPath(import.meta.url)));
const [script, ...args] = process.argv.slice(2);

try {
  const { node, env } = await prepare(root);
  stopping.throwIfAborted();
  const loader = import.meta.resolve("tsx");
  const child = spawn(node, ["--import", loader, resolve(root, script), ...args], {
    env: { ...env, STOP_WITH_PARENT: String(process.pid) },
    stdio: "inherit",
  });
  stopping.addEventListener("abort", () => child.kill(stopping.reason));
  child.on("exit", (code) => process.exit(code ?? 1));
} catch (error) {
  if (!stopping.aborted) console.error(error.message);
  process.exit(1);
}
