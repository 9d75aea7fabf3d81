// Tells what the payments demo did.
import { microsOf, textOfUsd } from "../../api/core/http/money.ts";
import type { Played, Purchase, Visit } from "./buyer.ts";

const LABELS: Record<Purchase["fate"], string> = {
  delivered: "Paid and delivered",
  lost: "Paid and lost",
  stopped: "Stopped",
  held: "Held for review",
};

const usd = (dollars: number): string => textOfUsd(microsOf(dollars));
const sumOf = (purchases: Purchase[]): string =>
  textOfUsd(purchases.reduce((sum, { amountUsd }) => sum + microsOf(amountUsd), 0));

function linesOf({ name, conduct, purchases, takenUsd }: Visit): string[] {
  const alike = Map.groupBy(purchases, ({ fate, amountUsd }) => `${fate} ${amountUsd}`);
  const lines = [...alike.values()].map((some) => {
    const { fate, amountUsd, reason } = some[0] as Purchase;
    const why = fate === "stopped" || fate === "held" ? ` ${reason.text}` : "";
    return `  ${LABELS[fate]}: ${some.length} ${some.length === 1 ? "call" : "calls"} at ${usd(amountUsd)}.${why}`;
  });
  return [`${name} ${conduct}. It got ${usd(takenUsd)}.`, ...lines, ""];
}

export function storyOf({ url, ownerKey, visits }: Played): string {
  const all = visits.flatMap(({ purchases }) => purchases);
  const withFate = (fate: Purchase["fate"]): Purchase[] => all.filter((one) => one.fate === fate);
  const totals = (["delivered", "lost", "stopped", "held"] as const).map((fate) => sumOf(withFate(fate)));
  const approvals = withFate("held").map(
    ({ paymentId }) => `  curl -X POST -H "x-api-key: ${ownerKey}" ${url}/v1/payments/${paymentId}/approve`,
  );
  const advice =
    "The buyer's key can only pay. Its owner approves what waits with this, or denies it with /deny at the end:";
  return [
    "A buyer with a new account meets three sellers that have no record. No real money moves.\n",
    ...visits.flatMap(linesOf),
    `In all, ${totals[0]} was delivered, ${totals[1]} lost, ${totals[2]} stopped and ${totals[3]} held for review.`,
    ...(approvals.length > 0 ? [advice, ...approvals] : []),
  ].join("\n");
}
