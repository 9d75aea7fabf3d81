// The tallies hold the counts of the last 30 days. Evidence that has grown too old is taken out by the next write or
// sweep. Until then each read takes it out of its own copy, so the counts are always exact.
import { type SQL, sql } from "drizzle-orm";
import { arrayOf, columnOf, DAY_MS, type Db, fromJson } from "../../core/index.ts";
import { type AgentTally, evidence, KINDS, source, sourceTally, type WindowCounts } from "./tables.ts";
import { countsWith, HAS_WEIGHT, type Subject } from "./votes.ts";

export const WINDOW_MS = 30 * DAY_MS;

export type Window = Pick<AgentTally, "key" | "windowStart" | "oldestInWindow">;

/** What has left an agent's window of one source's evidence. */
export interface Leavers extends WindowCounts {
  agentKey: string;
  sourceKey: string;
  /** Null if the source has no weight. */
  from: Record<string, unknown> | null;
  sum: number;
  isOwnSide: boolean | null;
}

export function windowStartAt(now: Date): Date {
  return new Date(now.getTime() - WINDOW_MS);
}

export function hasLeavers({ oldestInWindow }: Window, now: Date): boolean {
  return oldestInWindow !== null && oldestInWindow <= windowStartAt(now);
}

export function subtract(counts: WindowCounts, left: WindowCounts): void {
  for (const kind of KINDS) counts[kind] = Math.max(0, counts[kind] - left[kind]);
}

/** Takes one agent's leavers out of its counts. */
export function takeOut(
  tally: Subject & WindowCounts & Pick<AgentTally, "counted" | "ownSide">,
  leavers: Leavers[],
): void {
  // A copy, since an edit would not notice a change in place.
  tally.counted &&= { ...tally.counted };
  for (const left of leavers) {
    subtract(tally, left);
    if (tally.counted && left.from && countsWith(tally, fromJson(source, left.from), left))
      subtract(tally.counted, left);
  }
}

/** What has left these agents' windows since their rows were written. */
export async function findLeavers(db: Db, windows: Window[], now: Date): Promise<Leavers[]> {
  const { rows } = await db.execute<Leavers & Record<string, unknown>>(sql`
    select l.agent_key as "agentKey", l.source_key as "sourceKey", l.positive, l.neutral, l.negative, t.sum, t.is_own_side as "isOwnSide",
      (select to_json(source) from ${source} where key = l.source_key and ${HAS_WEIGHT}) as from
    from (${leaversBySource(windows, now)}) l join ${sourceTally} t using (agent_key, source_key)`);
  return rows;
}

/** Moves the windows of locked tallies up to `now`: in the objects given, and in their sources' stored tallies. */
export async function slideWindows(tx: Db, tallies: AgentTally[], now: Date): Promise<void> {
  const start = windowStartAt(now);
  const due = new Map(tallies.filter((tally) => hasLeavers(tally, now)).map((tally) => [tally.key, tally]));
  if (due.size > 0) {
    const leavers = Map.groupBy(await findLeavers(tx, [...due.values()], now), ({ agentKey }) => agentKey);
    const { rows } = await tx.execute<{ key: string; oldest: string | null }>(sql`
      with by_source as (
        update ${sourceTally} t
        set positive = t.positive - l.positive, neutral = t.neutral - l.neutral, negative = t.negative - l.negative
        from (${leaversBySource([...due.values()], now)}) l where t.agent_key = l.agent_key and t.source_key = l.source_key)
      select key, (select to_json(min(occurred_at)) from ${evidence} where agent_key = a.key and occurred_at > ${start}) as oldest
      from unnest(${arrayOf([...due.keys()], "uuid")}) a(key)`);
    for (const { key, oldest } of rows) {
      const tally = due.get(key) as AgentTally;
      takeOut(tally, leavers.get(key) ?? []);
      tally.oldestInWindow = oldest === null ? null : new Date(oldest);
    }
  }
  for (const tally of tallies) if (tally.windowStart < start) tally.windowStart = start;
}

function leaversBySource(windows: Window[], now: Date): SQL {
  const counts = sql.raw(KINDS.map((kind) => `count(*) filter (where kind = '${kind}')::int as ${kind}`).join());
  return sql`
    select agent_key, source_key, ${counts} from unnest(${columnOf(windows, "key")}, ${columnOf(windows, "windowStart", "timestamptz")}) w(key, start)
    join ${evidence} on agent_key = w.key and occurred_at > w.start and occurred_at <= ${windowStartAt(now)}
    group by agent_key, source_key`;
}
