import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath, URL } from "node:url";

/**
 * @typedef {object} Watchdog
 * @property {number | undefined} pid
 * @property {(children: import("./process-ref.js").ProcessRef[]) => void} watch Replaces the list.
 * @property {() => Promise<unknown>} dismiss
 */

/**
 * Starts the process that stops this one's children should it be killed outright.
 * @param {NodeJS.Signals} signal What it sends them first.
 * @returns {Watchdog}
 */
export function startWatchdog(signal) {
  const script = fileURLToPath(new URL("watchdog.js", import.meta.url));
  const watchdog = spawn(process.execPath, [script, signal], { detached: true, stdio: ["pipe", "ignore", "ignore"] });
  watchdog.stdin.on("error", () => undefined);
  const exited = once(watchdog, "exit");
  return {
    pid: watchdog.pid,
    watch: (children) => void watchdog.stdin.write(`${JSON.stringify(children)}\n`),
    dismiss() {
      watchdog.stdin.end();
      return exited;
    },
  };
}
