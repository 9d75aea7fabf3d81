import { type SQL, sql } from "drizzle-orm";
import { arrayOf, DAY_MS, type Db } from "../../core/index.ts";
import { type AgentTally, evidence, KINDS, sourceTally, type WindowCounts } from "./tables.ts";

// The 30-day counts are kept in the tallies. What has grown too old is taken out by the next write or sweep, and until
// then by each read, so they are exact and nobody counts more than what has just left.

export const WINDOW_MS = 30 * DAY_MS;

type Window = Pick<AgentTally, "key" | "windowStart" | "oldestInWindow">;

export function windowStartAt(now: Date): Date {
  return new Date(now.getTime() - WINDOW_MS);
}

export function hasLeavers({ oldestInWindow }: Window, now: Date): boolean {
  return oldestInWindow !== null && oldestInWindow <= windowStartAt(now);
}

export function subtract(counts: WindowCounts, leavers: WindowCounts | undefined): void {
  for (const kind of KINDS) counts[kind] -= leavers?.[kind] ?? 0;
}

/** What has left an agent's window since its row was written, of one source or of all. */
export async function countLeavers(
  db: Db,
  window: Window,
  now: Date,
  sourceKey?: string,
): Promise<WindowCounts | undefined> {
  const { rows } = await db.execute<WindowCounts>(sql`
    select ${TOTALS} from (${leaversBySource([window], now)}) leavers ${sourceKey ? sql`where source_key = ${sourceKey}` : sql``}`);
  return rows[0];
}

/** Moves the windows of locked tallies up to `now`: in the objects given, and in their sources' stored tallies. */
export async function slideWindows(tx: Db, tallies: AgentTally[], now: Date): Promise<void> {
  const start = windowStartAt(now);
  const due = new Map(tallies.filter((tally) => hasLeavers(tally, now)).map((tally) => [tally.key, tally]));
  if (due.size > 0) {
    const { rows } = await tx.execute<WindowCounts & { key: string; oldest: string | null }>(sql`
      with leavers as (${leaversBySource([...due.values()], now)}),
      by_source as (
        update ${sourceTally} t
        set positive = t.positive - l.positive, neutral = t.neutral - l.neutral, negative = t.negative - l.negative
        from leavers l where t.agent_key = l.agent_key and t.source_key = l.source_key)
      select a.key, ${TOTALS},
        (select to_json(min(occurred_at)) from ${evidence} e where e.agent_key = a.key and occurred_at > ${start}) as oldest
      from unnest(${arrayOf([...due.keys()], "uuid")}) a(key) left join leavers on leavers.agent_key = a.key group by a.key`);
    for (const row of rows) {
      const tally = due.get(row.key) as AgentTally;
      subtract(tally, row);
      tally.oldestInWindow = row.oldest === null ? null : new Date(row.oldest);
    }
  }
  for (const tally of tallies) if (tally.windowStart < start) tally.windowStart = start;
}

const TOTALS = sql.raw(KINDS.map((kind) => `coalesce(sum(${kind}), 0)::int as ${kind}`).join());

function leaversBySource(windows: Window[], now: Date): SQL {
  const counts = sql.raw(KINDS.map((kind) => `count(*) filter (where kind = '${kind}') as ${kind}`).join());
  const keys = arrayOf(
    windows.map(({ key }) => key),
    "uuid",
  );
  const starts = arrayOf(
    windows.map(({ windowStart }) => windowStart),
    "timestamptz",
  );
  return sql`
    select agent_key, source_key, ${counts} from unnest(${keys}, ${starts}) w(key, start)
    join ${evidence} on agent_key = w.key and occurred_at > w.start and occurred_at <= ${windowStartAt(now)}
    group by agent_key, source_key`;
}
