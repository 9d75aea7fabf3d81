import { setImmediate as breathe } from "node:timers/promises";
import { type SQL, sql } from "drizzle-orm";
import { type Db, only } from "../../core/index.ts";
import { agentTally, source, type Source, sourceTally } from "../evidence/tables.ts";
import { BURST_MS, earnedOutcomes, LATELY_LIFE_MS, type Side } from "./earned.ts";
import { type DatedOutcomes, EARNED, faded, fadingInSql, NO_OUTCOMES, type Outcomes } from "./outcomes.ts";

const FETCH_SIZE = 10_000;
/** Young outcomes drift all the time. Less than this is not worth a write. */
const DRIFT = 0.0005;

/** Rows of an anchor have no `isPraise`. They only tell that it speaks of the agent. */
type Row = Omit<Side, "source" | "isPraise"> & { agentKey: string; sourceKey: string; isPraise: boolean | null };

function sidesQuery(now: Date): SQL {
  const since = (time: string): SQL =>
    sql`greatest(0, ${now.getTime() / 1000}::float8 - date_part('epoch', ${sql.raw(time)}))`;
  const side = (isPraise: boolean, sum: string, first: string, last: string): SQL => sql`
    select agent_key, source_key, ${isPraise}::boolean as is_praise, ${sql.raw(sum)} / outcome_mass as share,
      ${since(first)} as since_first, ${since(last)} as since_last
    from ${sourceTally} t join ${source} on source.key = t.source_key and anchor_weight is null and earned_weight > 0
    where ${sql.raw(sum)} > 0`;
  const burst = sql.raw(String(BURST_MS / 1000));
  return sql`
    select agent_key as "agentKey", source_key as "sourceKey", is_praise as "isPraise", share,
      since_first * 1000 as "sinceFirstMs", since_last * 1000 as "sinceLastMs",
      (sum(${fadingInSql(sql`since_first`, LATELY_LIFE_MS)}) over (saying rows between unbounded preceding and unbounded following)) as lately,
      (count(*) over (saying range between ${burst} preceding and ${burst} following))::int as burst
    from (${side(true, "good", "praised_at", "last_good_at")} union all ${side(false, "bad", "blamed_at", "last_bad_at")}) sides
    window saying as (partition by source_key, is_praise order by since_first)
    union all
    select agent_key, source_key, null, 0, 0, 0, 0, 0
    from ${sourceTally} t join ${source} on source.key = t.source_key and anchor_weight > 0 where outcome_mass > 0
    order by 1`;
}

/**
 * Works out what sources that are no anchors add to each agent, and gives it for those whose tallies say otherwise.
 * Null stands for nothing.
 */
export async function changedEarnedOutcomes(
  db: Db,
  weighted: ReadonlyMap<string, Source>,
  now: Date,
): Promise<Map<string, DatedOutcomes | null>> {
  const { rows: tallies } = await db.execute<{
    key: string;
    ownerKey: string | null;
    stored: DatedOutcomes | null;
  }>(sql`
    select key, owner_key as "ownerKey", earned_outcomes as stored from ${agentTally}
    where owner_key is not null or earned_outcomes is not null`);
  const known = new Map(tallies.map((tally) => [tally.key, tally]));
  // Until a row shows otherwise, what was stored has lost its grounds.
  const changed = new Map<string, DatedOutcomes | null>(
    tallies.flatMap(({ key, stored }) => (stored ? [[key, null]] : [])),
  );

  function settle(rows: Row[]): void {
    const key = only(rows).agentKey;
    const { ownerKey = null, stored } = known.get(key) ?? {};
    const anchors = new Set(rows.flatMap(({ isPraise, sourceKey }) => (isPraise === null ? sourceKey : [])));
    const sides = rows.flatMap((row) => {
      const from = row.isPraise === null ? undefined : weighted.get(row.sourceKey);
      return from ? [Object.assign(row, { source: from }) as Side] : [];
    });
    const outcomes = earnedOutcomes({ key, ownerKey }, sides, anchors);
    if (outcomes.good + outcomes.bad < DRIFT / 10) return;
    if (stored && isClose(outcomes, faded(stored, EARNED, now.getTime()))) changed.delete(key);
    else changed.set(key, { ...outcomes, at: now.getTime() });
  }

  await db.transaction(async (tx) => {
    // The weights have just changed, so the planner may expect no rows and read all tallies once for each source.
    await tx.execute(sql`set local enable_nestloop = off; set local jit = off; set local work_mem = '128MB'`);
    await tx.execute(sql`declare sides no scroll cursor for ${sidesQuery(now)}`);
    let ofAgent: Row[] = [];
    const fetchRows = async (): Promise<Row[]> =>
      (await tx.execute<Row>(sql.raw(`fetch ${FETCH_SIZE} from sides`))).rows;
    for (let coming: Promise<Row[]> | undefined = fetchRows(); coming;) {
      const rows: Row[] = await coming;
      // PostgreSQL makes the next rows while these are worked on.
      coming = rows.length === FETCH_SIZE ? fetchRows() : undefined;
      await breathe();
      for (const row of rows) {
        if (ofAgent[0] && ofAgent[0].agentKey !== row.agentKey) {
          settle(ofAgent);
          ofAgent = [];
        }
        ofAgent.push(row);
      }
    }
    if (ofAgent.length > 0) settle(ofAgent);
  });
  return changed;
}

function isClose(a: Outcomes, b: Outcomes): boolean {
  return (Object.keys(NO_OUTCOMES) as (keyof Outcomes)[]).every((name) => Math.abs(a[name] - b[name]) < DRIFT);
}
