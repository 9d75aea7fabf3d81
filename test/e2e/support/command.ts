import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { expect } from "chai";
import { PACKAGE_ROOT } from "../../../scripts/process/package-root.ts";
import { isRunning } from "../../../scripts/process/process-ref.js";
import { envWithoutSettings } from "../../../scripts/settings/settings.ts";
import { onCleanUp } from "./clean-up.ts";
import { eventually } from "../../support/eventually.ts";
import { processTree } from "./process-tree.ts";

/** A program in its own process group, as a shell would start it, with no settings but those given. */
export class Command {
  output = "";
  hasEnded = false;
  pid;
  /** Its exit code, once it and all that share its output have ended. */
  ended;

  constructor(program, args, settings = {}, { cwd = PACKAGE_ROOT, input = "" } = {}) {
    const env = {
      ...envWithoutSettings(),
      HARDHAT_DISABLE_TELEMETRY: "true",
      npm_config_update_notifier: "false",
      ...settings,
    };
    const child = spawn(program, args, { cwd, env, detached: true });
    child.stdin.on("error", () => undefined).end(input);
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (this.output += chunk));
    this.pid = child.pid;
    this.ended = once(child, "close").then(([code]) => {
      this.hasEnded = true;
      return code;
    });
    onCleanUp(() => this.stop());
  }

  /** Waits for it to print something, and fails if it ends first. */
  async printed(pattern) {
    await eventually(() => this.hasEnded || expect(this.output).to.match(pattern));
    expect(this.output, this.output).to.match(pattern);
    return pattern.exec(this.output);
  }

  /** Waits for it to end well, and gives its output. */
  async succeeded() {
    expect(await this.ended, this.output).to.equal(0);
    return this.output;
  }

  /** Waits for it to fail, and gives the one line that it printed besides its progress. */
  async refusal() {
    expect(await this.ended, this.output).to.equal(1);
    const lines = this.output.split("\n").filter((line) => line !== "" && !line.endsWith("..."));
    expect(lines, this.output).to.have.length(1);
    return lines[0];
  }

  processes() {
    return processTree(this.pid);
  }

  /** Ctrl-C. */
  async stop() {
    if (!this.hasEnded) signal(-this.pid, "SIGINT");
    // So that a program that hangs does not hold up the run.
    const giveUp = setTimeout(() => killAtOnce(this.processes()), 60_000);
    await this.ended;
    clearTimeout(giveUp);
  }
}

export function npmRun(script, settings, args = [], options = {}) {
  return new Command("npm", ["run", "--silent", script, "--", ...args], settings, options);
}

/** What an npm script runs, but in a folder of the caller's choice. */
export function cliIn(cwd, command, settings) {
  return new Command(process.execPath, [join(PACKAGE_ROOT, "scripts/launch.js"), "scripts/cli.ts", command], settings, {
    cwd,
  });
}

export function signal(pid, name) {
  try {
    process.kill(pid, name);
  } catch (error) {
    if (error.code !== "ESRCH") throw error;
  }
}

/** Nothing gets the chance to clean up, as in a power cut. */
export function killAtOnce(processes) {
  for (const name of ["SIGSTOP", "SIGKILL"]) for (const { pid } of processes) signal(pid, name);
}

export function allGone(processes) {
  return eventually(() => expect(processes.filter(isRunning).map(({ command }) => command)).to.deep.equal([]));
}
