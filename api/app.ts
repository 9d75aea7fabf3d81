import type { Hono } from "hono";
import type { Logger } from "pino";
import { privateKeyToAccount } from "viem/accounts";
import packageJson from "../package.json" with { type: "json" };
import { accountAdminRoutes } from "./accounts/admin-routes.ts";
import { createGate } from "./accounts/gate.ts";
import { Keyring } from "./accounts/keyring.ts";
import { accountRoutes } from "./accounts/routes.ts";
import { Chain } from "./chain/chain.ts";
import { explainChainFailure } from "./chain/index-status.ts";
import type { Config } from "./config.ts";
import { Database, type Db } from "./core/database.ts";
import type { EndpointGroup } from "./core/endpoint.ts";
import { forgetOldReplies, Idempotency } from "./core/idempotency.ts";
import { Jobs } from "./core/jobs.ts";
import { openApiDocument } from "./core/openapi.ts";
import { Outbound } from "./core/outbound.ts";
import { forgetOldWindows, RateLimiter } from "./core/rate-limit.ts";
import { createRouter } from "./core/router.ts";
import { Vault } from "./core/vault.ts";
import { eventRoutes } from "./events/routes.ts";
import { Ledger } from "./evidence/ledger.ts";
import { Follower } from "./follower/follower.ts";
import { healthRoutes } from "./health/routes.ts";
import { curatorRoutes } from "./lifecycle/curator-routes.ts";
import { guardianRoutes } from "./lifecycle/guardian-routes.ts";
import { operatorRoutes } from "./lifecycle/operator-routes.ts";
import { reporterRoutes } from "./lifecycle/reporter-routes.ts";
import { validatorRoutes } from "./lifecycle/validator-routes.ts";
import { preflightRoutes } from "./preflight/routes.ts";
import { registryRoutes } from "./registry/routes.ts";
import { relayedEndpoints } from "./relayer/relayed-endpoint.ts";
import { RELAY_QUEUE, Relayer } from "./relayer/relayer.ts";
import { writeRoutes } from "./relayer/routes.ts";
import { startRelayWorker } from "./relayer/worker.ts";
import { scoreRoutes } from "./scores/routes.ts";
import { Courier, forgetOldMessages } from "./webhooks/courier.ts";
import { DELIVERY_QUEUE, Outbox } from "./webhooks/outbox.ts";
import { webhookRoutes } from "./webhooks/routes.ts";

const DECAY_SWEEP_MS = 1000;

export interface AppOptions {
  /** Whether this process also runs jobs. */
  working: boolean;
  log: Logger;
  clock?: () => Date;
}

export interface App {
  router: Hono;
  db: Db;
  close(): Promise<void>;
}

/** The one place that wires the features together. */
export async function createApp(config: Config, { working, log, clock = () => new Date() }: AppOptions): Promise<App> {
  const database = new Database(config.databaseUrl, log);
  const { db } = database;
  const jobs = new Jobs(config.databaseUrl, working, log);
  const vault = new Vault(config.secretKey);
  const keyring = new Keyring(db, config.keys);
  const limiter = new RateLimiter(db);
  const chain = new Chain(config.chain);
  const signer = config.relayerPrivateKey && privateKeyToAccount(config.relayerPrivateKey);
  const relayer = signer && new Relayer(chain, signer.address, jobs);
  const relayed = relayedEndpoints({ relayer, waitMs: config.writeWaitMs });

  const outbound = new Outbound({ allow: config.privateAddresses });
  const outbox = new Outbox(jobs);
  const ledger = new Ledger(outbox.announce);

  let document: object | undefined;
  const groups: EndpointGroup[] = [
    eventRoutes(ledger),
    scoreRoutes,
    preflightRoutes,
    webhookRoutes(outbox, outbound, vault),
    registryRoutes(config.chain, relayer?.address),
    operatorRoutes(relayed),
    reporterRoutes(relayed),
    validatorRoutes(relayed),
    guardianRoutes(relayed),
    curatorRoutes(relayed),
    writeRoutes,
    accountRoutes(config.isSignupOpen),
    accountAdminRoutes,
    healthRoutes(chain, () => (document ??= openApiDocument(groups, packageJson.version))),
  ];
  const router = createRouter(groups, {
    db,
    log,
    clock,
    gate: createGate({
      db,
      keyring,
      limiter,
      publicRateLimit: config.publicRateLimit,
      trustedProxies: config.trustedProxies,
    }),
    idempotency: new Idempotency(db, vault),
    explain: explainChainFailure,
  });

  async function startWork(): Promise<void> {
    await jobs.schedule("housekeeping", "*/10 * * * *", () =>
      Promise.all([forgetOldReplies(db), forgetOldWindows(db), forgetOldMessages(db)]),
    );
    const follower = new Follower({
      database,
      chain,
      confirmations: config.confirmations,
      announce: outbox.announce,
      clock,
    });
    jobs.loop("chain follower", config.chain.pollIntervalMs, () => follower.step());
    jobs.loop("decay", DECAY_SWEEP_MS, () => ledger.sweep(db, clock()));
    new Courier({ db, jobs, outbox, outbound, vault, log }).start();
    if (signer && relayer) await startRelayWorker(relayer, signer, database, jobs);
  }

  async function close(): Promise<void> {
    await jobs.stop();
    await outbound.close();
    await database.close();
  }

  try {
    await database.migrate();
    await keyring.adoptSettingsKeys();
    await jobs.start([RELAY_QUEUE, DELIVERY_QUEUE]);
    if (working) await startWork();
  } catch (error) {
    await close();
    throw error;
  }
  return { router, db, close };
}
