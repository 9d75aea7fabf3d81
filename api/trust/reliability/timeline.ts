// An agent's outcomes by when they happened, for a chart. Each has its source's weight, and none has faded.
import { and, desc, eq, gt, sql } from "drizzle-orm";
import { chainEvent, type ChainRecord } from "../../chain/index.ts";
import { DAY_MS, type Db, HOUR_MS } from "../../core/index.ts";
import { evidence, source, sourceTally } from "../evidence/tables.ts";
import { HAS_WEIGHT, sharedWeights, weightToward } from "../evidence/votes.ts";
import type { Known } from "../verdict/known.ts";

/** The most that is read, however long the history: the newest pieces, of the sources that spoke last, and logs. */
const READ_AT_MOST = { pieces: 10_000, sources: 500, logs: 5000 };

/** The first that can hold the whole history is used. */
const STEPS = [
  { unit: "hour", ms: HOUR_MS, least: 24, most: 48 },
  { unit: "day", ms: DAY_MS, least: 14, most: 70 },
  { unit: "week", ms: 7 * DAY_MS, least: 0, most: 60 },
] as const;
const LONGEST_STEP = { unit: "30 days", ms: 30 * DAY_MS, least: 0, most: 60 } as const;

type Period = {
  /** In milliseconds. */
  start: number;
  good: number;
  bad: number;
};

export interface Timeline {
  unit: (typeof STEPS)[number]["unit"] | typeof LONGEST_STEP.unit;
  /** Oldest first, with no gaps, up to now. Empty if no outcome counts. */
  periods: Period[];
  /** Whether older outcomes are left out. */
  isCut: boolean;
}

/** Outcomes by the hour, and the time before which some were not read. */
interface Read {
  hours: Period[];
  cutAt: number | null;
}

const NOTHING: Read = { hours: [], cutAt: null };

export async function timelineOf(
  db: Db,
  { tally, found, part }: Known,
  now: Date,
  limits = READ_AT_MOST,
): Promise<Timeline> {
  const reads = await Promise.all([
    tally ? readLedger(db, tally, limits) : NOTHING,
    found && part.attribution !== "none" ? readActions(db, found, limits.logs) : NOTHING,
  ]);
  // Before a cut some sources would be missing, and the rest could give a wrong picture.
  const cutAt = Math.max(...reads.map((read) => read.cutAt ?? -Infinity));
  const hours = reads
    .flatMap((read) => read.hours)
    .filter(({ start, good, bad }) => start + HOUR_MS > cutAt && good + bad > 0);
  return inPeriods(hours, now.getTime(), cutAt > -Infinity);
}

function inPeriods(hours: Period[], nowMs: number, isCut: boolean): Timeline {
  const first = hours.reduce((earliest, { start }) => Math.min(earliest, start), nowMs);
  const needed = (ms: number): number => Math.floor(nowMs / ms) - Math.floor(first / ms) + 1;
  const { unit, ms, least, most } = STEPS.find((step) => needed(step.ms) <= step.most) ?? LONGEST_STEP;
  // Empty periods before a cut would say that nothing happened in them.
  const length = hours.length === 0 ? 0 : Math.min(most, Math.max(isCut ? 0 : least, needed(ms)));
  const offset = Math.floor(nowMs / ms) - length + 1;
  const periods = Array.from({ length }, (_, index) => ({ start: (offset + index) * ms, good: 0, bad: 0 }));
  for (const { start, good, bad } of hours) {
    // A development chain's clock may be far ahead.
    const period = periods[Math.floor(Math.min(start, nowMs) / ms) - offset];
    if (period) Object.assign(period, { good: period.good + good, bad: period.bad + bad });
  }
  return { unit, periods, isCut: isCut || needed(ms) > most };
}

