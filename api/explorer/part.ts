import type { EndpointGroup, Part } from "../core/index.ts";
import { anchorPages } from "./anchor.tsx";
import { badgeRoutes } from "./badge.tsx";
import { erc8004Pages } from "./erc8004/routes.tsx";
import { overviewRoutes } from "./overview/overview.ts";
import type { PageOptions } from "./pages.ts";
import { pageRoutes } from "./routes.tsx";

/** The pages are apart from its other routes, since the SDK has no methods for them. */
export function explorerPart(options: PageOptions): Part & { pages: EndpointGroup } {
  const pages = pageRoutes(options);
  return {
    routes: [overviewRoutes(options.scales), badgeRoutes],
    pages: { ...pages, endpoints: [...pages.endpoints, ...erc8004Pages(options), ...anchorPages(options)] },
  };
}
