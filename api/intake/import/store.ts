import { sql } from "drizzle-orm";
import { v7 as uuidv7 } from "uuid";
import { account } from "../../accounts/index.ts";
import { type Db, lockUntilCommit, only } from "../../core/index.ts";
import { evidence, importIdOf, importTimeIn, source, tallyBacklog, voidedEvidence } from "../../trust/index.ts";
import type { FileDateOrder } from "./date-order.ts";
import type { ImportRow } from "./rows.ts";
import { stage } from "./stage.ts";

export type ImportResult = Record<"rows" | "imported" | "alreadyPresent" | "agents" | "sources", number> & {
  importId: string;
};

/**
 * Stores rows in the caller's transaction, which locks no agent however long it takes. They are counted from the backlog
 * once it commits. They are first staged in a temporary table, so that memory stays constant.
 */
export async function storeImport(
  tx: Db,
  rows: AsyncIterable<ImportRow>,
  dates: FileDateOrder,
  now: Date,
  clock: () => Date,
): Promise<ImportResult> {
  const count = await stage(tx, rows, dates, now);
  await lockUntilCommit(tx, "import");
  // Read under the lock, so that no two imports have one time, which is their id.
  const storedAt = clock();

  // A row that a file has twice is two pieces of evidence, so the fingerprint says which of its kind each is.
  await tx.execute(sql`
    create temporary table import_fresh on commit drop as
    select * from (
      select *, md5(content::text || row_number() over (partition by content order by place))::uuid as fingerprint from import_staged
    ) staged where not exists (select from ${evidence} e where e.fingerprint = staged.fingerprint)
      and not exists (select from ${voidedEvidence} e where e.fingerprint = staged.fingerprint)`);
  // The ids count up in their last digits, and in the agents' order, so that the indexes mostly grow at one place.
  const id = sql`(${uuidv7().slice(0, -8)} || lpad(to_hex(row_number() over (order by agent_key, ms, place)), 8, '0'))::uuid`;
  const stored = await tx.execute(sql`
    insert into ${evidence} (id, agent_key, source_key, channel, kind, event_type, details, points, weight,
      good_share, bad_share, is_own_side, occurred_at, stored_at, fingerprint)
    select ${id}, agent_key, source_key, 'import', kind, event_type, details, points, 1,
      good_share, bad_share, false, to_timestamp(ms / 1000), ${storedAt}, fingerprint from import_fresh`);
  const agents = await tx.execute(sql`
    insert into ${tallyBacklog} (agent_id, source_keys, pieces)
    select min(agent_id), array_agg(distinct source_key), count(*) from import_fresh group by agent_key order by agent_key`);
  // Last, and accounts last of all, since a source's first write of its own waits from then until the commit.
  const sources = await tx.execute<{ count: number }>(sql`
    with giver as (select source_key, min(source_id) as source_id from import_fresh group by 1), added as (
      insert into ${source} (key, id, created_at, anchor_weight)
      select source_key, source_id, ${now}, case when not signed_up then 1 end from giver left join ${account} on id = source_id
      order by id is not null, 1 on conflict do nothing)
    select count(*)::int from giver`);
  const imported = stored.rowCount ?? 0;
  return {
    importId: importIdOf(storedAt),
    rows: count,
    imported,
    alreadyPresent: count - imported,
    agents: agents.rowCount ?? 0,
    sources: only(sources.rows).count,
  };
}

/** How many rows of an import are from their agents' own sides. That is known once they are counted. */
export function ownSideRowsOf(db: Db, importId: string): Promise<number> {
  return db.$count(evidence, sql`is_own_side and stored_at = ${importTimeIn(importId)} and channel = 'import'`);
}
