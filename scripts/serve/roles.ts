import type { Logger } from "pino";
import { type App, createApp } from "../../api/wiring/index.ts";
import { logDestination } from "../../api/core/log-destination.ts";
import { createLogger } from "../../api/core/log.ts";
import { appConfig } from "../settings/app-config.ts";
import { whenBack } from "../chain/away.ts";
import { connectChain } from "../chain/connect.ts";
import { connectErc8004, followsErc8004 } from "../chain/connect-erc8004.ts";
import { refuseIndexedDatabase, rereadErc8004 } from "../chain/stored.ts";
import { checkConnections } from "../database/pooler.ts";
import { databaseStep, migrateInTime } from "../database/waiting.ts";
import { HttpServer } from "./http-server.ts";
import { reportProgress } from "./progress.ts";
import { Indexer } from "../indexer/indexer.ts";
import { Children } from "../process/children.ts";
import type { Lifetime } from "../process/lifetime.ts";
import { inTime, type Onlooker } from "../process/step.ts";
import { required, type Settings } from "../settings/settings.ts";

// Each part on its own, as in production. They share nothing but the database and the chain.

export async function runApi(settings: Settings, lifetime: Lifetime): Promise<void> {
  const http = await HttpServer.listen(settings.HOST, settings.PORT);
  lifetime.onStop(() => http.close());
  const log = createLogger(settings.LOG_LEVEL, logDestination());
  const app = await startApp(settings, false, log, lifetime);
  lifetime.onStop(() => http.close().then(() => app.close()));
  http.serve(app.router);
  log.info({ url: http.url }, "The API is listening");
}

export async function runWorker(settings: Settings, lifetime: Lifetime): Promise<void> {
  const log = createLogger(settings.LOG_LEVEL, logDestination());
  const app = await startApp(settings, true, log, lifetime);
  lifetime.onStop(() => app.close());
  log.info("The worker is running");
  if (followsErc8004(settings)) void reportProgress(app.db, (line) => log.info(`ERC-8004 on ${line}`), lifetime.signal);
}

export async function runIndexer(settings: Settings, reindex: boolean, lifetime: Lifetime): Promise<void> {
  // Ponder would quietly move to the next free port, where nobody looks for it.
  await (await HttpServer.listen(settings.HOST, settings.INDEXER_PORT, "INDEXER_PORT")).close();
  const log = createLogger(settings.LOG_LEVEL, logDestination());
  const { databaseUrl, chain, fewConnections } = await connect(settings, log, lifetime, () => connectChain(settings));
  const onlooker = onlookerOf(log, lifetime);
  await whenBack(log, lifetime.signal, () => migrateInTime(databaseUrl, log, onlooker));
  if (reindex) await whenBack(log, lifetime.signal, () => rereadErc8004(databaseUrl, log));
  const place = { databaseUrl, chain, fewConnections, host: settings.HOST, port: settings.INDEXER_PORT };
  const { tell } = onlooker;
  new Indexer({ settings, ...place, children: new Children(lifetime), log, reindex, tell }).run(lifetime);
}

async function startApp(settings: Settings, working: boolean, log: Logger, lifetime: Lifetime): Promise<App> {
  const isAlone = followsErc8004(settings) && !(settings.RPC_URL ?? settings.REGISTRY_ADDRESS);
  const { databaseUrl, chain, fewConnections } = await connect(settings, log, lifetime, async () =>
    isAlone ? undefined : connectChain(settings),
  );
  if (isAlone) await whenBack(log, lifetime.signal, () => refuseIndexedDatabase(databaseUrl, log, "DATABASE_URL"));
  const onlooker = onlookerOf(log, lifetime);
  const erc8004 = await inTime({ name: "the RPC nodes" }, onlooker, connectErc8004(settings, chain));
  const config = appConfig(settings, { databaseUrl, chain, erc8004, isLocal: false });
  return whenBack(log, lifetime.signal, () =>
    inTime(databaseStep(databaseUrl), onlooker, createApp(config, { working, log, fewConnections })),
  );
}

function onlookerOf(log: Logger, { signal }: Lifetime): Onlooker {
  return { tell: (message) => log.warn(message), signal };
}

/** Waits for the database and the node side by side, so that one being away hides no wrong setting of the other. */
async function connect<Home>(
  settings: Settings,
  log: Logger,
  { signal }: Lifetime,
  connectHome: () => Promise<Home>,
): Promise<{ databaseUrl: string; chain: Home; fewConnections: boolean }> {
  const databaseUrl = required(
    settings,
    "DATABASE_URL",
    'A part that runs alone needs it. "npm start" brings its own.',
  );
  const [chain, room] = await Promise.all([
    whenBack(log, signal, connectHome),
    whenBack(log, signal, () => checkConnections(databaseUrl, "part", (message) => log.warn(message))),
  ]);
  return { databaseUrl, chain, ...room };
}
