import { spawn } from "node:child_process";

/**
 * Runs a set-up step, and shows its output only if it fails.
 * @param {string} title
 * @param {string} command
 * @param {string[]} args
 * @param {import("node:child_process").SpawnOptions} options
 * @returns {Promise<string>} Its standard output.
 */
export function runStep(title, command, args, options) {
  console.error(`${title}...`);
  const child = spawn(command, args, { ...options, stdio: ["ignore", "pipe", "pipe"] });
  const stop = (signal) => child.kill(signal);
  process.on("SIGTERM", stop);

  let stdout = "";
  let everything = "";
  child.stdout.on("data", (chunk) => (stdout += chunk));
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (everything += chunk));

  return new Promise((resolve, reject) => {
    child.on("error", (error) => reject(new Error(`${title} failed: ${error.message}`)));
    child.on("close", (code) => {
      process.off("SIGTERM", stop);
      if (code === 0) resolve(stdout);
      else reject(new Error(`${everything}\n${title} failed.`));
    });
  });
}
