import type { Freshness } from "../chain/index.ts";
import type { Announce, Part, Platform, PrivateAddresses } from "../core/index.ts";
import type { Ledger, LookUp } from "../trust/index.ts";
import { askRoute } from "./ask.ts";
import { Bookkeeper } from "./bookkeeper.ts";
import { type PaymentChain, PaymentChains } from "./chains.ts";
import { Confirmer } from "./confirm.ts";
import { outcomeRoute } from "./outcome.ts";
import { policyRoutes } from "./policy.ts";
import { type Preview, previewing } from "./preview.ts";
import { readRoutes, reviewRoutes } from "./routes.ts";
import { sellerRoutes } from "./sellers.ts";
import { forgetOldHours, shareDueHours } from "./sharing.ts";
import { spendingRoute } from "./spending/route.ts";
import { Vetter } from "./vetting.ts";

const PAUSE_MS = 1000;

export interface PaymentSettings {
  paymentChains: PaymentChain[];
  privateAddresses: PrivateAddresses;
}

export interface PaymentNeeds {
  lookUp: LookUp;
  ledger: Ledger;
  freshness: Freshness | undefined;
  announce: Announce;
}

export function paymentsPart(
  platform: Platform,
  { paymentChains, privateAddresses }: PaymentSettings,
  { lookUp, ledger, freshness, announce }: PaymentNeeds,
): Part & { preview: Preview } {
  const { db, jobs, clock } = platform;
  const [chains, bookkeeper] = [new PaymentChains(paymentChains), new Bookkeeper(announce)];
  const [vetter, confirmer] = [
    new Vetter({ lookUp, freshness, privateAddresses }),
    new Confirmer(platform, chains, bookkeeper),
  ];
  const endpoints = [
    ...[askRoute(vetter, chains, announce), outcomeRoute(confirmer, announce), ...reviewRoutes(bookkeeper)],
    // Before the route of one payment, which would take "sellers" for an id.
    ...[...sellerRoutes(bookkeeper), ...readRoutes(bookkeeper), spendingRoute(bookkeeper), ...policyRoutes],
  ];
  return {
    routes: [
      {
        tag: "Payments",
        description: "How much to risk with a seller, from this account's own payments to it.",
        endpoints,
      },
    ],
    housekeeping: [forgetOldHours],
    startWork() {
      jobs.loop("payment confirmations", PAUSE_MS, () => confirmer.step());
      jobs.loop("shared outcomes", PAUSE_MS, () => shareDueHours(db, ledger, clock));
    },
    preview: previewing(vetter, bookkeeper),
  };
}
