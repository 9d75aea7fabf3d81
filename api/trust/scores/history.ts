import { type SQL, sql } from "drizzle-orm";
import { eventIdOf } from "../evidence/event-id.ts";
import { HISTORY_LENGTH } from "../evidence/sums.ts";
import { evidence, type HistoryItem, type Kind } from "../evidence/tables.ts";

/** By column, which PostgreSQL turns into JSON several times faster than rows. */
export type PackedHistory = [
  ids: string[],
  kinds: Kind[],
  types: string[],
  details: (string | null)[],
  seconds: number[],
];

const newest = (from: SQL): SQL => sql`
  select id, kind, event_type, details, occurred_at from ${from}
  order by occurred_at desc, id desc limit ${sql.raw(String(HISTORY_LENGTH))}`;

const packed = (rows: SQL): SQL<PackedHistory | null> => sql`(
  select json_build_array(array_agg(id), array_agg(kind), array_agg(event_type), array_agg(details), array_agg(date_part('epoch', occurred_at)))
  from (${rows}) newest having count(*) > 0)`;

/** The newest evidence that matches. For one agent it is read from the index alone. */
export function newestEvidence(matching: SQL): SQL<PackedHistory | null> {
  return packed(newest(sql`${evidence} where ${matching}`));
}

/** The newest that counts, in a query over the tallies. No flood of other evidence makes it slower. */
export const NEWEST_COUNTED: SQL<PackedHistory | null> = packed(
  newest(
    sql`jsonb_array_elements(agent_tally.counted -> 'voices') speaker, lateral (${newest(
      sql`${evidence} where source_key = (speaker ->> 0)::uuid and agent_key = agent_tally.key`,
    )}) said`,
  ),
);

/** The newest of the ledger's items and the chain's, newest first. */
export function historyOf(ledger: PackedHistory | null | undefined, onChain: HistoryItem[] = []): HistoryItem[] {
  const [ids = [], kinds = [], types = [], details = [], seconds = []] = ledger ?? [];
  const items = ids.map((id, index) => ({
    id: eventIdOf(id),
    kind: kinds[index] as Kind,
    eventType: types[index] as string,
    details: details[index] ?? null,
    createdAt: new Date(Math.round((seconds[index] ?? 0) * 1000)).toISOString(),
  }));
  const newestFirst = (a: HistoryItem, b: HistoryItem): number =>
    (a.createdAt === b.createdAt ? a.id < b.id : a.createdAt < b.createdAt) ? 1 : -1;
  return [...items, ...onChain].sort(newestFirst).slice(0, HISTORY_LENGTH);
}
