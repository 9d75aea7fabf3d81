import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import type { ChainSettings } from "../../api/chain/reader/chain.ts";
import { splitUrls } from "../../api/chain/reader/rpc-node.ts";
import { logDestination } from "../../api/core/log-destination.ts";
import { createLogger } from "../../api/core/log.ts";
import type { AppOptions } from "../../api/wiring/assemble.ts";
import type { App } from "../../api/wiring/index.ts";
import { connectErc8004 } from "../chain/connect-erc8004.ts";
import { checkChain, connectChain } from "../chain/connect.ts";
import { DEVELOPMENT_CHAIN_ID, developmentKey } from "../chain/development-keys.ts";
import { refuseIndexedDatabase, rereadErc8004 } from "../chain/stored.ts";
import { checkConnections } from "../database/pooler.ts";
import { databaseStep, migrateInTime } from "../database/waiting.ts";
import { Indexer } from "../indexer/indexer.ts";
import type { Lifetime } from "../process/lifetime.ts";
import { choosePort, LOOPBACK } from "../process/ports.ts";
import { inTime } from "../process/step.ts";
import { HttpServer } from "../serve/http-server.ts";
import { reportProgress } from "../serve/progress.ts";
import { appConfig, type Surroundings } from "../settings/app-config.ts";
import { verdictSignerKeyOf } from "../settings/secrets.ts";
import type { Settings } from "../settings/settings.ts";
import { type LocalChain, startAnvil } from "./anvil.ts";
import { DataFolder, type LocalInfo, type ServerInfo } from "./data-folder.ts";
import { isDiskFull } from "./disk.ts";
import { indexStep } from "./index-step.ts";
import { keepTime } from "./keep-time.ts";
import { localRegistry } from "./local-registry.ts";
import { startPostgres } from "./postgres.ts";
import { stoppedError } from "./supervise.ts";

/** How long the API is held back for the index. A long backfill should not keep the other routes from working. */
const INDEX_PATIENCE_MS = 45_000;
/** Each poll of the local chain wakes a process, and on a developer's machine most are for nothing. */
const LOCAL_POLL_MS = 500;
const NODES = { name: "the RPC nodes" };

export interface StartOptions {
  reindex: boolean;
  tell: (message: string) => void;
}

/** Opens another API on the stack's database, which listens nowhere. Its caller closes it. */
export type OpenApp = (options: Pick<AppOptions, "clock" | "network">) => Promise<App>;

export type Started<Info> = Info & {
  /** Tells how far the ERC-8004 chains have been read, from then on. */
  reportChains: () => void;
  /** A link that signs an account in to the console once. */
  signInUrl: (accountId: string) => Promise<string | undefined>;
};

/** Starts every part that the settings do not point elsewhere, and returns once all are ready. */
export async function startStack(
  given: Settings,
  { reindex, tell }: StartOptions,
  lifetime: Lifetime,
): Promise<Started<LocalInfo & { graphqlUrl: string; openApp: OpenApp }>> {
  const onlooker = { tell, signal: lifetime.signal };
  const http = await HttpServer.listen(given.HOST, given.PORT);
  lifetime.onStop(() => http.close());
  // What may be wrong with the settings comes out before anything is started.
  const outsideChain =
    (given.RPC_URL ?? given.REGISTRY_ADDRESS) ? await inTime(NODES, onlooker, connectChain(given)) : undefined;
  const needsLocalChain = !outsideChain && given.ERC8004_IDENTITY && !given.ERC8004_RPC_URL;
  const followed = needsLocalChain
    ? undefined
    : await inTime(NODES, onlooker, connectErc8004(given, outsideChain ?? { chainId: DEVELOPMENT_CHAIN_ID }));
  const room = given.DATABASE_URL ? await checkConnections(given.DATABASE_URL, "stack", tell) : {};
  const data = await DataFolder.open(given.DATA_DIR, lifetime);

  const relayerKey = given.RELAYER_PRIVATE_KEY ?? developmentKey(1);
  const settings = outsideChain ? given : { ...given, RELAYER_PRIVATE_KEY: relayerKey, START_BLOCK: 0 };
  const databaseUrl =
    given.DATABASE_URL ?? (await startPostgres(data, lifetime, { programs: given.POSTGRES_BIN, tell }));
  let localChain: LocalChain | undefined;
  let chain: ChainSettings | undefined = outsideChain;
  if (!chain) {
    tell("Starting the local chain...");
    localChain = await startAnvil(data, lifetime, { tell });
    const registry = await inTime({ name: "the registry" }, onlooker, localRegistry(localChain, relayerKey, tell));
    const pollIntervalMs = settings.POLL_INTERVAL_MS ?? LOCAL_POLL_MS;
    chain = { ...(await checkChain(settings, localChain.rpcUrl, registry)), pollIntervalMs };
  }

  lifetime.signal.throwIfAborted();
  tell("Starting the indexer and the API...");
  const log = logIn(data, settings);
  const erc8004 = followed ?? (await inTime(NODES, onlooker, connectErc8004(settings, chain)));
  // Another program may hold a lock there, and an indexer that waited for it could not be stopped.
  if (given.DATABASE_URL) await migrateInTime(databaseUrl, log, onlooker);
  if (reindex) await inTime(databaseStep(databaseUrl), onlooker, rereadErc8004(databaseUrl, log));
  const port = await choosePort(settings.INDEXER_PORT, lifetime);
  const logFile = data.logFile("indexer");
  const indexer = new Indexer({
    settings,
    chain,
    databaseUrl,
    host: LOOPBACK,
    port,
    children: data.children,
    logFile,
    log,
    reindex,
    tell,
    ...room,
  });
  // Ponder takes longest to start, so the API's code is loaded only once it is on its way.
  indexer.run(lifetime);
  await inTime(indexStep(databaseUrl, logFile), onlooker, indexer.underWay);
  lifetime.signal.throwIfAborted();
  const { app, adminKey, openApp } = await startApp(
    settings,
    { databaseUrl, chain, erc8004 },
    http,
    { log, tell, ...room },
    lifetime,
  );
  if (localChain) keepTime(localChain, app);

  const impatience = setTimeout(() => {
    http.serve(app.router);
    tell(`The API is at ${http.url}. The index is still catching up, and /ready shows how far it has come.`);
  }, INDEX_PATIENCE_MS);
  lifetime.onStop(() => clearTimeout(impatience));

  async function caughtUp(): Promise<void> {
    while (!((await indexer.isLive()) && (await app.freshness?.look().catch(() => undefined))?.caughtUp)) {
      if (indexer.crashes > 1) throw stoppedError("The indexer", logFile);
      await sleep(100, undefined, { signal: lifetime.signal });
    }
  }
  await inTime(indexStep(databaseUrl, logFile), onlooker, caughtUp());
  clearTimeout(impatience);

  const { chainId, registry } = chain;
  const [rpcUrl = ""] = splitUrls(chain.rpcUrl);
  const info = { apiUrl: http.url, rpcUrl, chainId, registry, adminKey, databaseUrl };
  http.serve(app.router);
  data.announce(info);
  const reportChains = (): void => void (erc8004.length > 0 && reportProgress(app.db, tell, lifetime.signal));
  return {
    ...info,
    graphqlUrl: `http://${LOOPBACK}:${port}/graphql`,
    openApp,
    reportChains,
    signInUrl: linking(app, settings, http),
  };
}

