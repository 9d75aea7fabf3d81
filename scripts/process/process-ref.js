import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

const PATIENCE_MS = 20_000;

/**
 * Names one process for good. Its id alone would not: a container reuses the same few at every start.
 * @typedef {{ pid: number, startedAt: string }} ProcessRef
 */

/**
 * @param {number | undefined} pid
 * @returns {ProcessRef | undefined} Undefined if it has ended, even if nobody has reaped it yet.
 */
export function refOf(pid) {
  const [state, startedAt] = pid ? statusOf(pid) : [];
  return pid && startedAt && !state?.startsWith("Z") ? { pid, startedAt } : undefined;
}

/**
 * @param {ProcessRef} ref
 * @returns {boolean}
 */
export function isRunning({ pid, startedAt }) {
  return refOf(pid)?.startedAt === startedAt;
}

/**
 * Stops a process group whose leader is not this process's child, by force if it takes too long.
 * @param {ProcessRef} ref
 * @param {NodeJS.Signals} [signal]
 * @returns {Promise<void>}
 */
export async function stopProcess(ref, signal = "SIGINT") {
  const deadline = Date.now() + PATIENCE_MS;
  if (isRunning(ref)) signalGroup(ref.pid, signal);
  while (isRunning(ref) && Date.now() < deadline) await sleep(50);
  if (isRunning(ref)) signalGroup(ref.pid, "SIGKILL");
}

/**
 * @param {number} leader
 * @param {NodeJS.Signals} signal
 * @returns {void}
 */
export function signalGroup(leader, signal) {
  try {
    process.kill(-leader, signal);
  } catch {
    // It has just ended.
  }
}

/**
 * @param {number} pid
 * @returns {(string | undefined)[]} Its state and start time.
 */
function statusOf(pid) {
  if (!existsSync("/proc/self")) {
    const { stdout } = spawnSync("ps", ["-o", "state=,lstart=", "-p", String(pid)], { encoding: "utf8" });
    return /^\s*(\S+)\s+(.*\S)/.exec(stdout)?.slice(1) ?? [];
  }
  try {
    // The program's name comes first, in brackets, and may hold anything.
    const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return [fields[0], fields[19]];
  } catch {
    return [];
  }
}
