// How is it put together and watched? This makes one app of the domains, with its health routes and metrics.
import type { Hono } from "hono";
import { type Freshness, settleViews } from "../chain/index.ts";
import type { Db, Jobs, Part, Platform } from "../core/index.ts";
import { type AppOptions, assemble } from "./assemble.ts";
import type { Config } from "./config.ts";

export interface App {
  router: Hono;
  db: Db;
  jobs: Jobs;
  /** Undefined if the server has no registry of its own. */
  freshness: Freshness | undefined;
  /** The path of a link that signs the account in once. Undefined if it has no key that works. */
  signInPath: (accountId: string) => Promise<string | undefined>;
  close(): Promise<void>;
}

export async function createApp(config: Config, options: AppOptions): Promise<App> {
  const { platform, parts, router, freshness, adoptKeys, signInPath } = assemble(config, options);
  const { database, db, jobs, outbound } = platform;

  async function close(): Promise<void> {
    await jobs.stop();
    await outbound.close();
    await database.close();
  }

  try {
    await database.migrate();
    await settleViews(database, config.chain !== undefined);
    await adoptKeys();
    await jobs.start(parts.flatMap(({ queues = [] }) => queues));
    if (!options.offChain) await freshness?.watch(jobs);
    if (options.working) await startWork(platform, parts);
    return { router, db, jobs, freshness, signInPath, close };
  } catch (error) {
    await close();
    throw error;
  }
}

async function startWork({ db, jobs }: Platform, parts: Part[]): Promise<void> {
  await jobs.schedule("housekeeping", "*/10 * * * *", async () => {
    for (const forget of parts.flatMap(({ housekeeping = [] }) => housekeeping)) await forget(db);
  });
  for (const part of parts) await part.startWork?.();
}
