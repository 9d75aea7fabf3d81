import { existsSync, readFileSync } from "node:fs";

const LINES_READ = 8;
const LONGEST_QUOTE = 300;

/** The last error among the last lines of a child's log. */
export function lastComplaintIn(logFile: string): string | undefined {
  return gistOf(tailOf(logFile).findLast((line) => /error|fatal|panic/i.test(line)));
}

export function lastLineOf(logFile: string): string | undefined {
  return gistOf(tailOf(logFile).at(-1));
}

function tailOf(logFile: string): string[] {
  return existsSync(logFile) ? readFileSync(logFile, "utf8").trim().split("\n").slice(-LINES_READ) : [];
}

/** Ponder's lines are JSON, with the cause near their end. */
function gistOf(line: string | undefined): string | undefined {
  let gist = line;
  try {
    const { msg, error } = JSON.parse(line ?? "") as { msg: string; error?: { message?: string } };
    gist = error?.message ? `${msg}: ${error.message}` : msg;
  } catch {
    // Plain text.
  }
  return gist?.replace(/\s+/g, " ").trim().slice(0, LONGEST_QUOTE).replace(/\.$/, "") || undefined;
}
