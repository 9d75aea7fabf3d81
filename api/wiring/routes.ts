import type { Hono } from "hono";
import packageJson from "../../package.json" with { type: "json" };
import { accountAdminRoutes } from "../accounts/admin-routes.ts";
import { createGate } from "../accounts/gate.ts";
import { accountRoutes } from "../accounts/routes.ts";
import { analyticsRoutes } from "../gates/analytics/routes.ts";
import { explainChainFailure } from "../chain/reader/index-status.ts";
import type { EndpointGroup } from "../core/http/endpoint.ts";
import { Idempotency } from "../core/http/idempotency.ts";
import { openApiDocument } from "../core/http/openapi.ts";
import { RateLimiter } from "../core/http/rate-limit.ts";
import { createRouter } from "../core/http/router.ts";
import { erc8004Routes } from "../intake/erc8004/routes.ts";
import { eventRoutes } from "../intake/events/routes.ts";
import { badgeRoutes } from "../explorer/badge.tsx";
import { showProblem } from "../explorer/layout.tsx";
import { pageRoutes } from "../explorer/routes.tsx";
import { FeedbackDesk } from "../intake/feedback/give.ts";
import { feedbackRoutes } from "../intake/feedback/routes.ts";
import { Notary } from "../gates/gateway/notary.ts";
import { gatewayRoutes } from "../gates/gateway/routes.ts";
import { healthRoutes } from "./health/routes.ts";
import { identityRoutes } from "../agents/identity/routes.ts";
import { signerIdentifier } from "../agents/identity/signed-requests.ts";
import { importRoutes } from "../intake/import/routes.ts";
import { curatorRoutes } from "../registry/lifecycle/curator-routes.ts";
import { guardianRoutes } from "../registry/lifecycle/guardian-routes.ts";
import { operatorRoutes } from "../registry/lifecycle/operator-routes.ts";
import { reporterRoutes } from "../registry/lifecycle/reporter-routes.ts";
import { validatorRoutes } from "../registry/lifecycle/validator-routes.ts";
import { opinionRoutes } from "../intake/opinions/routes.ts";
import { overviewRoutes } from "../explorer/overview/overview.ts";
import { preflightRoutes } from "../gates/preflight/routes.ts";
import { profileRoutes } from "../agents/profiles/routes.ts";
import { registryRoutes } from "../registry/records/routes.ts";
import { relayedEndpoints } from "../chain/relayer/relayed-endpoint.ts";
import { writeRoutes } from "../chain/relayer/routes.ts";
import { scoreRoutes } from "../trust/scores/routes.ts";
import { ExecutionKeys } from "../search/execution-keys.ts";
import { searchRoutes } from "../search/routes.ts";
import { standingRoutes } from "../trust/standing/routes.ts";
import { challengeRoutes } from "../agents/verification/challenge-routes.ts";
import { providerRoutes } from "../agents/verification/provider-routes.ts";
import { statementRoutes } from "../agents/verification/statement-routes.ts";
import { webhookRoutes } from "../webhooks/routes.ts";
import { weightRoutes } from "../trust/weights/routes.ts";
import type { Services } from "./services.ts";

/** @param describe Gives the OpenAPI document, which is made from these very groups. */
export function endpointGroups(services: Services, describe: () => object): EndpointGroup[] {
  const { config, chain, ledger, vault, announce } = services;
  const relayer = services.relaying?.relayer;
  const relayed = relayedEndpoints({ relayer, waitMs: config.writeWaitMs });

  return [
    eventRoutes(ledger),
    scoreRoutes,
    preflightRoutes,
    weightRoutes(services.weights),
    importRoutes(announce),
    webhookRoutes(services.outbox, services.outbound, vault),
    overviewRoutes,
    badgeRoutes,
    profileRoutes(services.profiles, chain),
    identityRoutes,
    challengeRoutes,
    services.email.routes(),
    statementRoutes,
    providerRoutes,
    opinionRoutes(ledger),
    feedbackRoutes(new FeedbackDesk(ledger, services.standings)),
    standingRoutes(services.standings),
    ...searchRoutes(new ExecutionKeys(vault, config.ownUrl)),
    erc8004Routes(config.chain.erc8004, config.tagScales, services.files.remote),
    gatewayRoutes(new Notary(vault), announce),
    analyticsRoutes,
    registryRoutes(config.chain, relayer?.address),
    operatorRoutes(relayed),
    reporterRoutes(relayed),
    validatorRoutes(relayed),
    guardianRoutes(relayed),
    curatorRoutes(relayed),
    writeRoutes,
    accountRoutes(config.isSignupOpen),
    accountAdminRoutes,
    healthRoutes(services.freshness, describe),
    services.metrics.routes(),
  ];
}

export function wireRouter(services: Services): Hono {
  const { db, log, clock, keyring, vault } = services;
  const { publicRateLimit, trustedProxies, publicUrl } = services.config;
  const gate = createGate({
    db,
    keyring,
    identifySigner: signerIdentifier(db, publicUrl),
    limiter: new RateLimiter(db),
    publicRateLimit,
    trustedProxies,
  });
  let document: object | undefined;
  const describe = (): object => (document ??= openApiDocument(groups, packageJson.version));
  const pages = pageRoutes({ describe, callApi: async (request) => router.fetch(request), origin: publicUrl });
  const groups = [...endpointGroups(services, describe), pages];
  const router: Hono = createRouter(groups, {
    db,
    log,
    clock,
    gate,
    idempotency: new Idempotency(db, vault),
    isStale: () => services.freshness.isStale,
    observe: services.metrics.observe,
    explain: explainChainFailure,
    showProblem,
  });
  return router;
}
