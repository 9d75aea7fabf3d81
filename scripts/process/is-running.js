import { existsSync, readFileSync } from "node:fs";

/**
 * Whether a process is alive and, where the system can tell, is the program meant. A container with no init keeps dead
 * processes in its table, and reuses the same few ids at every start.
 * @param {number} pid
 * @param {string} [program] A part of its command line.
 * @returns {boolean}
 */
export function isRunning(pid, program = "") {
  try {
    process.kill(pid, 0);
    if (!existsSync("/proc/self")) return true;
    const isZombie = /\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
    return !isZombie && readFileSync(`/proc/${pid}/cmdline`, "utf8").includes(program);
  } catch {
    return false;
  }
}
