import { type Caller, type Limits, Problem } from "../core/index.ts";

export const PLAN_NAMES = ["free", "starter", "pro"] as const;
export type PlanName = (typeof PLAN_NAMES)[number];

export interface Plan extends Limits {
  webhooks: boolean;
  bulkExports: boolean;
  support: string;
}

export const PLANS: Record<PlanName, Plan> = {
  free: {
    maxAgents: 5,
    maxEventsPerMonth: 100,
    maxChecksPerMonth: 200,
    eventWrites: 30,
    scoreReads: 120,
    webhooks: false,
    bulkExports: false,
    support: "basic",
  },
  starter: {
    maxAgents: 100,
    maxEventsPerMonth: 5000,
    maxChecksPerMonth: 10_000,
    eventWrites: 300,
    scoreReads: 1200,
    webhooks: true,
    bulkExports: false,
    support: "email",
  },
  pro: {
    maxAgents: 1000,
    maxEventsPerMonth: 100_000,
    maxChecksPerMonth: 200_000,
    eventWrites: 1200,
    scoreReads: 5000,
    webhooks: true,
    bulkExports: true,
    support: "priority",
  },
};

/** Requests a minute to the routes that are neither events nor checks, on any plan. */
export const OTHER_REQUESTS_A_MINUTE = 1200;

export function limitsOf(plan: PlanName, overrides: Partial<Limits>): Limits {
  const { webhooks, bulkExports, support, ...limits } = PLANS[plan];
  return { ...limits, ...overrides };
}

export function requireFeature({ plan }: Caller, feature: "webhooks" | "bulkExports"): void {
  if (PLANS[plan][feature]) return;
  const upgradeTo = PLAN_NAMES.find((name) => PLANS[name][feature]);
  const detail = `The ${plan} plan does not include ${feature}. The ${upgradeTo} plan does.`;
  throw new Problem(402, "plan_required", detail, { extensions: { limit: feature, upgradeTo } });
}

export function quotaExceeded({ plan, limits }: Caller, limit: keyof Limits, now: Date): Problem {
  const value = limits[limit];
  const resetsAt = monthEnd(now).toISOString();
  const upgradeTo = PLAN_NAMES.slice(PLAN_NAMES.indexOf(plan) + 1).find((name) => PLANS[name][limit] > value) ?? null;
  const wayOut = upgradeTo
    ? `The ${upgradeTo} plan allows ${PLANS[upgradeTo][limit]}.`
    : "No plan allows more, but the admin can raise it.";
  const detail = `${limit} is ${value} for this account, and this request would exceed it. It resets at ${resetsAt}. ${wayOut}`;
  return new Problem(402, "quota_exceeded", detail, { extensions: { limit, value, resetsAt, upgradeTo } });
}

/** The UTC month, as 2026-01. */
export function monthOf(time: Date): string {
  return `${time.getUTCFullYear()}-${String(time.getUTCMonth() + 1).padStart(2, "0")}`;
}

export function monthEnd(time: Date): Date {
  return new Date(Date.UTC(time.getUTCFullYear(), time.getUTCMonth() + 1));
}

export const PLANS_WITH_WEBHOOKS = PLAN_NAMES.filter((name) => PLANS[name].webhooks);
