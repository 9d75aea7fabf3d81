import { and, eq, gte, lte, type SQL, sql } from "drizzle-orm";
import { arrayOf, type Db } from "../../core/index.ts";
import { type DatedOutcomes, faded, plus, TRUSTED } from "../reliability/outcomes.ts";
import { anchorOutcomes, AS_OUTCOME, KNOWN_SINCE, OUTCOME_COLUMNS_SQL, OUTCOME_SUMS } from "../reliability/said.ts";
import { nothingCounted, withSpeaker } from "./counted.ts";
import { scaleInSql } from "./decay.ts";
import { INCIDENT_MS, INCIDENT_POINTS } from "./points.ts";
import { evidence, KINDS, source, sourceTally, type SourceTally, type WindowCounts } from "./tables.ts";
import type { DropCause, TallyEdit } from "./tally-edit.ts";
import { countsWith, HAS_WEIGHT, totalOf, votesOn, type Weighed } from "./votes.ts";

// Going back to the evidence, for the changes that a running value cannot follow. Subtracting a large recent term from
// a sum of small old ones would leave mostly rounding error.

const keysOf = (edit: TallyEdit): SQL =>
  arrayOf(
    edit.tallies.map(({ key }) => key),
    "uuid",
  );

/**
 * Makes some sources' tallies anew from the evidence, and then the edit's agents' counts from all their sources.
 * @param pairs A query for distinct (agent, source) keys. Each agent must be in the edit.
 */
async function recountSources(edit: TallyEdit, pairs: SQL): Promise<void> {
  const { tx, tallies } = edit;
  const scale = scaleInSql(sql`occurred_at`);
  const counts = KINDS.map((kind) => `count(*) filter (where kind = '${kind}' and occurred_at > w.start)`);
  await tx.execute(
    sql`delete from ${sourceTally} using (${pairs}) p(agent, source) where agent_key = p.agent and source_key = p.source`,
  );
  await tx.execute(sql`
    insert into ${sourceTally} (agent_key, source_key, count, positive, neutral, negative, sum, mass, last_at, vouched_at, ${OUTCOME_COLUMNS_SQL})
    select p.agent, p.source, said.* from (${pairs}) p(agent, source)
    join unnest(${keysOf(edit)}, ${arrayOf(
      tallies.map(({ windowStart }) => windowStart),
      "timestamptz",
    )}) w(agent, start) using (agent)
    cross join lateral (
      select count(*) as pieces, ${sql.raw(counts.join())}, sum(points * weight * ${scale}), sum(share * ${scale}),
        max(occurred_at), min(${KNOWN_SINCE}) filter (where points > 0), ${OUTCOME_SUMS}
      from (
        select *, max(occurred_at) over () as last_at, ${AS_OUTCOME}
        from ${evidence} e where agent_key = p.agent and source_key = p.source) pieces) said
    where said.pieces > 0`);

  const { rows } = await tx.execute<WindowCounts & { key: string; count: number; oldest: string | null }>(sql`
    select w.agent as key, totals.*,
      (select to_json(min(occurred_at)) from ${evidence} where agent_key = w.agent and occurred_at > w.start) as oldest
    from unnest(${keysOf(edit)}, ${arrayOf(
      tallies.map(({ windowStart }) => windowStart),
      "timestamptz",
    )}) w(agent, start)
    cross join lateral (
      select ${sql.raw(["count", ...KINDS].map((name) => `coalesce(sum(${name}), 0)::int as ${name}`).join())}
      from ${sourceTally} where agent_key = w.agent) totals`);
  for (const { key, oldest, ...totals } of rows)
    Object.assign(edit.tally(key), totals, { oldestInWindow: oldest && new Date(oldest) });
}

/**
 * Sums up the edit's agents anew, with the sources' present weights.
 * @param known All sources that have weight, if the caller has them anyway.
 */
