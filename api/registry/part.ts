import type { Reputation } from "../agents/index.ts";
import { type ChainPart, noRegistry } from "../chain/index.ts";
import type { Call, Endpoint, Part } from "../core/index.ts";
import { leaderboardRoute } from "./leaderboard/leaderboard.ts";
import { curatorRoutes } from "./lifecycle/curator-routes.ts";
import { guardianRoutes } from "./lifecycle/guardian-routes.ts";
import { operatorRoutes } from "./lifecycle/operator-routes.ts";
import { reporterRoutes } from "./lifecycle/reporter-routes.ts";
import { validatorRoutes } from "./lifecycle/validator-routes.ts";
import { registryRoutes } from "./records/routes.ts";

export function registryPart({ chain, relayer, relayed }: ChainPart, reputation: Reputation): Part {
  const writes = [operatorRoutes, reporterRoutes, validatorRoutes, guardianRoutes, curatorRoutes];
  const groups = [
    registryRoutes(chain?.settings, relayer?.address),
    ...writes.map((routes) => routes(relayed, reputation)),
  ];
  if (chain) return { routes: [{ tag: "Scores", endpoints: [leaderboardRoute] }, ...groups] };

  const byScore = refused(leaderboardRoute, ({ query }) => (query as { by: string }).by === "score");
  const closed = groups.map((group) => ({ ...group, endpoints: group.endpoints.map((one) => refused(one)) }));
  return { routes: [{ tag: "Scores", endpoints: [byScore] }, ...closed] };
}

/** For a server with no registry of its own. */
function refused(endpoint: Endpoint, unless?: (call: Call) => boolean): Endpoint {
  return {
    ...endpoint,
    problems: [...(endpoint.problems ?? []), 501],
    handle: (call) => (unless?.(call) ? endpoint.handle(call) : Promise.reject(noRegistry())),
  };
}
