import { type SQL, sql } from "drizzle-orm";
import { insertion } from "../../core/index.ts";
import { effectOf } from "../rules/effect.ts";
import type { Payment } from "../tables.ts";
import { type SpendingDay, spendingDay } from "./tables.ts";

export const dayOf = (time: Date): string => time.toISOString().slice(0, 10);

/** The statements that count these changes into their days, so that no read has to add up the payments themselves. */
export function spendingOf(changes: { before: Payment | undefined; after: Payment }[]): SQL[] {
  const days = new Map<string, SpendingDay>();
  for (const { before, after } of changes) {
    const [{ accountId }, day] = [after, dayOf(after.askedAt)];
    const [was, is] = [before && effectOf(before), effectOf(after)];
    const sums = days.get(accountId + day) ?? { accountId, day, payments: 0, spent: 0, lost: 0 };
    sums.payments += Number(!before && after.decision === "allow");
    sums.spent += is.spent - (was?.spent ?? 0);
    sums.lost += is.lost - (was?.lost ?? 0);
    days.set(accountId + day, sums);
  }
  const changed = [...days.values()].filter(({ payments, spent, lost }) => payments || spent || lost);
  if (changed.length === 0) return [];
  return [
    sql`${insertion(spendingDay, changed)} on conflict (account_id, day) do update
      set payments = spending_day.payments + excluded.payments, spent = spending_day.spent + excluded.spent,
        lost = spending_day.lost + excluded.lost`,
  ];
}
