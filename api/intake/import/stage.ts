import { sql } from "drizzle-orm";
import { setImmediate as nextTurn } from "node:timers/promises";
import { type Db, keyOf } from "../../core/index.ts";
import { outcomeOf } from "../../trust/index.ts";
import type { FileDateOrder } from "./date-order.ts";
import type { ImportRow } from "./rows.ts";

const BATCH = 2000;
/** So that other requests are answered meanwhile. */
const ROWS_PER_TURN = 100;

/** Puts a file's rows into the temporary table `import_staged`, and gives their number. */
export async function stage(tx: Db, rows: AsyncIterable<ImportRow>, dates: FileDateOrder, now: Date): Promise<number> {
  await tx.execute(sql`
    create temporary table import_staged (
      place int, content uuid, agent_key uuid, source_key uuid, points float8, ms float8,
      agent_id text, source_id text, kind text, event_type text, details text, readings jsonb,
      good_share float8, bad_share float8
    ) on commit drop`);
  let [count, batch]: [number, object[]] = [0, []];
  // PostgreSQL stores one batch while the next is read.
  let storing: Promise<unknown> = Promise.resolve();
  const flush = async (): Promise<void> => {
    const json = JSON.stringify(batch);
    batch = [];
    await storing;
    storing = tx
      .execute(sql`insert into import_staged select * from json_populate_recordset(null::import_staged, ${json})`)
      .execute();
    storing.catch(() => undefined);
  };
  try {
    for await (const row of rows) {
      batch.push(staged(row, ++count, now));
      if (count % BATCH === 0) await flush();
      else if (count % ROWS_PER_TURN === 0) await nextTurn();
    }
    await flush();
  } finally {
    await storing;
  }
  await tx.execute(sql`
    update import_staged set (content, ms) = (
      select content, ms from jsonb_populate_record(null::import_staged, readings -> ${dates.settle()}::text)
    ) where readings is not null`);
  return count;
}

function staged(row: ImportRow, place: number, now: Date): object {
  const { sourceId, agentId, occurredAt } = row;
  // A later row may settle the order of day and month, so until then a row is staged with each of its readings.
  const isOpen = occurredAt instanceof Map;
  const settled = isOpen ? undefined : dated(row, occurredAt, now);
  const { goodShare, badShare } = outcomeOf(row.kind);
  return {
    place,
    content: settled?.content,
    agent_key: keyOf(agentId),
    source_key: keyOf(sourceId),
    points: row.points,
    good_share: goodShare,
    bad_share: badShare,
    ms: settled?.ms,
    agent_id: agentId,
    source_id: sourceId,
    kind: row.kind,
    event_type: row.eventType,
    details: row.details ?? undefined,
    readings: isOpen
      ? Object.fromEntries([...occurredAt].map(([order, time]) => [order, dated(row, time, now)]))
      : undefined,
  };
}

function dated(
  { sourceId, agentId, kind, eventType, details }: ImportRow,
  time: Date | null,
  now: Date,
): { content: string; ms: number } {
  // Another program may save the same text with other code points, and that must not make a repeat look new.
  const said = [sourceId, agentId, kind, eventType.normalize("NFKC"), details?.normalize("NFKC"), time?.getTime()];
  return { content: keyOf(JSON.stringify(said)), ms: (time ?? now).getTime() };
}
