import { isDeepStrictEqual } from "node:util";
import { type SQL, sql } from "drizzle-orm";
import { type Db, only, pagesOf, planForManyRows } from "../../core/index.ts";
import { agentTally, source, type Source, sourceTally } from "../evidence/tables.ts";
import type { Subject } from "../evidence/votes.ts";
import { BURST_MS, earnedOutcomes, LATELY_LIFE_MS, type Opinion } from "./earned.ts";
import { type DatedOutcomes, EARNED, faded, fadingInSql } from "./outcomes.ts";

/** Young outcomes drift all the time. Less than this is not worth a write. */
const DRIFT = 0.0005;

/** Rows of an anchor have no `isPraise`. They only tell that it speaks of the agent. */
type Row = Omit<Opinion, "source" | "isPraise"> & { agentKey: string; sourceKey: string; isPraise: boolean | null };

/** Of the others, and of the agent's own side. Null stands for nothing. */
export type Earned = Record<"others" | "own", DatedOutcomes | null>;

function opinionsQuery(now: Date): SQL {
  const since = (time: string): SQL =>
    sql`greatest(0, ${now.getTime() / 1000}::float8 - date_part('epoch', ${sql.raw(time)}))`;
  const side = (isPraise: boolean, sum: string, first: string, last: string): SQL => sql`
    select agent_key, source_key, is_own_side, ${isPraise}::boolean as is_praise, ${sql.raw(sum)} / outcome_mass as share,
      ${since(first)} as since_first, ${since(last)} as since_last
    from ${sourceTally} t join ${source} on source.key = t.source_key and anchor_weight is null and earned_weight > 0
    where ${sql.raw(sum)} > 0`;
  const burst = sql.raw(String(BURST_MS / 1000));
  return sql`
    select agent_key as "agentKey", source_key as "sourceKey", is_own_side as "isOwnSide", is_praise as "isPraise", share,
      since_first * 1000 as "sinceFirstMs", since_last * 1000 as "sinceLastMs",
      (sum(${fadingInSql(sql`since_first`, LATELY_LIFE_MS)}) over (saying rows between unbounded preceding and unbounded following)) as lately,
      (count(*) over (saying range between ${burst} preceding and ${burst} following))::int as burst
    from (${side(true, "good", "praised_at", "last_good_at")} union all ${side(false, "bad", "blamed_at", "last_bad_at")}) sides
    window saying as (partition by source_key, is_praise order by since_first)
    union all
    select agent_key, source_key, null, null, 0, 0, 0, 0, 0
    from ${sourceTally} t join ${source} on source.key = t.source_key and anchor_weight > 0 where outcome_mass > 0
    order by 1`;
}

/** Works out what sources that are no anchors add to each agent, and gives it for those whose tallies say otherwise. */
export async function changedEarnedOutcomes(
  db: Db,
  weighted: ReadonlyMap<string, Source>,
  now: Date,
): Promise<Map<string, Earned>> {
  const at = now.getTime();
  const { rows: tallies } = await db.execute<Subject & Earned>(sql`
    select key, owner_key as "ownerKey", side_keys as "sideKeys", earned_outcomes as others, own_side -> 'earnedOutcomes' as own
    from ${agentTally} where owner_key is not null or side_keys <> '{}' or earned_outcomes is not null or own_side is not null`);
  const known = new Map(tallies.map((tally) => [tally.key, tally]));
  // Until a row shows otherwise, what was stored has lost its grounds.
  const changed = new Map<string, Earned>(
    tallies.flatMap(({ key, others, own }) => ((others ?? own) ? [[key, { others: null, own: null }]] : [])),
  );

  function settle(rows: Row[]): void {
    const key = only(rows).agentKey;
    const agent = known.get(key) ?? { key, ownerKey: null, sideKeys: null, others: null, own: null };
    const anchors = new Set(rows.flatMap(({ isPraise, sourceKey }) => (isPraise === null ? sourceKey : [])));
    const outcomesOf = (isOwnSide: boolean): DatedOutcomes | null => {
      const opinions = rows.flatMap((row) => {
        const from = row.isPraise !== null && Boolean(row.isOwnSide) === isOwnSide && weighted.get(row.sourceKey);
        return from ? [Object.assign(row, { source: from }) as Opinion] : [];
      });
      const outcomes = earnedOutcomes(agent, opinions, anchors, at);
      return outcomes.good + outcomes.bad < DRIFT / 10 ? null : { ...outcomes, at };
    };
    const [others, own] = [outcomesOf(false), outcomesOf(true)];
    if (isClose(others, agent.others) && isClose(own, agent.own)) changed.delete(key);
    else changed.set(key, { others, own });
  }

  await db.transaction(async (tx) => {
    await planForManyRows(tx);
    const ofAgent: Row[] = [];
    for await (const page of pagesOf<Row>(tx, opinionsQuery(now))) {
      for (const row of page) {
        if (ofAgent[0] && ofAgent[0].agentKey !== row.agentKey) settle(ofAgent.splice(0));
        ofAgent.push(row);
      }
    }
    if (ofAgent.length > 0) settle(ofAgent);
  });
  return changed;
}

function isClose(fresh: DatedOutcomes | null, stored: DatedOutcomes | null): boolean {
  if (!fresh || !stored) return fresh === stored;
  const old = faded(stored, EARNED, fresh.at);
  return (
    (["good", "bad", "recentGood", "recentBad"] as const).every((name) => Math.abs(fresh[name] - old[name]) < DRIFT) &&
    isDeepStrictEqual([fresh.backers, fresh.critics], [old.backers, old.critics])
  );
}
