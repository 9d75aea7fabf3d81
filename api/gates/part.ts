import type { Hex } from "viem";
import type { ProfileListener } from "../agents/index.ts";
import type { ChainPart } from "../chain/index.ts";
import type { Announce, Part, Platform } from "../core/index.ts";
import { analyticsRoutes } from "./analytics/routes.ts";
import { forgetOldTraffic } from "./analytics/traffic.ts";
import { Notary } from "./gateway/notary.ts";
import { gatewayRoutes } from "./gateway/routes.ts";
import { sweepTiers, tiersFollowProfiles } from "./gateway/tiers.ts";
import { middlewareRoutes } from "./middleware/routes.ts";
import { preflightRoutes } from "./preflight/routes.ts";
import { DomainAgents } from "./verdict/by-url.ts";
import { lookingUp } from "./verdict/look-up.ts";
import { verdictRoutes } from "./verdict/routes.ts";
import { verdictSigner } from "./verdict/signing.ts";

const SWEEP_MS = 1000;

export interface GateSettings {
  verdictSignerKey: Hex | undefined;
}

export function gatesPart(
  { db, jobs, clock, vault, outbound }: Platform,
  { verdictSignerKey }: GateSettings,
  { relayer }: ChainPart,
  announce: Announce,
): Part & { profileListener: ProfileListener } {
  const lookUp = lookingUp(new DomainAgents(outbound), relayer?.address);
  return {
    routes: [
      verdictRoutes(lookUp, verdictSignerKey && verdictSigner(verdictSignerKey)),
      preflightRoutes(lookUp),
      middlewareRoutes,
      gatewayRoutes(new Notary(vault), announce),
      analyticsRoutes,
    ],
    housekeeping: [forgetOldTraffic],
    startWork: () => jobs.loop("tiers", SWEEP_MS, () => sweepTiers(db, announce, clock())),
    profileListener: tiersFollowProfiles,
  };
}
