import { type SQL, sql } from "drizzle-orm";
import { v7 as uuidv7 } from "uuid";
import { account } from "../../accounts/index.ts";
import { type Announce, type Db, lockUntilCommit, only, pipelined } from "../../core/index.ts";
import { evidence, recount, source, TallyEdit, WEIGHTS_LOCK } from "../../trust/index.ts";
import type { FileDateOrder } from "./date-order.ts";
import type { ImportRow } from "./rows.ts";
import { stage } from "./stage.ts";

const AGENT_BATCH = 1000;
const BEFORE_ALL_KEYS = "00000000-0000-0000-0000-000000000000";

export interface ImportResult {
  rows: number;
  imported: number;
  alreadyPresent: number;
  agents: number;
  sources: number;
}

/**
 * Stores rows in the caller's transaction. They are first staged in a temporary table, so that memory stays constant
 * and no agent is locked while the file is still on its way.
 */
export async function storeImport(
  tx: Db,
  rows: AsyncIterable<ImportRow>,
  dates: FileDateOrder,
  announce: Announce,
  now: Date,
): Promise<ImportResult> {
  // The rows are sorted several times, which would otherwise go by way of the disk. No look-up repeats.
  await tx.execute(sql`set local work_mem = '128MB'; set local jit = off; set local enable_memoize = off`);
  const count = await stage(tx, rows, dates, now);
  await lockUntilCommit(tx, WEIGHTS_LOCK);

  // A row that a file has twice is two pieces of evidence, so the fingerprint says which of its kind each is.
  // In the agents' order, each batch of them lies on a few pages.
  await tx.execute(sql`
    create temporary table import_fresh on commit drop as
    select * from (
      select *, md5(content::text || row_number() over (partition by content order by place))::uuid as fingerprint from import_staged
    ) staged where not exists (select from ${evidence} e where e.fingerprint = staged.fingerprint)
    order by agent_key`);
  await tx.execute(sql`
    create index on import_fresh (agent_key); analyze import_fresh (agent_key, source_key);
    create temporary table import_givers on commit drop as
    select source_key, min(source_id) as source_id, count(*) as pieces from import_fresh group by 1`);
  await addSources(tx, now, sql`join ${account} on account.id = source_id and not signed_up`, 1);
  const agents = await retally(tx, announce, now);
  // The sources with no weight come last, since a writer may hold one of the agents while it adds one of the sources.
  await addSources(tx, now, sql``, null);

  const totals = await tx.execute<Pick<ImportResult, "imported" | "sources">>(
    sql`select coalesce(sum(pieces), 0)::int as imported, count(*)::int as sources from import_givers`,
  );
  const { imported, sources } = only(totals.rows);
  return { rows: count, imported, alreadyPresent: count - imported, agents, sources };
}

async function addSources(tx: Db, now: Date, which: SQL, anchorWeight: number | null): Promise<void> {
  await tx.execute(sql`
    insert into ${source} (key, id, created_at, anchor_weight)
    select source_key, source_id, ${now}, ${anchorWeight} from import_givers ${which} order by 1 on conflict do nothing`);
}

interface Batch {
  edit: TallyEdit;
  /** A table and the condition on it. */
  rows: SQL;
  lastKey: string;
}

/** In the order of the agents' keys, as every other writer locks them. Gives their number. */
async function retally(tx: Db, announce: Announce, now: Date): Promise<number> {
  let agents = 0;
  let batch = await storeBatch(tx, BEFORE_ALL_KEYS, now);
  while (batch) {
    agents += batch.edit.tallies.length;
    // PostgreSQL stores the next batch while this one's scores are worked out.
    [batch] = await pipelined([storeBatch(tx, batch.lastKey, now), countBatch(batch, announce)]);
  }
  return agents;
}

async function storeBatch(tx: Db, after: string, now: Date): Promise<Batch | undefined> {
  const { rows: agents } = await tx.execute<{ key: string; id: string }>(sql`
    select distinct on (agent_key) agent_key as key, agent_id as id from import_fresh where agent_key > ${after} order by agent_key limit ${AGENT_BATCH}`);
  const lastKey = agents.at(-1)?.key;
  if (lastKey === undefined) return undefined;

  const edit = await TallyEdit.open(
    tx,
    agents.map(({ id }) => id),
    now,
  );
  const rows = sql`import_fresh where agent_key > ${after} and agent_key <= ${lastKey}`;
  // A batch's ids count up in their last digits, so that their index only grows at its end.
  const id = sql`(${uuidv7().slice(0, -8)} || lpad(to_hex(row_number() over (order by agent_key, ms, place)), 8, '0'))::uuid`;
  await tx.execute(sql`
    insert into ${evidence} (id, agent_key, source_key, channel, kind, event_type, details, points, weight, occurred_at, stored_at, fingerprint)
    select ${id}, agent_key, source_key, 'import', kind, event_type, details, points, 1, to_timestamp(ms / 1000), ${now}, fingerprint
    from ${rows}`);
  return { edit, rows, lastKey };
}

async function countBatch({ edit, rows }: Batch, announce: Announce): Promise<void> {
  await recount(edit, sql`select distinct agent_key, source_key from ${rows}`, "evidence");
  await edit.save(announce);
}
