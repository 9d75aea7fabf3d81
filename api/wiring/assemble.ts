import type { Hono } from "hono";
import type { Logger } from "pino";
import packageJson from "../../package.json" with { type: "json" };
import { accountsPart } from "../accounts/index.ts";
import { agentsPart } from "../agents/index.ts";
import { chainPart, explainChainFailure, type Freshness, stuckWrites } from "../chain/index.ts";
import {
  type Announce,
  createRouter,
  Database,
  type EndpointGroup,
  forgetOldReplies,
  forgetOldWindows,
  Idempotency,
  Jobs,
  openApiDocument,
  Outbound,
  type OutboundOptions,
  type Part,
  pipelined,
  type Platform,
  RateLimiter,
  SharedCommits,
  Vault,
} from "../core/index.ts";
import { Address, explained, explorerPart, plainPages } from "../explorer/index.ts";
import { gatesPart, mcpRoutes } from "../gates/index.ts";
import { intakePart, openReports, tokensServing, votesFollowVoids } from "../intake/index.ts";
import { paymentsPart } from "../payments/index.ts";
import { registryPart } from "../registry/index.ts";
import { searchPart } from "../search/index.ts";
import { openDisputes, quarantines, respelling, trustPart } from "../trust/index.ts";
import { deadWebhooks, webhooksPart } from "../webhooks/index.ts";
import type { Config } from "./config.ts";
import { Metrics } from "./health/metrics.ts";
import { healthRoutes } from "./health/routes.ts";
import { staleness } from "./health/staleness.ts";

/** The order of the reference's headings. Any other comes last. */
const TOPICS = [
  "Payments",
  "Verdict",
  "Events",
  "Scores",
  "Sources",
  "Webhooks",
  "Profiles",
  "Owners",
  "Verification",
  "Opinions",
  "Feedback",
  "Search",
  "ERC-8004",
  "Gateway",
  "Analytics",
  "Registry",
  "Operators",
  "Reporters",
  "Validators",
  "Guardian",
  "Curator",
  "Relayed writes",
  "Cases",
  "Staff",
  "Accounts",
];

export interface AppOptions {
  /** Whether this process also runs jobs. */
  working: boolean;
  /** For a pooler that has few sessions to give. */
  fewConnections?: boolean;
  /** Whether to leave the chain alone, where there is none. */
  offChain?: boolean;
  /** Of a database on this machine. */
  isDiskFull?: () => boolean;
  log: Logger;
  clock?: () => Date;
  /** In place of the system's resolver and connector, for requests to URLs that users gave. */
  network?: Omit<OutboundOptions, "allow">;
}

export interface Assembly {
  platform: Platform;
  parts: Part[];
  /** All routes but the pages and MCP, for which the SDK has no methods. */
  groups: EndpointGroup[];
  router: Hono;
  freshness: Freshness | undefined;
  adoptKeys: () => Promise<void>;
  signInPath: (accountId: string) => Promise<string | undefined>;
}

/** Puts the domains together. Nothing connects until it is used. */
export function assemble(config: Config, options: AppOptions): Assembly {
  const platform = createPlatform(config, options);
  const { db, log, clock, vault } = platform;

  const onChain = chainPart(platform, config);
  const { chain, freshness, relayer } = onChain;
  const webhooks = webhooksPart(platform);
  const search = searchPart(platform, config.ownUrl);
  const announce: Announce = async (...told) => {
    await pipelined([search.noticeListener(...told), webhooks.announce(...told)]);
  };
  const trust = trustPart(platform, onChain, {
    announce,
    onQuality: search.qualityListener,
    onFeedbackVoided: votesFollowVoids(config.tagScales),
    tokensServing,
  });
  const payments = paymentsPart(platform, config, { ...trust, freshness, announce });
  const gates = gatesPart(platform, config, { lookUp: trust.lookUp, preview: payments.preview, announce });
  const intake = intakePart(platform, config, { ...trust, chain, announce, directory: search.directory });
  // Search unlists an erased profile before intake lists the agent's file in its place.
  const listeners = [gates, search, intake].map(({ profileListener }) => profileListener);
  const address = new Address(config.publicUrl);
  const { showPrompt, showProblem } = plainPages(address);
  const agents = agentsPart(platform, config, {
    chain,
    relayer,
    reputation: trust.reputation,
    listeners,
    showPrompt,
    hasValidKey: (request, now): Promise<boolean> => accounts.hasValidKey(request, now),
  });
  const accounts = accountsPart(platform, config, {
    identifySigner: agents.identifySigner,
    weights: trust.accountWeights,
    trays: [openReports, openDisputes, quarantines, deadWebhooks, stuckWrites],
  });

  let document: object | undefined;
  const describe = (): object =>
    (document ??= explained(openApiDocument(served, packageJson.version, address.basePath)));
  const callApi = async (request: Request): Promise<Response> => router.fetch(request);
  const explorer = explorerPart({
    describe,
    callApi,
    address,
    sessions: accounts.sessions,
    lookUp: trust.lookUp,
    limiter: config.publicRateLimit > 0 ? new RateLimiter(db) : undefined,
    scales: config.tagScales,
  });
  const metrics = new Metrics(db, freshness);
  const service = {
    routes: [healthRoutes(freshness, describe), metrics.routes()],
    housekeeping: [forgetOldReplies, forgetOldWindows],
  };

  const parts: Part[] = [
    payments,
    trust,
    registryPart(onChain, trust.reputation),
    explorer,
    agents,
    intake,
    gates,
    search,
    webhooks,
    onChain,
    accounts,
    service,
  ];
  const placeOf = ({ tag }: EndpointGroup): number => (TOPICS.includes(tag) ? TOPICS.indexOf(tag) : TOPICS.length);
  const groups = parts.flatMap(({ routes }) => routes).sort((a, b) => placeOf(a) - placeOf(b));
  const served = [...groups, mcpRoutes({ callApi, publicUrl: config.publicUrl }), explorer.pages];
  const idempotency = new Idempotency(db, vault);
  const router: Hono = createRouter(served, {
    basePath: address.basePath,
    db,
    log,
    clock,
    gate: accounts.gate,
    idempotency,
    commits: new SharedCommits(db, idempotency),
    isStale: staleness(db, freshness),
    respell: respelling(db),
    observe: metrics.observe,
    explain: explainChainFailure,
    isDiskFull: options.isDiskFull,
    showProblem,
  });
  return {
    platform,
    parts,
    groups,
    router,
    freshness,
    adoptKeys: accounts.adoptKeys,
    signInPath: (accountId) => explorer.signInPath(accountId, clock()),
  };
}

function createPlatform(
  config: Config,
  { working, fewConnections, log, network, clock = () => new Date() }: AppOptions,
): Platform {
  const database = new Database(config.databaseUrl, log, { fewConnections });
  return {
    database,
    db: database.db,
    jobs: new Jobs(config.databaseUrl, working, log, { fewConnections }),
    log,
    clock,
    vault: new Vault(config.secretKey, config.oldSecretKeys),
    outbound: new Outbound({ ...network, allow: config.privateAddresses }),
  };
}
