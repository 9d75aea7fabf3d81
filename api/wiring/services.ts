import type { Logger } from "pino";
import type { LocalAccount } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { Keyring } from "../accounts/keyring.ts";
import { Chain } from "../chain/reader/chain.ts";
import { Freshness } from "../chain/reader/freshness.ts";
import type { Config } from "./config.ts";
import { Database, type Db } from "../core/database/database.ts";
import { Jobs } from "../core/jobs/jobs.ts";
import type { Announce } from "../core/jobs/notices.ts";
import { Outbound } from "../core/http/outbound.ts";
import { Vault } from "../core/vault.ts";
import { download } from "../intake/erc8004/file/download.ts";
import { Files } from "../intake/erc8004/files.ts";
import { filesReplaceErasedProfiles } from "../intake/erc8004/listing.ts";
import { Ledger } from "../trust/evidence/ledger.ts";
import { tiersFollowProfiles } from "../gates/gateway/tiers.ts";
import { Metrics } from "./health/metrics.ts";
import { Profiles } from "../agents/profiles/profiles.ts";
import { Relayer } from "../chain/relayer/relayer.ts";
import { listingsFollowProfiles, listingsFollowStandings } from "../search/listings.ts";
import { Standings } from "../trust/standing/standings.ts";
import { EmailVerification } from "../agents/verification/email.ts";
import { Mailer } from "../agents/verification/mailer.ts";
import { Outbox } from "../webhooks/outbox.ts";
import { Weights } from "../trust/weights/weights.ts";

export interface AppOptions {
  /** Whether this process also runs jobs. */
  working: boolean;
  /** Whether to leave the chain alone, where there is none. */
  offChain?: boolean;
  log: Logger;
  clock?: () => Date;
}

/** The objects that routes and jobs share. */
export interface Services {
  config: Config;
  log: Logger;
  clock: () => Date;
  database: Database;
  db: Db;
  jobs: Jobs;
  vault: Vault;
  keyring: Keyring;
  outbound: Outbound;
  chain: Chain;
  freshness: Freshness;
  metrics: Metrics;
  relaying: { relayer: Relayer; account: LocalAccount } | undefined;
  outbox: Outbox;
  announce: Announce;
  ledger: Ledger;
  email: EmailVerification;
  profiles: Profiles;
  standings: Standings;
  weights: Weights;
  files: Files;
}

export function createServices(config: Config, { working, log, clock = () => new Date() }: AppOptions): Services {
  const database = new Database(config.databaseUrl, log);
  const jobs = new Jobs(config.databaseUrl, working, log);
  const chain = new Chain(config.chain);
  const freshness = new Freshness(database.db, chain);
  const account = config.relayerPrivateKey && privateKeyToAccount(config.relayerPrivateKey);
  const outbox = new Outbox(jobs);
  const { announce } = outbox;
  const email = new EmailVerification({
    mailer: config.mail && new Mailer(config.mail),
    linkOrigin: config.ownUrl,
    jobs,
    log,
  });
  const outbound = new Outbound({ allow: config.privateAddresses });
  const standings = new Standings(announce, listingsFollowStandings);
  return {
    config,
    log,
    clock,
    database,
    db: database.db,
    jobs,
    vault: new Vault(config.secretKey),
    keyring: new Keyring(database.db, config.keys),
    outbound,
    files: new Files(jobs, { download: (url) => download(outbound, url), ipfsGateway: config.ipfsGateway }),
    chain,
    freshness,
    metrics: new Metrics(database.db, freshness),
    relaying: account && { relayer: new Relayer(chain, account.address, jobs), account },
    outbox,
    announce,
    ledger: new Ledger(announce),
    email,
    profiles: new Profiles({
      listeners: [email, tiersFollowProfiles, listingsFollowProfiles, filesReplaceErasedProfiles],
      announce,
      isLocal: config.isLocal,
    }),
    standings,
    weights: new Weights({
      database,
      announce,
      clock,
      onReweighed: async (edit) => void (await standings.reassess(edit)),
    }),
  };
}
