import type { EndpointGroup, Part } from "../core/index.ts";
import { badgeRoutes } from "./badge.tsx";
import { overviewRoutes } from "./overview/overview.ts";
import { type PageOptions, pageRoutes } from "./routes.tsx";

/** The pages are apart from its other routes, since the SDK has no methods for them. */
export function explorerPart(options: PageOptions): Part & { pages: EndpointGroup } {
  return { routes: [overviewRoutes, badgeRoutes], pages: pageRoutes(options) };
}