/** Goes by source, so that no piece without weight is ever read. */
async function readLedger(db: Db, agent: NonNullable<Known["tally"]>, limits: typeof READ_AT_MOST): Promise<Read> {
  const spoken = await db
    .select({ source, count: sourceTally.count, bad: sourceTally.bad, lastAt: sourceTally.lastAt })
    .from(sourceTally)
    .innerJoin(source, and(eq(source.key, sourceTally.sourceKey), HAS_WEIGHT))
    .where(
      and(
        eq(sourceTally.agentKey, agent.key),
        gt(sourceTally.outcomeMass, 0),
        agent.ownSide?.lowersScore ? undefined : sql`is_own_side is not true`,
      ),
    )
    .orderBy(desc(sourceTally.lastAt))
    .limit(limits.sources + 1);
  const [unread] = spoken.splice(limits.sources);
  const shared = sharedWeights(
    agent,
    spoken.map(({ source, bad }) => ({ source, isPraise: !bad })),
  );
  const speakers = spoken
    .map(({ source, count }, index) => {
      const weight = (isPraise: boolean): number => Math.min(shared[index] ?? 0, weightToward(source, agent, isPraise));
      return {
        key: source.key,
        count,
        isAnchor: source.anchorWeight !== null,
        praise: weight(true),
        blame: weight(false),
      };
    })
    .filter(({ blame }) => blame > 0);
  if (speakers.length === 0) return NOTHING;

  const each = fairShare(
    speakers.map(({ count }) => count),
    limits.pieces,
  );
  const { rows } = await db.execute<Period & { cutAt: number | null }>(sql`
    with piece as (
      select occurred_at, praise * good_share as good, blame * bad_share as bad, coalesce(weight / nullif(share, 0), 1)
          -- Any source but an anchor is worth one outcome, however often it speaks.
          / case when "isAnchor" then 1 else nullif(sum(good_share + bad_share) over own, 0) end as worth,
        case when count > ${each} then min(occurred_at) over own end as cut_at
      from json_to_recordset(${JSON.stringify(speakers)}) speaker(key uuid, count int, "isAnchor" boolean, praise float8, blame float8),
        lateral (
          select * from ${evidence} where source_key = speaker.key and agent_key = ${agent.key}
          order by occurred_at desc limit ${each}) newest
      window own as (partition by speaker.key)),
    cut as (select max(cut_at) as at from piece)
    select floor(date_part('epoch', occurred_at) / 3600) * ${HOUR_MS} as start, date_part('epoch', cut.at) * 1000 as "cutAt",
      coalesce(sum(worth * good), 0) as good, coalesce(sum(worth * bad), 0) as bad
    from piece, cut where cut.at is null or occurred_at >= cut.at group by 1, 2`);
  const cuts = [rows[0]?.cutAt, unread?.lastAt.getTime()].filter((time) => typeof time === "number");
  return { hours: rows, cutAt: cuts.length > 0 ? Math.max(...cuts) : null };
}

/** The most pieces that may be read of each source. What the quiet ones leave goes to the busy ones. */
function fairShare(counts: number[], budget: number): number {
  let left = budget;
  for (const [index, count] of counts.toSorted((a, b) => a - b).entries()) {
    const share = Math.floor(left / (counts.length - index));
    if (count > share) return share;
    left -= count;
  }
  return budget;
}

/** A DID's logs outlive a record that was reclaimed, so this starts at the present one's registration. */
async function readActions(db: Db, { id, seniority, totalActions }: ChainRecord, limit: number): Promise<Read> {
  if (totalActions === 0) return NOTHING;
  const { rows } = await db.execute<Period & { first: number }>(sql`
    select floor(time / 3600) * ${HOUR_MS} as start, min(time) * 1000 as first,
      sum((args -> 'successes')::float8) as good, sum((args -> 'failures')::float8) as bad
    from (
      select name, time, args from ${chainEvent} where agent_id = ${id} and sequence > ${-seniority}
      order by sequence desc limit ${limit}) newest
    where name = 'ActionsRecorded' group by 1 order by 1`);
  const isWhole = rows.reduce((sum, { good, bad }) => sum + good + bad, 0) >= totalActions;
  return { hours: rows, cutAt: isWhole ? null : (rows[0]?.first ?? 0) };
}
