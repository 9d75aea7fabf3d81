import { z } from "@hono/zod-openapi";
import { type Db, dollarsOf, type Limits as LimitValues, ROLES, Time } from "../core/index.ts";
import { limitsOf, monthEnd, monthOf, PLAN_NAMES, type PlanName, PLANS } from "./plans.ts";
import { chosenNamesOf } from "./public-names.ts";
import { usageOf } from "./quota.ts";
import type { AccountRow, KeyRow, ScopedKeyRow } from "./tables.ts";
import { showWord, type Weight, Word } from "./word.ts";

const limit = z.int().min(0).max(2_000_000_000);

export const AccountName = z.string().trim().min(1).max(200);

export const Limits = z.object({
  maxAgents: limit,
  maxEventsPerMonth: limit,
  maxChecksPerMonth: limit,
  eventWrites: limit.describe("A minute"),
  scoreReads: limit.describe("A minute"),
});

export const Plan = z
  .object({ ...Limits.shape, webhooks: z.boolean(), bulkExports: z.boolean(), support: z.string() })
  .openapi("Plan");

export const Account = z
  .object({
    id: z.string(),
    name: z.string().describe("Never public"),
    publicName: z.string().nullable(),
    plan: z.enum(PLAN_NAMES),
    limits: Limits,
    reporter: z.boolean(),
    signedUp: z.boolean(),
    ...Word.shape,
    createdAt: Time,
  })
  .openapi("Account");

export const Key = z
  .object({
    id: z.string(),
    accountId: z.string(),
    scope: z
      .enum(["full", "pay", ...ROLES])
      .describe("A pay key can only make and end its own payments, and read verdicts. A staff key has its role here."),
    name: z.string().nullable().describe("Of a member of staff, or of a pay key, on whose payments it shows"),
    perDayUsd: z.number().nullable().describe("The most that a pay key may spend in 24 hours, if it has a cap"),
    fromSettings: z.boolean(),
    createdAt: Time,
    revokedAt: Time.nullable(),
  })
  .openapi("Key");

const Secret = z.string().describe("Shown this once");
export const NewKey = z.object({ key: Key, apiKey: Secret });
export const Overlap = z.object({
  overlapSeconds: z.int().min(0).max(604_800).default(0).describe("How long the old key goes on working"),
});
export const NewAccount = z.object({ account: Account, key: Key, apiKey: Secret });

export const Usage = z
  .object({
    accountId: z.string(),
    publicName: z.string().nullable(),
    plan: z.enum(PLAN_NAMES),
    month: z.string().describe("UTC, as 2026-01"),
    resetsAt: Time,
    trackedAgents: z.int(),
    eventsLogged: z.int(),
    scoreChecks: z.int(),
    limits: Plan,
  })
  .openapi("Usage");

export function showAccount(row: AccountRow, weight?: Weight): z.infer<typeof Account> {
  const { id, name, publicName, plan, signedUp } = row;
  return {
    id,
    name,
    publicName,
    plan,
    limits: limitsOf(plan, row.limitOverrides),
    reporter: row.isReporter,
    signedUp,
    ...showWord(row, weight),
    createdAt: row.createdAt.toISOString(),
  };
}

export function showKey(row: KeyRow | ScopedKeyRow): z.infer<typeof Key> {
  const { id, accountId, createdAt, revokedAt } = row;
  return {
    id,
    accountId,
    ...("scope" in row
      ? { scope: row.scope, name: row.name, perDayUsd: dollarsOf(row.perDay), fromSettings: false }
      : { scope: "full", name: null, perDayUsd: null, fromSettings: row.fromSettings }),
    createdAt: createdAt.toISOString(),
    revokedAt: revokedAt?.toISOString() ?? null,
  };
}

export async function showUsage(
  db: Db,
  of: { accountId: string; plan: PlanName; limits: LimitValues },
  now: Date,
): Promise<z.infer<typeof Usage>> {
  const { accountId, plan, limits } = of;
  const month = monthOf(now);
  return {
    accountId,
    publicName: (await chosenNamesOf(db, [accountId])).get(accountId) ?? null,
    plan,
    month,
    resetsAt: monthEnd(now).toISOString(),
    ...(await usageOf(db, accountId, month)),
    limits: { ...PLANS[plan], ...limits },
  };
}