export async function reweigh(edit: TallyEdit, known?: ReadonlyMap<string, Weighed>): Promise<void> {
  const { tx, now } = edit;
  const sources =
    known ??
    new Map(
      (
        await tx
          .select()
          .from(source)
          .where(and(HAS_WEIGHT, spokeOf(keysOf(edit))))
      ).map((row) => [row.key, row]),
    );
  // Plain numbers, since this goes through every tally when all weights have changed.
  const { rows } = await tx.execute<Omit<SourceTally, "lastAt"> & { last: number }>(sql`
    select agent_key as "agentKey", source_key as "sourceKey", count, positive, neutral, negative, sum, mass,
      good, bad, outcome_mass as "outcomeMass", recent_good as "recentGood", recent_bad as "recentBad",
      date_part('epoch', last_at) as last
    from ${sourceTally} where agent_key = any(${keysOf(edit)})`);
  const byAgent = Map.groupBy(rows, ({ agentKey }) => agentKey);
  const grave = Map.groupBy(await graveEvidence(tx, keysOf(edit), now), ({ agentKey }) => agentKey);

  for (const tally of edit.tallies) {
    const spoken = (byAgent.get(tally.key) ?? []).flatMap((row) => {
      const from = sources.get(row.sourceKey);
      return from
        ? [{ said: Object.assign(row, { lastAt: new Date(Math.round(row.last * 1000)) }), source: from }]
        : [];
    });
    const votes = votesOn(tally, spoken);
    const { contribution, support } = totalOf(votes);
    const weightOf = (sourceKey: string): number =>
      votes[spoken.findIndex(({ source }) => source.key === sourceKey)]?.weight ?? 0;
    const incidents = (grave.get(tally.key) ?? []).filter(
      ({ points, sourceKey }) => points * weightOf(sourceKey) <= INCIDENT_POINTS,
    );
    const incidentAt = incidents.reduce<Date | null>((latest, { at }) => (latest && latest > at ? latest : at), null);
    const counted = spoken
      .filter(({ said, source }) => countsWith(tally, source, said.sum))
      .reduce((sum, { said }) => withSpeaker(sum, said), nothingCounted());
    Object.assign(tally, { ledgerSum: contribution, support, incidentAt, counted });
    tally.anchorOutcomes = spoken.reduce<DatedOutcomes | null>(
      (sum, { said, source: { anchorWeight } }) =>
        anchorWeight
          ? plus(sum ?? faded(null, TRUSTED, now.getTime()), anchorOutcomes(said, anchorWeight, now.getTime()))
          : sum,
      null,
    );
  }
}

/** Whether a source has said anything of these agents, given as a uuid array. */
export function spokeOf(agentKeys: SQL): SQL {
  return sql`exists (select from ${sourceTally} t where t.agent_key = any(${agentKeys}) and t.source_key = source.key)`;
}

/** Recent evidence that would be an incident at full weight, and is from a source that has any. */
function graveEvidence(
  tx: Db,
  agentKeys: SQL,
  now: Date,
): Promise<{ agentKey: string; sourceKey: string; points: number; at: Date }[]> {
  const points = sql<number>`${evidence.points} * ${evidence.weight}`;
  return tx
    .select({
      agentKey: evidence.agentKey,
      sourceKey: evidence.sourceKey,
      points,
      at: sql`max(${evidence.occurredAt})`.mapWith(evidence.occurredAt),
    })
    .from(evidence)
    .innerJoin(source, and(eq(source.key, evidence.sourceKey), HAS_WEIGHT))
    .where(
      and(
        sql`${evidence.agentKey} = any(${agentKeys})`,
        gte(evidence.occurredAt, new Date(now.getTime() - INCIDENT_MS)),
        lte(points, INCIDENT_POINTS),
      ),
    )
    .groupBy(evidence.agentKey, evidence.sourceKey, points);
}

/** Makes the edit's tallies follow evidence that was stored or deleted past the ledger. `pairs` is as above. */
export async function recount(edit: TallyEdit, pairs: SQL, cause: DropCause): Promise<void> {
  await recountSources(edit, pairs);
  await reweigh(edit);
  for (const tally of edit.tallies) edit.observe(tally, cause);
}
