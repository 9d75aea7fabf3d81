import { z } from "@hono/zod-openapi";
import { and, desc, eq, isNotNull, isNull, lt } from "drizzle-orm";
import {
  AgentIdPath,
  anyCase,
  created,
  type Endpoint,
  endpoint,
  keyOf,
  newId,
  NextCursor,
  ok,
  only,
  PAGE_QUERY,
  Problem,
  PublicId,
  readCursor,
  Time,
  toPage,
} from "../../core/index.ts";
import {
  Counts,
  evidence,
  type Ledger,
  outcomeOf,
  pointsOf,
  requireKnownAgent,
  type ScoreAfterWrite,
  ShortScore,
  showCounts,
} from "../../trust/index.ts";
import { cutDetails } from "../events/fields.ts";
import { beginSpeaking } from "./speaking.ts";
import { report } from "./tables.ts";

const STATUSES = ["open", "dismissed"] as const;

const ABUSE_REPORT = {
  channel: "report",
  kind: "negative",
  eventType: "abuse_report",
  points: pointsOf("negative", "abuse_report"),
  ...outcomeOf("negative"),
} as const;

const Report = z
  .object({
    id: z.string(),
    agentId: z.string(),
    source: z.string(),
    reason: z.string(),
    evidence: z.string().nullable(),
    status: z.enum(STATUSES),
    createdAt: Time,
  })
  .openapi("Report");

function showReport(row: typeof report.$inferSelect): z.infer<typeof Report> {
  const { id, agentId, sourceId: source, reason, evidence } = row;
  return {
    id,
    agentId,
    source,
    reason,
    evidence,
    status: row.dismissedAt ? "dismissed" : "open",
    createdAt: row.createdAt.toISOString(),
  };
}

export function reportRoutes(ledger: Ledger, scoreAfterWrite: ScoreAfterWrite): Endpoint[] {
  return [
    endpoint({
      operationId: "reportAgent",
      method: "post",
      path: "/agents/{id}/reports",
      summary: "Report abuse, which is evidence worth -25",
      description: "One open report per source.",
      access: "speaker",
      meter: "event",
      params: AgentIdPath,
      body: z.object({
        reason: z.string().trim().min(1).max(1000).describe("Its first 300 characters show in the agent's history"),
        evidence: z.string().trim().max(10_000).optional().describe("For the admin alone"),
      }),
      replies: { 201: z.object({ report: Report, counts: Counts, score: ShortScore }) },
      problems: [404],
      async handle({ db, caller, params: { id: agentId }, body, now }) {
        await requireKnownAgent(db, agentId);
        const { row, recorded } = await db.transaction(async (tx) => {
          const named = await beginSpeaking(tx, caller, agentId, now);
          const fingerprint = keyOf(JSON.stringify(["report", named.id, agentId]));
          if ((await tx.$count(evidence, eq(evidence.fingerprint, fingerprint))) > 0)
            throw new Problem(409, "already_reported", "You have an open report on this agent already");

          const entry = {
            agentId,
            details: cutDetails(body.reason),
            occurredAt: now,
            keyId: caller.keyId,
            fingerprint,
          };
          const recorded = only(await ledger.append(tx, named, [{ ...ABUSE_REPORT, ...entry }], now));
          const values = {
            id: newId("rep"),
            evidenceId: recorded.evidence.id,
            agentId,
            sourceId: named.id,
            ...body,
            createdAt: now,
          };
          return { row: only(await tx.insert(report).values(values).returning()), recorded };
        });
        return created({
          report: showReport(row),
          counts: showCounts(recorded),
          score: await scoreAfterWrite(db, recorded.tally, now),
        });
      },
    }),
    endpoint({
      operationId: "listReports",
      method: "get",
      path: "/admin/reports",
      summary: "Reports, newest first",
      access: "admin",
      query: z.object({ status: anyCase(STATUSES).default("open"), ...PAGE_QUERY }),
      replies: { 200: z.object({ reports: z.array(Report), nextCursor: NextCursor }) },
      async handle({ db, query: { status, cursor, limit } }) {
        const before = readCursor(cursor, z.int());
        const rows = await db
          .select()
          .from(report)
          .where(
            and(
              (status === "open" ? isNull : isNotNull)(report.dismissedAt),
              before === undefined ? undefined : lt(report.position, before),
            ),
          )
          .orderBy(desc(report.position))
          .limit(limit + 1);
        const { items, nextCursor } = toPage(rows, limit, ({ position }) => position);
        return ok({ reports: items.map(showReport), nextCursor });
      },
    }),
    endpoint({
      operationId: "dismissReport",
      method: "post",
      path: "/admin/reports/{id}/dismiss",
      summary: "Dismiss a report, which takes it out of the score",
      access: "admin",
      params: z.object({ id: PublicId }),
      replies: { 200: z.object({ report: Report }) },
      problems: [404],
      async handle({ db, params, now }) {
        const [row] = await db
          .update(report)
          .set({ dismissedAt: now })
          .where(and(eq(report.id, params.id), isNull(report.dismissedAt)))
          .returning();
        if (!row) throw new Problem(404, "report_not_found", `There is no open report ${params.id}`);
        await ledger.remove(db, row.agentId, eq(evidence.id, row.evidenceId), now);
        return ok({ report: showReport(row) });
      },
    }),
  ];
}
