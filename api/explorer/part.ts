import type { EndpointGroup, Part } from "../core/index.ts";
import { changePages } from "./agent/changes.tsx";
import { anchorPages } from "./anchor.tsx";
import { assetRoute } from "./assets.ts";
import { badgeRoutes } from "./badge.tsx";
import { accountPages } from "./console/account.tsx";
import { keyPages } from "./console/buyer/keys.tsx";
import { paymentPages } from "./console/buyer/payments.tsx";
import { policyPages } from "./console/buyer/policy.tsx";
import { reviewPages } from "./console/buyer/review.tsx";
import { sellerPages } from "./console/buyer/sellers.tsx";
import { spendingPages } from "./console/buyer/spending.tsx";
import { LINK_PATH, signInForms } from "./console/sign-in.tsx";
import { webhookPages } from "./console/webhooks.tsx";
import { erc8004Pages } from "./erc8004/routes.tsx";
import { overviewRoutes } from "./overview/overview.ts";
import { ownAgentPages } from "./owner/agents.tsx";
import { ownDisputePages } from "./owner/disputes.tsx";
import { PAGES_TAG, publicPages } from "./routes.tsx";
import { searchPage } from "./search/page.tsx";
import { pathWith } from "./site/address.ts";
import { type Served, Site, type SiteOptions } from "./site/site.ts";
import { staffPages } from "./staff/pages.ts";

/** Within each of its groups, the console's menu has this order. */
const SERVED: Served[] = [
  ...publicPages,
  searchPage,
  ...erc8004Pages,
  ...signInForms,
  ...anchorPages,
  ...[...changePages, ...staffPages, ...ownAgentPages, ...ownDisputePages],
  ...[...reviewPages, ...spendingPages, ...paymentPages, ...sellerPages, ...policyPages, ...keyPages],
  ...webhookPages,
  ...accountPages,
];

export interface ExplorerPart extends Part {
  /** Apart from its other routes, since the SDK has no methods for them. */
  pages: EndpointGroup;
  signInPath: (accountId: string, now: Date) => Promise<string | undefined>;
}

export function explorerPart(options: SiteOptions): ExplorerPart {
  const site = new Site(options, SERVED);
  return {
    routes: [overviewRoutes(options.scales), badgeRoutes],
    pages: {
      tag: PAGES_TAG,
      description: "The explorer and the console, for people.",
      unversioned: true,
      endpoints: [...SERVED.map(({ endpointOn }) => endpointOn(site)), assetRoute()],
    },
    async signInPath(accountId, now) {
      const token = await options.sessions.newLink(accountId, now);
      return token && pathWith(LINK_PATH, { token });
    },
  };
}
