import { DAY_MS } from "../../api/core/time.ts";
import { CAST, didOf, WALLETS } from "./cast.ts";

/** The cast's payments as a file to import, reported by these sources in turn. */
export function paymentHistory(sources: string[], now: Date): string {
  const payees = [...CAST.map(({ slug, payments }) => ({ agentId: didOf(slug), payments })), ...WALLETS];
  const rows = payees.flatMap(({ agentId, payments = [] }) =>
    payments.flatMap(({ count, failures, from, to }) =>
      Array.from({ length: count }, (_, index) => {
        const failuresIn = (some: number): number => Math.floor((some * failures) / count);
        const outcome =
          failuresIn(index + 1) > failuresIn(index) ? "negative,failed_payment" : "positive,payment_success";
        // Some days are busier than others.
        const progress = (index + 0.5 + Math.min(index, count - 1 - index, 4) * Math.sin(index / 5) * 0.6) / count;
        const time = new Date(now.getTime() - (from + (to - from) * progress) * DAY_MS);
        return [sources[index % sources.length], agentId, outcome, time.toISOString()].join();
      }),
    ),
  );
  // One source that is no anchor, and has earned its weight.
  rows.push([didOf("treasurer"), didOf("navigator"), "positive,payment_success", now.toISOString()].join());
  return ["source,agentId,kind,eventType,occurredAt", ...rows].join("\n");
}
