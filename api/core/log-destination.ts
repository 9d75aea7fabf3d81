import { fstatSync, openSync, writeSync } from "node:fs";
import { isatty } from "node:tty";
import { destination, type DestinationStream } from "pino";

const STANDARD_OUTPUT = 1;
const WARN_LEVEL = 40;

/** Where a log goes: to the end of `file`, or else to standard output. */
export function logDestination(file?: string): DestinationStream {
  const descriptor = file === undefined ? STANDARD_OUTPUT : openSync(file, "a", 0o600);
  const kind = fstatSync(descriptor);
  // pino's own stream waits for a slow reader, but on a full disk it throws, and then retries at exit for ever.
  const hasReader = kind.isFIFO() || kind.isSocket() || isatty(descriptor);
  return hasReader ? destination({ dest: descriptor, sync: false }) : losingOnFailure(descriptor);
}

/** Writes each turn's lines with one system call. Those that cannot be written are dropped, and counted in the log later. */
function losingOnFailure(descriptor: number): DestinationStream {
  let [lines, lost] = [[] as string[], 0];
  function flush(): void {
    const note = { level: WARN_LEVEL, time: Date.now(), lost, msg: "Lines of this log could not be written" };
    // The last line before a failure may be half there.
    const bytes = Buffer.from((lost > 0 ? `\n${JSON.stringify(note)}\n` : "") + lines.join(""));
    try {
      for (let written = 0; written < bytes.length;) written += writeSync(descriptor, bytes, written);
      lost = 0;
    } catch {
      lost += lines.length;
    }
    lines = [];
  }
  process.on("exit", flush);
  return { write: (line) => void (lines.push(line) === 1 && setImmediate(flush)) };
}
