import type { Hex } from "viem";
import type { ProfileListener } from "../agents/index.ts";
import type { Announce, Part, Platform } from "../core/index.ts";
import type { Preview } from "../payments/index.ts";
import type { LookUp } from "../trust/index.ts";
import { analyticsRoutes } from "./analytics/routes.ts";
import { forgetOldTraffic } from "./analytics/traffic.ts";
import { Notary } from "./gateway/notary.ts";
import { gatewayRoutes } from "./gateway/routes.ts";
import { sweepTiers, tiersFollowProfiles } from "./gateway/tiers.ts";
import { middlewareRoutes } from "./middleware/routes.ts";
import { preflightRoutes } from "./preflight/routes.ts";
import { verdictRoutes } from "./verdict/routes.ts";
import { verdictSigner } from "./verdict/signing.ts";

const SWEEP_MS = 1000;

export interface GateSettings {
  verdictSignerKey: Hex | undefined;
}

export function gatesPart(
  { db, jobs, clock, vault }: Platform,
  { verdictSignerKey }: GateSettings,
  { lookUp, preview, announce }: { lookUp: LookUp; preview: Preview; announce: Announce },
): Part & { profileListener: ProfileListener } {
  return {
    routes: [
      verdictRoutes(lookUp, verdictSignerKey && verdictSigner(verdictSignerKey)),
      preflightRoutes(lookUp, preview),
      middlewareRoutes,
      gatewayRoutes(new Notary(vault), announce),
      analyticsRoutes,
    ],
    housekeeping: [forgetOldTraffic],
    startWork: () => jobs.loop("tiers", SWEEP_MS, () => sweepTiers(db, announce, clock())),
    profileListener: tiersFollowProfiles,
  };
}
