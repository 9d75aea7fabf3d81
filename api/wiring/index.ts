import type { Hono } from "hono";
import type { Freshness } from "../chain/reader/freshness.ts";
import type { Config } from "./config.ts";
import type { Db } from "../core/database/database.ts";
import { wireRouter } from "./routes.ts";
import { type AppOptions, createServices } from "./services.ts";
import { QUEUES, startWork } from "./work.ts";

export interface App {
  router: Hono;
  db: Db;
  freshness: Freshness;
  close(): Promise<void>;
}

export async function createApp(config: Config, options: AppOptions): Promise<App> {
  const services = createServices(config, options);
  const { database, jobs, outbound, keyring, freshness } = services;

  async function close(): Promise<void> {
    await jobs.stop();
    await outbound.close();
    await database.close();
  }

  try {
    await database.migrate();
    await keyring.adoptSettingsKeys();
    await jobs.start(QUEUES);
    if (!options.offChain) await freshness.watch(jobs);
    if (options.working) await startWork(services);
    return { router: wireRouter(services), db: database.db, freshness, close };
  } catch (error) {
    await close();
    throw error;
  }
}
