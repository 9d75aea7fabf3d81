import type { ChainPart } from "../chain/index.ts";
import type { Part } from "../core/index.ts";
import { leaderboardRoute } from "./leaderboard/leaderboard.ts";
import { curatorRoutes } from "./lifecycle/curator-routes.ts";
import { guardianRoutes } from "./lifecycle/guardian-routes.ts";
import { operatorRoutes } from "./lifecycle/operator-routes.ts";
import { reporterRoutes } from "./lifecycle/reporter-routes.ts";
import { validatorRoutes } from "./lifecycle/validator-routes.ts";
import { registryRoutes } from "./records/routes.ts";

export function registryPart({ chain, relayer, relayed }: ChainPart): Part {
  return {
    routes: [
      { tag: "Scores", endpoints: [leaderboardRoute] },
      registryRoutes(chain.settings, relayer?.address),
      ...[operatorRoutes, reporterRoutes, validatorRoutes, guardianRoutes, curatorRoutes].map((routes) =>
        routes(relayed),
      ),
    ],
  };
}
