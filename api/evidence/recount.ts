import { eq, sql } from "drizzle-orm";
import { arrayOf, executeTogether, upsertion } from "../core/bulk.ts";
import { scaleInSql } from "./decay.ts";
import { INCIDENT_MS, INCIDENT_POINTS } from "./points.ts";
import { evidence, KINDS, source, type SourceTally, sourceTally } from "./tables.ts";
import type { TallyEdit } from "./tally-edit.ts";
import { voteOf } from "./votes.ts";

// Going back to the evidence, for the changes that a running value cannot follow. Subtracting a large recent term from
// a sum of small old ones would leave mostly rounding error.

export type Pair = Pick<SourceTally, "agentKey" | "sourceKey">;

/** Makes these sources' tallies anew from the evidence, and then their agents' from all their sources. */
export async function recountSources(edit: TallyEdit, pairs: Pair[]): Promise<void> {
  const agentKeys = arrayOf(
    pairs.map(({ agentKey }) => agentKey),
    "uuid",
  );
  const sourceKeys = arrayOf(
    pairs.map(({ sourceKey }) => sourceKey),
    "uuid",
  );
  const starts = arrayOf(
    pairs.map(({ agentKey }) => edit.tally(agentKey).windowStart),
    "timestamptz",
  );
  const scale = scaleInSql(sql`occurred_at`);
  const counts = KINDS.map((kind) => `count(*) filter (where kind = '${kind}' and occurred_at > p.start)`);

  await edit.tx.execute(sql`
    delete from ${sourceTally} using unnest(${agentKeys}, ${sourceKeys}) p(agent, source) where agent_key = p.agent and source_key = p.source`);
  await edit.tx.execute(sql`
    insert into ${sourceTally} (agent_key, source_key, count, positive, neutral, negative, sum, mass, last_at, weight, contribution, support)
    select agent_key, source_key, count(*), ${sql.raw(counts.join())}, sum(points * weight * ${scale}), sum(${scale}), max(occurred_at), 0, 0, 0
    from unnest(${agentKeys}, ${sourceKeys}, ${starts}) p(agent, source, start)
    join ${evidence} on agent_key = p.agent and source_key = p.source group by agent_key, source_key`);
  await recountAgents(edit);
}

/** Weighs each source's tally by the source's present weight, and sums them up into the agents' tallies. */
export async function recountAgents(edit: TallyEdit): Promise<void> {
  const rows = await edit.tx
    .select({ pair: sourceTally, from: source })
    .from(sourceTally)
    .innerJoin(source, eq(source.key, sourceTally.sourceKey))
    .where(
      sql`${sourceTally.agentKey} = any(${arrayOf(
        edit.tallies.map(({ key }) => key),
        "uuid",
      )})`,
    );

  for (const tally of edit.tallies)
    Object.assign(tally, { count: 0, positive: 0, neutral: 0, negative: 0, ledgerSum: 0, support: 0 });
  const changed: SourceTally[] = [];
  for (const { pair, from } of rows) {
    const vote = voteOf(pair, from);
    if (vote.weight !== pair.weight || vote.contribution !== pair.contribution) changed.push({ ...pair, ...vote });
    const tally = edit.tally(pair.agentKey);
    for (const field of ["count", ...KINDS] as const) tally[field] += pair[field];
    tally.ledgerSum += vote.contribution;
    tally.support += vote.support;
  }
  if (changed.length > 0) await executeTogether(edit.tx, [upsertion(sourceTally, ["agentKey", "sourceKey"], changed)]);
}

export async function refindIncidents(edit: TallyEdit): Promise<void> {
  const { rows } = await edit.tx.execute<{ key: string; at: string }>(sql`
    select e.agent_key as key, to_json(max(e.occurred_at)) as at
    from ${evidence} e join ${sourceTally} t using (agent_key, source_key)
    where e.agent_key = any(${arrayOf(
      edit.tallies.map(({ key }) => key),
      "uuid",
    )})
      and e.occurred_at >= ${new Date(edit.now.getTime() - INCIDENT_MS)} and e.points * e.weight * t.weight <= ${INCIDENT_POINTS}
    group by e.agent_key`);
  for (const tally of edit.tallies) tally.incidentAt = null;
  for (const { key, at } of rows) edit.tally(key).incidentAt = new Date(at);
}