/** Starts the database, the API and the worker, for ERC-8004 alone. */
export async function startWithoutRegistry(
  settings: Settings,
  { reindex, tell }: StartOptions,
  lifetime: Lifetime,
): Promise<Started<ServerInfo>> {
  const onlooker = { tell, signal: lifetime.signal };
  const http = await HttpServer.listen(settings.HOST, settings.PORT);
  lifetime.onStop(() => http.close());
  const erc8004 = await inTime(NODES, onlooker, connectErc8004(settings, undefined));
  const room = settings.DATABASE_URL ? await checkConnections(settings.DATABASE_URL, "stack", tell) : {};
  const data = await DataFolder.open(settings.DATA_DIR, lifetime);
  const databaseUrl =
    settings.DATABASE_URL ?? (await startPostgres(data, lifetime, { programs: settings.POSTGRES_BIN, tell }));

  lifetime.signal.throwIfAborted();
  const log = logIn(data, settings);
  await refuseIndexedDatabase(databaseUrl, log, settings.DATABASE_URL ? "DATABASE_URL" : "DATA_DIR");
  if (reindex) await inTime(databaseStep(databaseUrl), onlooker, rereadErc8004(databaseUrl, log));
  tell("Starting the API...");
  const { app, adminKey } = await startApp(
    settings,
    { databaseUrl, chain: undefined, erc8004 },
    http,
    { log, tell, ...room },
    lifetime,
  );
  const info = { apiUrl: http.url, adminKey, databaseUrl };
  http.serve(app.router);
  data.announce(info);
  return {
    ...info,
    reportChains: () => void reportProgress(app.db, tell, lifetime.signal),
    signInUrl: linking(app, settings, http),
  };
}

function linking(app: App, settings: Settings, http: HttpServer): Started<object>["signInUrl"] {
  return async (accountId) => {
    const path = await app.signInPath(accountId);
    return path && (settings.PUBLIC_URL ?? http.url) + path;
  };
}

function logIn(data: DataFolder, settings: Settings): Logger {
  return createLogger(settings.LOG_LEVEL, logDestination(data.logFile("api")));
}

async function startApp(
  settings: Settings,
  place: Pick<Surroundings, "databaseUrl" | "chain" | "erc8004">,
  http: HttpServer,
  { tell, ...running }: Omit<AppOptions, "working"> & Pick<StartOptions, "tell">,
  lifetime: Lifetime,
): Promise<{ app: App; adminKey: string; openApp: OpenApp }> {
  const { createApp } = await import("../../api/wiring/index.ts");
  const VERDICT_SIGNER_KEY = settings.VERDICT_SIGNER_KEY ?? verdictSignerKeyOf(settings.DATA_DIR);
  const config = appConfig(
    { ...settings, VERDICT_SIGNER_KEY },
    { ...place, isLocal: http.isLoopback, apiUrl: http.url },
  );
  const disk = !settings.DATABASE_URL && { isDiskFull: () => isDiskFull(settings.DATA_DIR) };
  const starting = createApp(config, { working: true, ...running, ...disk });
  const app = await inTime(databaseStep(place.databaseUrl), { tell, signal: lifetime.signal }, starting);
  lifetime.onStop(() => http.close().then(() => app.close()));
  const openApp: OpenApp = (options) =>
    createApp(config, { working: false, offChain: true, log: running.log, ...options });
  return { app, adminKey: config.keys.adminKey, openApp };
}
