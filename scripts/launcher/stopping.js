import { readFileSync } from "node:fs";
import { isRunning, refOf } from "../process/process-ref.js";

const controller = new globalThis.AbortController();

/** Aborts, with a signal's name as its reason, when the launcher is told to stop or the npm that ran it is gone. */
export const stopping = controller.signal;

for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => controller.abort(signal));

if (process.env.npm_lifecycle_event) {
  const parent = process.ppid;
  const npm = npmAbove(parent);
  const isOrphan = () => process.ppid !== parent || (npm !== undefined && !isRunning(npm));
  setInterval(() => isOrphan() && controller.abort("SIGTERM"), 1000).unref();
}

/**
 * Most shells hand their process over to npm's command. Debian's stays in between, and neither passes on a signal nor
 * notices that npm was killed.
 * @param {number} shell
 * @returns {import("../process/process-ref.js").ProcessRef | undefined}
 */
function npmAbove(shell) {
  try {
    if (readFileSync(`/proc/${shell}/cmdline`, "utf8").split("\0")[1] !== "-c") return undefined;
    return refOf(Number(/^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${shell}/status`, "utf8"))[1]));
  } catch {
    return undefined;
  }
}
