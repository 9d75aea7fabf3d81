import { eq, sql } from "drizzle-orm";
import { type Content, type Db, type ExportFormat, exported, keyOf, pageOf } from "../../core/index.ts";
import { agentTally, evidence } from "../../trust/index.ts";
import { Event, showEvent } from "./schemas.ts";

const PAGE_SIZE = 1000;

/** An account's events in the order of storing. It holds no lock between pages. */
export function exportEvents(db: Db, accountId: string, format: ExportFormat): Promise<Content> {
  const where = [eq(evidence.sourceKey, keyOf(accountId)), sql`${evidence.channel} = 'event'`];
  async function* pages(cursor?: string): AsyncGenerator<Event[], void> {
    do {
      const events = db
        .select({ evidence, agentId: agentTally.id })
        .from(evidence)
        .innerJoin(agentTally, eq(agentTally.key, evidence.agentKey));
      const page = await pageOf(
        events,
        { cursor, limit: PAGE_SIZE },
        { by: [evidence.id, (row) => row.evidence.id], where, rising: true },
      );
      yield page.items.map((row) => showEvent(row.evidence, row.agentId));
      cursor = page.nextCursor ?? undefined;
    } while (cursor);
  }
  return exported(pages(), format, Event.keyof().options);
}
