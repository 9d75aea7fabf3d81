import { z } from "@hono/zod-openapi";
import { and, eq, gte } from "drizzle-orm";
import { DAY_MS, dollarsOf, type Endpoint, endpoint, ok, queryInt } from "../../core/index.ts";
import type { Bookkeeper } from "../bookkeeper.ts";
import { buyer } from "../tables.ts";
import { dayOf } from "./days.ts";
import { type SpendingDay, spendingDay } from "./tables.ts";

const Sums = z.object({
  payments: z.int().describe("How many were allowed"),
  spentUsd: z.number().describe("What was charged or is still held, losses included"),
  lostUsd: z.number().describe("The part that was lost, or is unconfirmed"),
});

const Spending = z
  .object({
    days: z
      .array(z.object({ date: z.iso.date().describe("In UTC"), ...Sums.shape }))
      .describe("Every day up to today, oldest first. A payment counts on the day on which it was asked for."),
    total: Sums.describe("Of those days"),
    last24Hours: z
      .object({
        spentUsd: z.number().describe("What counts toward the policy's `perDayUsd`"),
        atRiskUsd: z.number().describe("What counts toward the policy's `riskPerDayUsd`"),
      })
      .describe("What the daily limits are held against"),
  })
  .openapi("Spending");

function sumOf(days: SpendingDay[]): z.infer<typeof Sums> {
  const sum = (field: "payments" | "spent" | "lost"): number => days.reduce((total, day) => total + day[field], 0);
  return { payments: sum("payments"), spentUsd: dollarsOf(sum("spent")), lostUsd: dollarsOf(sum("lost")) };
}

export function spendingRoute(bookkeeper: Bookkeeper): Endpoint {
  return endpoint({
    operationId: "getSpending",
    method: "get",
    path: "/spending",
    summary: "What this account has spent and lost, day by day",
    access: "key",
    query: z.object({ days: queryInt(1, 366).default(30).describe("How many, with today") }),
    replies: { 200: Spending },
    async handle({ db, caller: { accountId }, query, now }) {
      await bookkeeper.catchUp(db, accountId, now);
      const dates = Array.from({ length: query.days }, (_, ago) =>
        dayOf(new Date(now.getTime() - ago * DAY_MS)),
      ).reverse();
      const [rows, [totals]] = await Promise.all([
        db
          .select()
          .from(spendingDay)
          .where(and(eq(spendingDay.accountId, accountId), gte(spendingDay.day, dates[0] ?? ""))),
        db.select().from(buyer).where(eq(buyer.accountId, accountId)),
      ]);
      const byDay = Map.groupBy(rows, ({ day }) => day);
      return ok({
        days: dates.map((date) => ({ date, ...sumOf(byDay.get(date) ?? []) })),
        total: sumOf(dates.flatMap((date) => byDay.get(date) ?? [])),
        last24Hours: { spentUsd: dollarsOf(totals?.spent ?? 0), atRiskUsd: dollarsOf(totals?.atRisk ?? 0) },
      });
    },
  });
}
