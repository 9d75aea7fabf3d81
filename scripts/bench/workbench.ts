import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { zeroAddress } from "viem";
import { type App, createApp } from "../../api/wiring/index.ts";
import { createLogger } from "../../api/core/log.ts";
import { appConfig } from "../settings/app-config.ts";
import type { Lifetime } from "../process/lifetime.ts";
import { readSettings } from "../settings/settings.ts";
import { DataFolder } from "../stack/data-folder.ts";
import { startPostgres } from "../stack/postgres.ts";

export const ADMIN_KEY = "benchmark";
/** Never asked: the calls that benchmarks make in this process need no node. */
const NO_CHAIN = { rpcUrl: "http://127.0.0.1:1", chainId: 0, registry: zeroAddress, pollIntervalMs: 1000 };
/** The hosts in a benchmark's data are made up, and are never looked up. */
const NO_NETWORK = { resolve: (): Promise<never> => Promise.reject(new Error("No such host")) };

export interface OffChainApp extends App {
  /** Calls a route as the admin, and throws unless it succeeds. */
  call<Answer>(method: string, path: string, body?: BodyInit, type?: string): Promise<Answer>;
}

/** An embedded PostgreSQL in a temporary folder, on whose databases the real API can be run in this process. */
export class Workbench {
  readonly data: DataFolder;
  readonly #url: string;

  private constructor(url: string, data: DataFolder) {
    this.#url = url;
    this.data = data;
  }

  static async start(lifetime: Lifetime): Promise<Workbench> {
    const folder = mkdtempSync(join(tmpdir(), "agent-trust-bench-"));
    lifetime.onStop(() => rmSync(folder, { recursive: true, force: true }));
    const data = await DataFolder.open(folder, lifetime);
    return new Workbench(await startPostgres(data, lifetime), data);
  }

  urlOf(database: string): string {
    return new URL(database, this.#url).href;
  }

  /** Makes the database anew, empty or as a copy of another. */
  async reset(database: string, template = "template1"): Promise<void> {
    const client = new pg.Client(this.#url);
    await client.connect();
    try {
      await client.query(`drop database if exists ${database}`);
      await client.query(`create database ${database} template ${template}`);
    } finally {
      await client.end();
    }
  }

  /** @param hasIndex Whether the database has the chain's views. Without them the API makes empty ones. */
  async open(database: string, clock?: () => Date, { hasIndex = true } = {}): Promise<OffChainApp> {
    const settings = readSettings({ DATA_DIR: this.data.path, ADMIN_API_KEY: ADMIN_KEY });
    const config = appConfig(settings, {
      databaseUrl: this.urlOf(database),
      chain: hasIndex ? NO_CHAIN : undefined,
      isLocal: true,
    });
    const app = await createApp(config, {
      working: false,
      offChain: true,
      log: createLogger("error"),
      clock,
      network: NO_NETWORK,
    });
    return {
      ...app,
      async call<Answer>(method: string, path: string, body?: BodyInit, type = "application/json") {
        const init = { method, body, headers: { "x-api-key": ADMIN_KEY, "content-type": type }, duplex: "half" };
        const response = await app.router.request(path, init);
        if (!response.ok) throw new Error(`${method} ${path}: ${await response.text()}`);
        return (await response.json()) as Answer;
      },
    };
  }
}
