/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { FC } from "hono/jsx";
import type { Schemas } from "../../../../sdk/src/index.ts";
import { queryInt } from "../../../core/index.ts";
import { Bar } from "../../parts/charts.tsx";
import { Card, count, Day, Empty, percent, plural, Stat, Table, Title, usd } from "../../parts/common.tsx";
import { page } from "../../site/page.ts";
import type { Served } from "../../site/site.ts";
import { SpendingChart } from "./spending-chart.tsx";

const PATH = "/console/spending";
const PERIODS = { "7 days": 7, "30 days": 30, "90 days": 90, "A year": 365 };

const Allowance: FC<{ label: string; used: number; most: number }> = ({ label, used, most }) => (
  <Stat label={label} value={usd(used)}>
    <Bar value={used} max={most} tone={used >= 0.8 * most ? "mixed" : undefined} />
    of {usd(most)} <a href="/console/policy">allowed</a>
  </Stat>
);

const Spending: FC<Schemas["Spending"] & { policy: Schemas["SpendingPolicy"] }> = ({
  days,
  total,
  last24Hours,
  policy,
}) => (
  <>
    <Title text="Spending">What your keys have paid, and how much of it bought nothing.</Title>
    <div class="stats">
      <Stat label={`Spent in ${plural(days.length, "day")}`} value={usd(total.spentUsd)}>
        in <a href="/console/payments">{plural(total.payments, "payment")}</a>
      </Stat>
      <Stat label={`Lost in ${plural(days.length, "day")}`} value={usd(total.lostUsd)}>
        {total.lostUsd > 0 ? (
          <a href="/console/payments?status=lost">{percent(total.lostUsd / total.spentUsd)} of what was spent</a>
        ) : (
          "Nothing was charged in vain"
        )}
      </Stat>
      <Allowance label="Spent in 24 hours" used={last24Hours.spentUsd} most={policy.perDayUsd} />
      <Allowance label="At risk in 24 hours" used={last24Hours.atRiskUsd} most={policy.riskPerDayUsd} />
    </div>
    <Card title="Spending and losses over time">
      <nav class="tabs" aria-label="Period">
        {Object.entries(PERIODS).map(([text, length]) => (
          <a href={`${PATH}?days=${length}`} aria-current={length === days.length ? "true" : undefined}>
            {text}
          </a>
        ))}
      </nav>
      {total.payments === 0 ? (
        <Empty>
          No payment was made in this time. <a href="/console/keys">Make a key</a> for the agent that spends.
        </Empty>
      ) : (
        <>
          <SpendingChart days={days} total={total} />
          <details>
            <summary>As a table</summary>
            <Table
              label="Spending by day"
              columns={["Day", "#Payments", "#Spent", "#Lost"]}
              rows={days
                .filter(({ payments }) => payments > 0)
                .toReversed()
                .map(({ date, payments, spentUsd, lostUsd }) => [
                  <Day time={date} />,
                  count(payments),
                  usd(spentUsd),
                  usd(lostUsd),
                ])}
            />
          </details>
        </>
      )}
    </Card>
  </>
);

export const spendingPages: Served[] = [
  page({
    operationId: "showSpending",
    path: PATH,
    summary: "The account's spending and losses over time",
    audience: "account",
    menu: { group: "Paying", label: "Spending" },
    query: z.object({ days: queryInt(1, 366).optional() }),
    async show({ api, query }) {
      const [spending, policy] = await Promise.all([api.getSpending({ query }), api.getSpendingPolicy()]);
      return { title: "Spending", section: "Console", content: <Spending {...spending} policy={policy} /> };
    },
  }),
];
