import { type SQL, sql } from "drizzle-orm";
import { setImmediate as nextTurn } from "node:timers/promises";
import { v7 as uuidv7 } from "uuid";
import { account } from "../../accounts/index.ts";
import { type Announce, type Db, keyOf, lockUntilCommit, only } from "../../core/index.ts";
import { evidence, recount, source, TallyEdit, WEIGHTS_LOCK } from "../../trust/index.ts";
import type { FileDateOrder } from "./date-order.ts";
import type { ImportRow } from "./rows.ts";

const STAGING_BATCH = 2000;
/** So that other requests are answered meanwhile. */
const ROWS_PER_TURN = 100;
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
  // The rows are sorted several times, which would otherwise go by way of the disk.
  await tx.execute(sql`set local work_mem = '128MB'; set local jit = off`);
  const count = await stage(tx, rows, now);
  const order = dates.settle();
  await tx.execute(sql`
    update import_staged set (content, occurred_at) = (
      select content, occurred_at from jsonb_populate_record(null::import_staged, readings -> ${order}::text)
    ) where readings is not null`);
  await lockUntilCommit(tx, WEIGHTS_LOCK);

  // A row that a file has twice is two pieces of evidence, so the fingerprint says which of its kind each is.
  // In the agents' order, each batch of them lies on a few pages.
  await tx.execute(sql`
    create temporary table import_fresh on commit drop as
    select * from (
      select *, md5(content::text || row_number() over (partition by content order by id))::uuid as fingerprint from import_staged
    ) staged where not exists (select from ${evidence} e where e.fingerprint = staged.fingerprint)
    order by agent_key`);
  await tx.execute(sql`create index on import_fresh (agent_key); analyze import_fresh`);
  await addSources(tx, now, sql`join ${account} on account.id = source_id and not signed_up`, 1);
  await retally(tx, announce, now);
  // The sources with no weight come last, since a writer may hold one of the agents while it adds one of the sources.
  await addSources(tx, now, sql``, null);

  const totals = await tx.execute<Pick<ImportResult, "imported" | "agents" | "sources">>(sql`
    select (select count(*)::int from import_fresh) as imported,
      (select count(*)::int from (select distinct agent_key from import_fresh) keys) as agents,
      (select count(*)::int from (select distinct source_key from import_fresh) keys) as sources`);
  const { imported, agents, sources } = only(totals.rows);
  return { rows: count, imported, alreadyPresent: count - imported, agents, sources };
}

async function addSources(tx: Db, now: Date, which: SQL, anchorWeight: number | null): Promise<void> {
  await tx.execute(sql`
    insert into ${source} (key, id, created_at, anchor_weight)
    select source_key, source_id, ${now}, ${anchorWeight} from (select distinct source_key, source_id from import_fresh) givers ${which}
    on conflict do nothing`);
}

/** A batch's ids differ only in their last three digits, since fresh random bytes for each row are slow. */
const newIdStem = (): string => uuidv7().slice(0, -3);

async function stage(tx: Db, rows: AsyncIterable<ImportRow>, now: Date): Promise<number> {
  await tx.execute(sql`
    create temporary table import_staged (
      id uuid, content uuid, agent_key uuid, agent_id text, source_key uuid, source_id text,
      kind text, event_type text, details text, points float8, occurred_at timestamptz(3), readings jsonb
    ) on commit drop`);
  let [count, batch]: [number, object[]] = [0, []];
  let idStem = newIdStem();
  // PostgreSQL stores one batch while the next is read.
  let storing: Promise<unknown> = Promise.resolve();
  const flush = async (): Promise<void> => {
    const json = JSON.stringify(batch);
    [batch, idStem] = [[], newIdStem()];
    await storing;
    storing = tx
      .execute(sql`insert into import_staged select * from json_populate_recordset(null::import_staged, ${json})`)
      .execute();
    storing.catch(() => undefined);
  };
  try {
    for await (const { sourceId, agentId, kind, eventType, details, points, occurredAt } of rows) {
      // Another program may save the same text with other code points, and that must not make a repeat look new.
      const texts = [eventType, details].map((text) => text?.normalize("NFKC"));
      const dated = (time: Date | null): object => ({
        content: keyOf(JSON.stringify([sourceId, agentId, kind, ...texts, time?.getTime()])),
        occurred_at: time ?? now,
      });
      // A later row may settle the order of day and month, so until then a row is staged with each of its readings.
      const when =
        occurredAt instanceof Map
          ? { readings: Object.fromEntries([...occurredAt].map(([order, time]) => [order, dated(time)])) }
          : dated(occurredAt);
      const ids = {
        id: idStem + batch.length.toString(16).padStart(3, "0"),
        agent_key: keyOf(agentId),
        agent_id: agentId,
        source_key: keyOf(sourceId),
        source_id: sourceId,
      };
      batch.push({ ...ids, kind, event_type: eventType, details, points, ...when });
      if (++count % STAGING_BATCH === 0) await flush();
      else if (count % ROWS_PER_TURN === 0) await nextTurn();
    }
    await flush();
  } finally {
    await storing;
  }
  return count;
}

/** In the order of the agents' keys, as every other writer locks them. */
async function retally(tx: Db, announce: Announce, now: Date): Promise<void> {
  for (let after = BEFORE_ALL_KEYS; ;) {
    const { rows } = await tx.execute<{ key: string; id: string }>(sql`
      select distinct on (agent_key) agent_key as key, agent_id as id from import_fresh where agent_key > ${after} order by agent_key limit ${AGENT_BATCH}`);
    const last = rows.at(-1)?.key;
    if (last === undefined) return;

    const edit = await TallyEdit.open(
      tx,
      rows.map(({ id }) => id),
      now,
    );
    const batch = sql`import_fresh where agent_key > ${after} and agent_key <= ${last}`;
    await tx.execute(sql`
      insert into ${evidence} (id, agent_key, source_key, channel, kind, event_type, details, points, weight, occurred_at, stored_at, fingerprint)
      select id, agent_key, source_key, 'import', kind, event_type, details, points, 1, occurred_at, ${now}, fingerprint
      from ${batch} order by agent_key, occurred_at`);
    await recount(edit, sql`select distinct agent_key, source_key from ${batch}`, "evidence");
    await edit.save(announce);
    after = last;
  }
}
