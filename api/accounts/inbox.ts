// One list of all that waits for staff. Each domain says what of its own does.
import { z } from "@hono/zod-openapi";
import { type SQL, sql } from "drizzle-orm";
import {
  anyCase,
  CursorTime,
  type Endpoint,
  endpoint,
  NextCursor,
  ok,
  only,
  PAGE_QUERY,
  readCursor,
  Time,
  toPage,
} from "../core/index.ts";

export const INBOX_KINDS = ["report", "dispute", "quarantine", "dead_webhook", "stuck_write"] as const;
export type InboxKind = (typeof INBOX_KINDS)[number];

export const MOST_COUNTED = 1000;

/** One kind of thing that waits. */
export interface Tray<Facts = never> {
  kind: InboxKind;
  /** A query with the columns `id`, `since`, `agent_id` and `facts`, which an index can order by `since`. */
  waiting(now: Date): SQL;
  summarize(facts: Facts): string;
}

const InboxItem = z
  .object({
    kind: z.enum(INBOX_KINDS).describe("What waits"),
    id: z.string().describe("Of the report, dispute, agent, webhook or write"),
    since: Time.describe("Since when it has waited"),
    agentId: z.string().nullable().describe("The agent that it is about, if any"),
    summary: z.string().describe("In a sentence. It may quote users."),
    facts: z.record(z.string(), z.unknown()).describe("What the summary is made of, and more. It differs by kind."),
  })
  .openapi("InboxItem");

type Row = Omit<z.infer<typeof InboxItem>, "since" | "summary"> & { ms: number; place: string };

export function inboxRoute(trays: Tray[]): Endpoint {
  const trayOf = (kind: InboxKind): Tray => only(trays.filter((tray) => tray.kind === kind));
  return endpoint({
    operationId: "getInbox",
    method: "get",
    path: "/admin/inbox",
    summary: "All that waits for staff, oldest first",
    description: "Open reports and disputes, quarantines, dead webhooks, and chain writes that are stuck.",
    access: "admin",
    isForModerators: true,
    query: z.object({ kind: anyCase(INBOX_KINDS).optional().describe("Only this kind"), ...PAGE_QUERY }),
    replies: {
      200: z.object({
        items: z.array(InboxItem).describe("Oldest first"),
        counts: z.record(z.enum(INBOX_KINDS), z.int()).describe(`How many of each kind wait, up to ${MOST_COUNTED}`),
        nextCursor: NextCursor,
      }),
    },
    async handle({ db, query: { kind, cursor, limit }, now }) {
      // A hash settles ties, since an agent's id can be too long for a cursor.
      const last = readCursor(cursor, z.tuple([CursorTime, z.guid()]));
      const rest = last ? sql`since >= ${last[0]} and (since, place) > (${last[0]}, ${last[1]})` : sql`true`;
      const oldest = (kind ? [kind] : INBOX_KINDS).map(
        (one) => sql`(
          select * from (select ${one}::text as kind, md5(${one} || id)::uuid as place, * from (${trayOf(one).waiting(now)}) tray) item
          where ${rest} order by since, place limit ${limit + 1})`,
      );
      const counting = INBOX_KINDS.map(
        (one) => sql`(
          select count(*)::int from (select from (${trayOf(one).waiting(now)}) tray order by since limit ${MOST_COUNTED}) first
        ) as ${sql.identifier(one)}`,
      );
      const [{ rows }, counts] = await Promise.all([
        db.execute<Row>(sql`
          select kind, id, place, round(date_part('epoch', since) * 1000) as ms, agent_id as "agentId", facts
          from (${sql.join(oldest, sql` union all `)}) item order by since, place limit ${limit + 1}`),
        db.execute<Record<InboxKind, number>>(sql`select ${sql.join(counting, sql`, `)}`),
      ]);
      const page = toPage(rows, limit, (row) => [row.ms, row.place]);
      const items = page.items.map(({ ms, place, ...item }) => ({
        ...item,
        since: new Date(ms).toISOString(),
        summary: trayOf(item.kind).summarize(item.facts as never),
      }));
      return ok({ items, counts: only(counts.rows), nextCursor: page.nextCursor });
    },
  });
}
