import { and, sql, type SQL } from "drizzle-orm";
import { arrayOf, type Db } from "../../core/index.ts";
import { type DatedOutcomes, faded, plus, TRUSTED } from "../reliability/outcomes.ts";
import { anchorOutcomes } from "../reliability/said.ts";
import { countedOf } from "./counted.ts";
import { INCIDENT_MS, INCIDENT_POINTS } from "./points.ts";
import { evidence, source, type SourceTally, sourceTally } from "./tables.ts";
import type { TallyEdit } from "./tally-edit.ts";
import { HAS_WEIGHT, totalOf, votesOn, type Weighed } from "./votes.ts";

type Pair = Omit<SourceTally, "vouchedAt">;

interface Spoken {
  said: Pair;
  source: Weighed;
}

/**
 * Sums up the edit's agents anew, with the sources' present weights.
 * @param known All sources that have weight, if the caller has them anyway.
 */
export async function reweigh(edit: TallyEdit, known?: ReadonlyMap<string, Weighed>): Promise<void> {
  const { tx, now } = edit;
  const spokenOf = await readSpoken(edit, known);
  const byAgent = Map.groupBy(spokenOf, ({ said }) => said.agentKey);
  const grave = Map.groupBy(await graveEvidence(tx, spokenOf, now), ({ agentKey }) => agentKey);

  for (const tally of edit.tallies) {
    const spoken = byAgent.get(tally.key) ?? [];
    const votes = votesOn(tally, spoken);
    const { contribution, support } = totalOf(votes);
    const weightOf = (sourceKey: string): number =>
      votes[spoken.findIndex(({ source }) => source.key === sourceKey)]?.weight ?? 0;
    const incidents = (grave.get(tally.key) ?? []).filter(
      ({ points, sourceKey }) => points * weightOf(sourceKey) <= INCIDENT_POINTS,
    );

    tally.ledgerSum = contribution;
    tally.support = support;
    tally.incidentAt =
      incidents.length > 0 ? new Date(incidents.reduce((latest, { at }) => Math.max(latest, at), 0)) : null;
    tally.counted = countedOf(spoken.filter((_, index) => (votes[index]?.weight ?? 0) > 0).map(({ said }) => said));
    tally.anchorOutcomes = spoken.reduce<DatedOutcomes | null>(
      (sum, { said, source: { anchorWeight } }) =>
        anchorWeight
          ? plus(sum ?? faded(null, TRUSTED, now.getTime()), anchorOutcomes(said, anchorWeight, now.getTime()))
          : sum,
      null,
    );
  }
}

/** What sources with weight have said of the edit's agents. */
async function readSpoken(
  { tx, tallies }: TallyEdit,
  known: ReadonlyMap<string, Weighed> | undefined,
): Promise<Spoken[]> {
  const keys = arrayOf(
    tallies.map(({ key }) => key),
    "uuid",
  );
  // Plain numbers, since this goes through every tally when all weights have changed. "offset 0" keeps it on the index
  // while an import fills the table.
  const { rows } = await tx.execute<Omit<Pair, "lastAt"> & { lastAt: number | Date }>(sql`
    select agent_key as "agentKey", source_key as "sourceKey", count, positive, neutral, negative, sum, mass,
      good, bad, outcome_mass as "outcomeMass", recent_good as "recentGood", recent_bad as "recentBad",
      date_part('epoch', last_at) as "lastAt"
    from unnest(${keys}) agent, lateral (select * from ${sourceTally} where agent_key = agent offset 0) said
    ${known ? sql`` : sql`where source_key in (select key from ${source} where ${HAS_WEIGHT})`}`);
  // An account becomes an anchor with its first evidence, which may have come since the caller read the sources.
  const unknown = [...new Set(rows.flatMap(({ sourceKey }) => (known?.has(sourceKey) ? [] : sourceKey)))];
  const further = await tx
    .select()
    .from(source)
    .where(and(HAS_WEIGHT, sql`${source.key} = any(${arrayOf(unknown, "uuid")})`));
  const byKey = new Map(further.map((row) => [row.key, row]));

  return rows.flatMap((row) => {
    const from = known?.get(row.sourceKey) ?? byKey.get(row.sourceKey);
    row.lastAt = new Date(Math.round(Number(row.lastAt) * 1000));
    return from ? { said: row as Pair, source: from } : [];
  });
}

/** Recent evidence that would be an incident at full weight. `at` is in milliseconds. */
async function graveEvidence(
  tx: Db,
  spoken: Spoken[],
  now: Date,
): Promise<{ agentKey: string; sourceKey: string; points: number; at: number }[]> {
  const since = new Date(now.getTime() - INCIDENT_MS);
  const pairs = spoken.flatMap(({ said }) => (said.negative > 0 && said.lastAt >= since ? said : []));
  if (pairs.length === 0) return [];
  const keys = (side: "agentKey" | "sourceKey"): SQL =>
    arrayOf(
      pairs.map((pair) => pair[side]),
      "uuid",
    );
  const { rows } = await tx.execute<{ agentKey: string; sourceKey: string; points: number; at: number }>(sql`
    select p.agent as "agentKey", p.source as "sourceKey", grave.* from unnest(${keys("agentKey")}, ${keys("sourceKey")}) p(agent, source),
    lateral (
      select points * weight as points, round(date_part('epoch', max(occurred_at)) * 1000) as at from ${evidence}
      where source_key = p.source and agent_key = p.agent and occurred_at >= ${since} and points * weight <= ${INCIDENT_POINTS}::float8
      group by 1) grave`);
  return rows;
}
