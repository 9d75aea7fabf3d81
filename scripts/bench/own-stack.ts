import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { PACKAGE_ROOT } from "../process/package-root.ts";
import { type Child, Children } from "../process/children.ts";
import type { Lifetime } from "../process/lifetime.ts";
import { envWithoutSettings } from "../settings/settings.ts";
import { type LocalInfo, readLocalInfo } from "../stack/data-folder.ts";
import { stoppedError } from "../stack/supervise.ts";

/** What `npm start` runs, on a temporary folder and with no settings but those given. */
export class OwnStack {
  readonly dataDir: string = mkdtempSync(join(tmpdir(), "agent-trust-bench-"));
  readonly #children: Children;
  readonly #signal: AbortSignal;
  readonly #settings: Record<string, string>;
  #launcher: Child | undefined;

  constructor(lifetime: Lifetime, settings: Record<string, string> = {}) {
    this.#settings = settings;
    lifetime.onStop(() => rmSync(this.dataDir, { recursive: true, force: true }));
    this.#children = new Children(lifetime);
    this.#signal = lifetime.signal;
    lifetime.onStop(() => this.stop());
  }

  async start(...options: string[]): Promise<LocalInfo> {
    const env = { ...envWithoutSettings(), ...this.#settings, DATA_DIR: this.dataDir, PORT: "0" };
    const logFile = join(this.dataDir, "start.log");
    const args = [join(PACKAGE_ROOT, "scripts/launch.js"), "scripts/cli.ts", "start", ...options];
    this.#launcher = this.#children.start(process.execPath, args, { env, logFile });

    const ended = this.#launcher.exited.then(() => true);
    while (!existsSync(join(this.dataDir, "local.json"))) {
      if (await Promise.race([ended, sleep(50, false, { signal: this.#signal })]))
        throw stoppedError("The stack", logFile);
    }
    return readLocalInfo(this.dataDir);
  }

  async stop(): Promise<void> {
    await this.#launcher?.stop();
  }
}
