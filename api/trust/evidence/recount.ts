import { type SQL, sql } from "drizzle-orm";
import { arrayOf } from "../../core/index.ts";
import { AS_OUTCOME, KNOWN_SINCE, OUTCOME_COLUMNS_SQL, OUTCOME_SUMS } from "../reliability/said.ts";
import { scaleInSql } from "./decay.ts";
import { reweigh } from "./reweigh.ts";
import { evidence, KINDS, sourceTally, type WindowCounts } from "./tables.ts";
import type { DropCause, TallyEdit } from "./tally-edit.ts";

// Going back to the evidence, for the changes that a running value cannot follow. Subtracting a large recent term from
// a sum of small old ones would leave mostly rounding error.

const SCALE = scaleInSql(sql`occurred_at`);
/** A source's `sum`, `mass` and `last_at`, over {@link piecesWhere}. */
export const RUNNING_SUMS: SQL = sql`sum(points * weight * ${SCALE}), sum(share * ${SCALE}), max(occurred_at)`;

export const piecesWhere = (which: SQL): SQL =>
  sql`(select *, max(occurred_at) over () as last_at, ${AS_OUTCOME} from ${evidence} e where ${which}) pieces`;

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
  const counts = KINDS.map((kind) => `count(*) filter (where kind = '${kind}' and occurred_at > w.start)`);
  if (tallies.some(({ count }) => count > 0))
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
      select count(*) as pieces, ${sql.raw(counts.join())}, ${RUNNING_SUMS},
        min(${KNOWN_SINCE}) filter (where points > 0), ${OUTCOME_SUMS}
      from ${piecesWhere(sql`agent_key = p.agent and source_key = p.source`)}) said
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

/** Makes the edit's tallies follow evidence that was stored or deleted past the ledger. `pairs` is as above. */
export async function recount(edit: TallyEdit, pairs: SQL, cause: DropCause): Promise<void> {
  await recountSources(edit, pairs);
  await reweigh(edit);
  for (const tally of edit.tallies) edit.observe(tally, cause);
}
