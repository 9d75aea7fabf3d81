import { spawn } from "node:child_process";
import { dirname, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { noProxyFor } from "../process/no-proxy.js";
import { prepare } from "./prepare.js";
import { stopping } from "./stopping.js";

const root = dirname(dirname(dirname(fileURLToPath(import.meta.url))));

// On a large machine V8 would let garbage fill 200 MB more before it collects any.
const HEAP_FLAGS = ["--max-semi-space-size=16", "--heap-growing-percent=50"];

/** All but the command line, and a user's own script. */
const NEEDS_TOOLS = /^(scripts\/(?!cli\.ts$)|node_modules\/|test\/)/;

/**
 * Runs one of the project's scripts after whatever set-up is missing. It uses nothing but Node 20 itself.
 * @param {string} script
 * @param {string[]} args
 * @returns {Promise<void>}
 */
export async function launch(script, args) {
  try {
    const { node, env } = await prepare(root, NEEDS_TOOLS.test(relative(root, resolve(root, script))));
    stopping.throwIfAborted();
    const loader = import.meta.resolve("tsx");
    const child = spawn(node, [...HEAP_FLAGS, "--import", loader, resolve(root, script), ...args], {
      env: {
        ...env,
        ...noProxyFor(env),
        STOP_WITH_PARENT: String(process.pid),
        // tsx would otherwise go by whatever tsconfig.json the user's folder has.
        TSX_TSCONFIG_PATH: resolve(root, "tsconfig.json"),
      },
      stdio: "inherit",
    });
    stopping.addEventListener("abort", () => child.kill(stopping.reason));
    child.on("exit", (code) => process.exit(code ?? 1));
  } catch (error) {
    if (!stopping.aborted) console.error(error.message);
    process.exit(1);
  }
}
