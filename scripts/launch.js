#!/usr/bin/env node
// Runs one of the project's scripts after whatever set-up is missing. It uses nothing but Node 20 itself.
import { spawn } from "node:child_process";
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { prepare } from "./launcher/prepare.js";

const root = dirname(dirname(fileURLToPath(import.meta.url)));
const [script, ...args] = process.argv.slice(2);

try {
  const { node, env } = await prepare(root);
  const loader = import.meta.resolve("tsx");
  const child = spawn(node, ["--import", loader, resolve(root, script), ...args], {
    env: { ...env, STOP_WITH_PARENT: String(process.pid) },
    stdio: "inherit",
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
  child.on("exit", (code) => process.exit(code ?? 1));

  // npm signals the shell that it runs this in, and some shells exit without passing that on.
  const parent = process.ppid;
  if (process.env.npm_lifecycle_event) setInterval(() => process.ppid !== parent && child.kill("SIGTERM"), 250);
} catch (error) {
  console.error(error.message);
  process.exit(1);
}
