import { lt, ne, type SQL, sql } from "drizzle-orm";
import type { VerificationLevel } from "../../../sdk/src/enums.ts";
import { type Caller, DAY_MS, type Db, keyOf, relationOf, takeAllowance } from "../../core/index.ts";
import { traffic, type Traffic } from "./tables.ts";

export const KEPT_DAYS = 90;
/** Visits past the day's cap go into rows with no endpoint and no agent. */
const UNNAMED = { endpoint: "", agentId: "" };
export const IS_NAMED: SQL = ne(traffic.agentId, UNNAMED.agentId);

export interface Visit {
  endpoint: string;
  agentId: string;
  verificationLevel: VerificationLevel;
  allowed: boolean;
  count: number;
}

export function dayOf(time: number): string {
  return new Date(time).toISOString().slice(0, 10);
}

export async function storeVisits(db: Db, { accountId, limits }: Caller, visits: Visit[], now: Date): Promise<void> {
  const day = dayOf(now.getTime());
  const rowOf = ({ endpoint, agentId, verificationLevel: level, allowed, count }: Visit): Traffic => {
    const counts = { requests: count, refused: allowed ? 0 : count };
    return { accountId, day, endpoint, agentKey: keyOf(agentId), level, agentId, ...counts };
  };
  const nameOf = ({ endpoint, agentId, level }: Pick<Traffic, "endpoint" | "agentId" | "level">): string =>
    JSON.stringify([endpoint, agentId, level]);

  const { rows: missing } = await db.execute<Traffic>(sql`
    select distinct endpoint, agent_id as "agentId", level from ${relationOf(traffic, visits.map(rowOf))} n
    where not exists (select from ${traffic} t where (t.account_id, t.day, t.endpoint, t.agent_key, t.level)
      = (n.account_id, n.day, n.endpoint, n.agent_key, n.level))`);
  const allowance = { key: `traffic:${accountId}:${day}`, limit: limits.maxEventsPerMonth, wanted: missing.length };
  const granted = missing.length > 0 ? (await takeAllowance(db, allowance, now)).granted : 0;
  const pastCap = new Set(missing.slice(granted).map(nameOf));
  const rows = visits.map((visit) => rowOf(pastCap.has(nameOf(rowOf(visit))) ? { ...visit, ...UNNAMED } : visit));

  // In key order, so that two batches cannot deadlock.
  await db.execute(sql`
    insert into ${traffic} as t
    select account_id, day, endpoint, agent_key, level, agent_id, sum(requests), sum(refused) from ${relationOf(traffic, rows)}
    group by 1, 2, 3, 4, 5, 6 order by 3, 4, 5
    on conflict (account_id, day, endpoint, agent_key, level)
    do update set requests = t.requests + excluded.requests, refused = t.refused + excluded.refused`);
}

export async function forgetOldTraffic(db: Db): Promise<void> {
  await db.delete(traffic).where(lt(traffic.day, dayOf(Date.now() - KEPT_DAYS * DAY_MS)));
}
