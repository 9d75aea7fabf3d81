import { z } from "@hono/zod-openapi";
import { and, eq, inArray } from "drizzle-orm";
import { requireFeature } from "../../accounts/index.ts";
import {
  AgentId,
  anyCase,
  content,
  type Db,
  endpoint,
  type EndpointGroup,
  EXPORT_TYPES,
  invalidField,
  keyOf,
  ok,
  Problem,
  PublicId,
  TimeInput,
} from "../../core/index.ts";
import { agentTally, evidence, evidenceIdIn, type Ledger, ShortScore, source } from "../../trust/index.ts";
import { exportEvents } from "./export.ts";
import { contradiction, cutDetails, EventType, Kind, MAX_DETAILS, MAX_FUTURE_MS } from "./fields.ts";
import { type EventReport, recordEvents } from "./record.ts";
import { Event, EventAnswer, showEvent } from "./schemas.ts";

export function eventRoutes(ledger: Ledger): EndpointGroup {
  const record = (tx: Db, reports: EventReport[]): ReturnType<typeof recordEvents> => recordEvents(tx, ledger, reports);
  return {
    tag: "Events",
    description: "What agents did, as the services that dealt with them tell it.",
    endpoints: [
      endpoint({
        operationId: "recordEvent",
        method: "post",
        path: "/events",
        summary: "Report what an agent did",
        description: "The agent need not be registered. The answer comes only once the event is committed.",
        access: "key",
        meter: "event",
        body: z.object({
          agentId: AgentId,
          kind: Kind,
          eventType: EventType,
          details: z
            .string()
            .nullish()
            .describe(`Trimmed, and cut to ${MAX_DETAILS} characters. Any account can read it in the agent's history.`),
          occurredAt: TimeInput.nullish().describe("Now if left out. At most 5 minutes ahead."),
        }),
        replies: { 201: EventAnswer },
        sharesCommits: true,
        handle({ caller, body, now, commit }) {
          const { agentId, kind, eventType } = body;
          const occurredAt = body.occurredAt ?? now;
          if (occurredAt.getTime() - now.getTime() > MAX_FUTURE_MS)
            throw invalidField("occurredAt", `More than 5 minutes ahead of the server's clock, ${now.toISOString()}`);
          const fault = contradiction(kind, eventType);
          if (fault) throw invalidField("kind", fault);

          return commit(record, {
            caller,
            agentId,
            kind,
            eventType,
            details: cutDetails(body.details),
            occurredAt,
            now,
          });
        },
      }),
      endpoint({
        operationId: "retractEvent",
        method: "delete",
        path: "/events/{id}",
        summary: "Take back one of this account's events",
        description: "The quota that it used is not given back.",
        access: "key",
        params: z.object({ id: PublicId }),
        replies: {
          200: z.object({
            deleted: z.boolean(),
            score: ShortScore,
            event: Event,
            source: z.string().describe("Whose event it was"),
          }),
        },
        problems: [404],
        touches: ({ body: { event, source } }) => ({
          type: "evidence",
          id: event.id,
          agentId: event.agentId,
          result: { event, source },
        }),
        async handle({ db, caller, params, now }) {
          const notFound = new Problem(404, "event_not_found", `This account has no event ${params.id}`);
          const id = evidenceIdIn(params.id);
          if (id === undefined) throw notFound;
          const isIt = and(
            eq(evidence.id, id),
            caller.isAdmin
              ? inArray(evidence.channel, ["event", "import"])
              : and(eq(evidence.sourceKey, keyOf(caller.accountId)), eq(evidence.channel, "event")),
          );

          const [found] = await db
            .select({ piece: evidence, agentId: agentTally.id, sourceId: source.id })
            .from(evidence)
            .innerJoin(agentTally, eq(agentTally.key, evidence.agentKey))
            .innerJoin(source, eq(source.key, evidence.sourceKey))
            .where(isIt);
          const score = found && (await db.transaction((tx) => ledger.remove(tx, found.agentId, isIt, now)));
          if (!score) throw notFound;
          return ok({ deleted: true, score, event: showEvent(found.piece, found.agentId), source: found.sourceId });
        },
      }),
      endpoint({
        operationId: "exportEvents",
        method: "get",
        path: "/exports/events",
        summary: "Stream all of this account's events",
        description: "For the pro plan. NDJSON, unless `format` or the Accept header asks for CSV.",
        access: "key",
        query: z.object({ format: anyCase(["ndjson", "csv"]).optional() }),
        replies: { 200: content(...Object.values(EXPORT_TYPES)) },
        problems: [402],
        async handle({ db, caller, query, request }) {
          requireFeature(caller, "bulkExports");
          const format = query.format ?? (request.headers.get("accept")?.includes("text/csv") ? "csv" : "ndjson");
          const headers = { "content-disposition": `attachment; filename="events.${format}"` };
          return { ...ok(await exportEvents(db, caller.accountId, format)), headers };
        },
      }),
    ],
  };
}
