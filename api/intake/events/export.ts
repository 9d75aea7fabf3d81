import { stringify } from "csv-stringify/sync";
import { and, asc, eq, gt, sql } from "drizzle-orm";
import { Content, type Db, keyOf } from "../../core/index.ts";
import { agentTally, evidence } from "../../trust/index.ts";
import { type Event, showEvent } from "./schemas.ts";

const PAGE_SIZE = 1000;
const COLUMNS: (keyof Event)[] = ["id", "agentId", "kind", "eventType", "details", "sourceApiKey", "createdAt"];

export const EXPORT_TYPES = { ndjson: "application/x-ndjson", csv: "text/csv" } as const;

const FORMATS = {
  ndjson: (events: Event[]): string => events.map((event) => `${JSON.stringify(event)}\n`).join(""),
  // A cell that starts like a formula gets a leading apostrophe, so that a spreadsheet shows it and does not run it.
  csv: (events: Event[], header: boolean): string =>
    stringify(events, {
      columns: COLUMNS,
      header,
      escape_formulas: true,
      record_delimiter: "\r\n",
      quoted_match: /[\r\n]/,
    }),
};

/** An account's events in the order of storing. A page is read when the client is ready for it, and holds no lock. */
export async function exportEvents(db: Db, accountId: string, format: keyof typeof EXPORT_TYPES): Promise<Content> {
  const readPage = (after?: string): Promise<{ piece: typeof evidence.$inferSelect; agentId: string }[]> =>
    db
      .select({ piece: evidence, agentId: agentTally.id })
      .from(evidence)
      .innerJoin(agentTally, eq(agentTally.key, evidence.agentKey))
      .where(
        and(
          eq(evidence.sourceKey, keyOf(accountId)),
          sql`${evidence.channel} = 'event'`,
          after ? gt(evidence.id, after) : undefined,
        ),
      )
      .orderBy(asc(evidence.id))
      .limit(PAGE_SIZE);

  // The first page is read here, so that an early failure is still answered with a problem document.
  let page = await readPage();
  let isFirst = true;
  const stream = new ReadableStream<Uint8Array>({
    async pull(controller) {
      if (!isFirst) page = await readPage(page.at(-1)?.piece.id);
      controller.enqueue(
        Buffer.from(
          FORMATS[format](
            page.map(({ piece, agentId }) => showEvent(piece, agentId)),
            isFirst,
          ),
        ),
      );
      isFirst = false;
      if (page.length < PAGE_SIZE) controller.close();
    },
  });
  return new Content(`${EXPORT_TYPES[format]}; charset=utf-8`, stream);
}
