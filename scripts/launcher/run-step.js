import { spawn } from "node:child_process";
import { clearInterval } from "node:timers";
import { refOf, signalGroup } from "../process/process-ref.js";
import { startWatchdog } from "../process/start-watchdog.js";
import { stopping } from "./stopping.js";

const TICK_MS = 5000;

/**
 * Runs a set-up step, and shows its output only if it fails. Whatever the step starts ends with the launcher.
 * @param {string} title
 * @param {string} command
 * @param {string[]} args
 * @param {import("node:child_process").SpawnOptions} options
 * @param {() => string} [progress] How far it has come.
 * @returns {Promise<string>} Its standard output.
 */
export async function runStep(title, command, args, options, progress) {
  stopping.throwIfAborted();
  console.error(`${title}...`);
  const started = Date.now();
  const ticking = setInterval(() => {
    const seconds = `${Math.round((Date.now() - started) / 1000)} s`;
    console.error(`  ${[seconds, progress?.() ?? []].flat().join(", ")}...`);
  }, TICK_MS);
  // A step that is cut short is done again from its beginning, so it need not end cleanly.
  const watchdog = startWatchdog("SIGKILL");
  const child = spawn(command, args, { ...options, detached: true, stdio: ["ignore", "pipe", "pipe"] });
  watchdog.watch([refOf(child.pid) ?? []].flat());
  const stop = () => signalGroup(child.pid, "SIGKILL");
  stopping.addEventListener("abort", stop);

  let stdout = "";
  let everything = "";
  child.stdout.on("data", (chunk) => (stdout += chunk));
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (everything += chunk));

  try {
    return await new Promise((resolve, reject) => {
      child.on("error", (error) => reject(new Error(`${title} failed: ${error.message}`)));
      child.on("close", (code) =>
        code === 0 ? resolve(stdout) : reject(new Error(`${everything}\n${title} failed.`)),
      );
    });
  } finally {
    clearInterval(ticking);
    stopping.removeEventListener("abort", stop);
    await watchdog.dismiss();
  }
}
