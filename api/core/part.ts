import type { Queue } from "pg-boss";
import type { Logger } from "pino";
import type { Database, Db } from "./database/database.ts";
import type { EndpointGroup } from "./http/endpoint.ts";
import type { Outbound } from "./http/outbound.ts";
import type { Jobs } from "./jobs/jobs.ts";
import type { Vault } from "./vault.ts";

/** What every domain is built on. */
export interface Platform {
  database: Database;
  db: Db;
  jobs: Jobs;
  log: Logger;
  clock: () => Date;
  vault: Vault;
  outbound: Outbound;
}

/** What a domain adds to the app. */
export interface Part {
  routes: EndpointGroup[];
  queues?: Queue[];
  /** Each deletes what is no longer needed. A worker runs them every ten minutes. */
  housekeeping?: ((db: Db) => Promise<void>)[];
  /** Starts its jobs and loops, in a process that is a worker. */
  startWork?(): Promise<void> | void;
}
