import { sql } from "drizzle-orm";
import { type Db, only } from "../database/database.ts";
import { rateWindow } from "../database/tables.ts";
import { DAY_MS } from "../time.ts";

/**
 * Takes from a daily allowance, which bounds what no quota does, and gives how many were left to take. A day starts
 * with its first use. Unlike a rate limit it is given back if the transaction fails.
 */
export async function takeAllowance(
  tx: Db,
  { key, limit, wanted = 1 }: { key: string; limit: number; wanted?: number },
  now: Date,
): Promise<{ granted: number; renewsAt: Date }> {
  const isOver = sql`${rateWindow.endsAt} <= ${now}`;
  const rows = await tx
    .insert(rateWindow)
    .values({ key: `day:${key}`, endsAt: new Date(now.getTime() + DAY_MS), hits: wanted })
    .onConflictDoUpdate({
      target: rateWindow.key,
      set: {
        endsAt: sql`case when ${isOver} then excluded.ends_at else ${rateWindow.endsAt} end`,
        hits: sql`excluded.hits + case when ${isOver} then 0 else least(${rateWindow.hits}, ${limit}::bigint) end`,
      },
    })
    .returning();
  const { hits, endsAt } = only(rows);
  return { granted: Math.min(wanted, limit - (hits - wanted)), renewsAt: endsAt };
}
