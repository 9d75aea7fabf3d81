import { join } from "node:path";
import type { Address } from "viem";
import { rpcClient } from "../../../api/chain/reader/chain.ts";
import { readHead } from "../../../api/chain/reader/index-status.ts";
import { Database } from "../../../api/core/database/database.ts";
import { createLogger } from "../../../api/core/log.ts";
import { poll } from "../../../api/core/jobs/poll.ts";
import { developmentKey } from "../../chain/development-keys.ts";
import { PACKAGE_ROOT } from "../../process/package-root.ts";
import type { Lifetime } from "../../process/lifetime.ts";
import { choosePort, LOOPBACK } from "../../process/ports.ts";
import { envWithoutSettings } from "../../settings/settings.ts";
import { startAnvil } from "../../stack/anvil.ts";
import { localRegistry } from "../../stack/local-registry.ts";
import { superviseServer } from "../../stack/supervise.ts";
import { ADMIN_KEY, Workbench } from "../workbench.ts";

export interface Server {
  url: string;
  pid: number;
}

/** A PostgreSQL and a chain with a registry, on which the product's parts run as processes of their own. */
export class Rig {
  readonly workbench: Workbench;
  readonly rpcUrl: string;
  readonly registry: Address;
  readonly lifetime: Lifetime;

  private constructor(workbench: Workbench, rpcUrl: string, registry: Address, lifetime: Lifetime) {
    this.workbench = workbench;
    this.rpcUrl = rpcUrl;
    this.registry = registry;
    this.lifetime = lifetime;
  }

  static async start(lifetime: Lifetime): Promise<Rig> {
    const workbench = await Workbench.start(lifetime);
    const chain = await startAnvil(workbench.data, lifetime, { savesOften: false });
    return new Rig(workbench, chain.rpcUrl, await localRegistry(chain, developmentKey(1), () => undefined), lifetime);
  }

  /** The settings of a part, which are otherwise the defaults for a public chain. */
  envFor(database: string): NodeJS.ProcessEnv {
    return {
      DATA_DIR: this.workbench.data.path,
      DATABASE_URL: this.workbench.urlOf(database),
      RPC_URL: this.rpcUrl,
      REGISTRY_ADDRESS: this.registry,
      ADMIN_API_KEY: ADMIN_KEY,
      POLL_INTERVAL_MS: "1000",
    };
  }

  /** Waits until the index in that database has the newest block. */
  async indexed(database: string): Promise<void> {
    const newest = Number(await rpcClient(this.rpcUrl).getBlockNumber());
    const connection = new Database(this.workbench.urlOf(database), createLogger("error"));
    await poll(
      () => readHead(connection.db),
      (head) => head?.blockNumber === newest,
      60_000,
    ).finally(() => connection.close());
  }

  /** Runs one of the project's scripts until the benchmark ends. Unless it is the worker, it must serve /health. */
  async run(database: string, script: string, ...args: string[]): Promise<Server> {
    const port = await choosePort(0, this.lifetime);
    const url = `http://${LOOPBACK}:${port}`;
    const logFile = this.workbench.data.logFile(String(port));
    const env = { ...envWithoutSettings(), ...this.envFor(database), PORT: String(port) };
    const child = this.workbench.data.children.start(
      process.execPath,
      [...process.execArgv, join(PACKAGE_ROOT, script), ...args],
      { env, logFile },
    );
    const probe = async (): Promise<void> => {
      if (args[0] !== "worker" && !(await fetch(`${url}/health`)).ok) throw new Error("It is starting");
    };
    await superviseServer({ name: script, child, logFile, probe }, this.lifetime);
    return { url, pid: child.pid ?? 0 };
  }
}
