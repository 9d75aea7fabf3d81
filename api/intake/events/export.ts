import { type SQL, sql, type SQLWrapper } from "drizzle-orm";
import {
  type Content,
  type Db,
  type ExportFormat,
  exported,
  fromJson,
  type JsonObject,
  keyOf,
} from "../../core/index.ts";
import { agentTally, evidence, voidedEvidence } from "../../trust/index.ts";
import { Event, showEvent } from "./schemas.ts";

const PAGE_SIZE = 1000;

/** An account's events in the order of storing, the voided ones too. It holds no lock between pages. */
export function exportEvents(db: Db, accountId: string, format: ExportFormat): Promise<Content> {
  const nextIn = (table: SQLWrapper, after: string | undefined): SQL => sql`(
    select id, agent_key, to_json(piece) as row from ${table} piece
    where source_key = ${keyOf(accountId)} and channel = 'event' ${after === undefined ? undefined : sql`and id > ${after}`}
    order by id limit ${PAGE_SIZE})`;
  async function* pages(after?: string): AsyncGenerator<Event[], void> {
    do {
      const { rows } = await db.execute<{ id: string; agentId: string; row: JsonObject }>(sql`
        select id, row, coalesce(row ->> 'agent_id', (select id from ${agentTally} where key = agent_key)) as "agentId"
        from (${nextIn(evidence, after)} union all ${nextIn(voidedEvidence, after)}) event order by id limit ${PAGE_SIZE}`);
      yield rows.map(({ row, agentId }) => showEvent(fromJson(evidence, row), agentId));
      after = rows[PAGE_SIZE - 1]?.id;
    } while (after);
  }
  return exported(pages(), format, Event.keyof().options);
}
