import { z } from "@hono/zod-openapi";
import { and, eq, isNotNull, isNull } from "drizzle-orm";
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
  listed,
  PAGE_QUERY,
  pageOf,
  Problem,
  PublicId,
  Time,
} from "../../core/index.ts";
import { Effect, evidence, type Ledger, outcomeOf, pointsOf, requireKnownAgent } from "../../trust/index.ts";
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

export function reportRoutes(ledger: Ledger): Endpoint[] {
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
      replies: { 201: Effect.extend({ report: Report }) },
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
          ...recorded.effect,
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
      async handle({ db, query }) {
        const where = [(query.status === "open" ? isNull : isNotNull)(report.dismissedAt)];
        const page = await pageOf(db.select().from(report), query, {
          by: [report.position, (row) => row.position],
          where,
        });
        return listed("reports", page, showReport);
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
