import type { AutonomyLevel } from "../../sdk/src/enums.ts";

// Everything here is made up, under names that are reserved for examples.

export const OPERATOR = "did:web:demo.example";
export const didOf = (slug: string): string => `${OPERATOR}:${slug}`;

export interface DemoAgent {
  slug: string;
  name: string;
  description: string;
  intent: string;
  /** What it has done on chain, and the level that it is promoted to. */
  chain?: { successes: number; failures: number; verifications: number; level: AutonomyLevel };
  /** Of the jobs that each of the services rates. */
  ratings: number[];
  /** What the services report of its payments: each run is spread evenly between two numbers of days ago. */
  payments?: { count: number; failures: number; from: number; to: number }[];
}

export const CAST: DemoAgent[] = [
  {
    slug: "treasurer",
    name: "Treasurer",
    description:
      "Pays invoices and reconciles accounts. It has earned the highest autonomy, with an audit that came through a validator hook.",
    intent: "finance.invoice.pay",
    chain: { successes: 6000, failures: 0, verifications: 10, level: "Principal" },
    ratings: [0.98, 0.95, 0.97],
  },
  {
    slug: "navigator",
    name: "Navigator",
    description: "Books flights and hotels.",
    intent: "travel.flight.book",
    chain: { successes: 1480, failures: 20, verifications: 10, level: "Senior" },
    ratings: [0.9, 0.85],
  },
  {
    slug: "translator",
    name: "Translator",
    description: "Translates contracts and letters.",
    intent: "text.translate",
    chain: { successes: 240, failures: 8, verifications: 10, level: "Junior" },
    ratings: [0.95, 0.9, 0.8],
  },
  {
    slug: "newcomer",
    name: "Newcomer",
    description: "Summarizes papers. It has only just registered.",
    intent: "text.summarize",
    chain: { successes: 3, failures: 0, verifications: 0, level: "Intern" },
    ratings: [],
  },
  {
    slug: "shopper",
    name: "Shopper",
    description: "Buys office supplies. It was a Senior, until it spent beyond its scope and was demoted.",
    intent: "shopping.order",
    chain: { successes: 1200, failures: 10, verifications: 10, level: "Senior" },
    ratings: [0.7],
  },
  {
    slug: "courier",
    name: "Courier",
    description: "Books deliveries, and fails at most. Feedback from three services has quarantined it.",
    intent: "shipping.book",
    ratings: [0.2, 0.3, 0.1, 0.6, 0.2, 0.25, 0.3],
  },
  {
    slug: "dispatcher",
    name: "Dispatcher",
    description: "Pays suppliers all day, and fails 4 payments in 10. Sheer volume still gives it a score of 100.",
    intent: "finance.supplier.pay",
    ratings: [],
    payments: [{ count: 300, failures: 120, from: 45, to: 0 }],
  },
  {
    slug: "broker",
    name: "Broker",
    description: "Settles trades. It was flawless for two months, and has failed its last ten payments.",
    intent: "finance.trade.settle",
    ratings: [],
    payments: [
      { count: 300, failures: 0, from: 60, to: 0.25 },
      { count: 10, failures: 10, from: 0.2, to: 0 },
    ],
  },
  {
    slug: "hype",
    name: "Hype",
    description:
      "Promises trading profits. A ring of 50 fake raters praises it, and moves nothing. One real complaint does.",
    intent: "finance.trade",
    ratings: [],
  },
];

/** The local chain's accounts 5 and 6, as sellers that are known only by their wallets. */
export const WALLETS: (Pick<DemoAgent, "payments"> & { agentId: string })[] = [
  { agentId: "0x9965507d1a55bcc2695c58ba16fb37d819b0a4dc", payments: [{ count: 90, failures: 0, from: 30, to: 0 }] },
  { agentId: "0x976ea74026e726554db657fa54763abd0c3a0aa9", payments: [{ count: 90, failures: 45, from: 30, to: 0 }] },
];
