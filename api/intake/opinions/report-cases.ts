// What staff make of reports.
import { z } from "@hono/zod-openapi";
import { and, eq, isNull, sql } from "drizzle-orm";
import type { Tray } from "../../accounts/index.ts";
import {
  anyCase,
  endpoint,
  type EndpointGroup,
  listed,
  NextCursor,
  ok,
  PAGE_QUERY,
  pageOf,
  Problem,
  PublicId,
  type Touched,
} from "../../core/index.ts";
import { KeptReason, type Ledger, voidedEvidence } from "../../trust/index.ts";
import { Report, showReport } from "./reports.ts";
import { report, REPORT_STATUS, REPORT_STATUSES } from "./tables.ts";

const IS_OPEN = sql`${REPORT_STATUS} = 'open'`;
const ReportAnswer = z.object({ report: Report });

/** While its evidence is void, a report counts for nothing and needs no decision. */
export const openReports: Tray<{ reason: string }> = {
  kind: "report",
  waiting: () => sql`
    select id, created_at as since, agent_id, json_build_object('source', source_id, 'reason', reason) as facts
    from ${report} r where ${IS_OPEN} and not exists (select from ${voidedEvidence} where id = r.evidence_id)`,
  summarize: ({ reason }) => `Reported: ${reason}`,
};

export function reportCaseRoutes(ledger: Ledger): EndpointGroup {
  const forStaff = { access: "admin", isForModerators: true } as const;
  const ofOne = {
    ...forStaff,
    params: z.object({ id: PublicId.describe("The report's id") }),
    replies: { 200: ReportAnswer },
    problems: [404 as const],
  };
  const decision = {
    ...ofOne,
    method: "post" as const,
    body: z.object({ reason: KeptReason }),
    touches: ({
      body: {
        report: { id, agentId },
      },
    }: {
      body: z.infer<typeof ReportAnswer>;
    }): Touched => ({ type: "report", id, agentId }),
  };
  const notOpen = (id: string): Problem => new Problem(404, "report_not_found", `There is no open report ${id}`);
  return {
    tag: "Cases",
    endpoints: [
      endpoint({
        ...forStaff,
        operationId: "listReports",
        method: "get",
        path: "/admin/reports",
        summary: "Reports, newest first",
        query: z.object({
          status: anyCase(REPORT_STATUSES).default("open").describe("Only those in this state"),
          ...PAGE_QUERY,
        }),
        replies: { 200: z.object({ reports: z.array(Report), nextCursor: NextCursor }) },
        async handle({ db, query }) {
          const page = await pageOf(db.select().from(report), query, {
            by: [report.position, (row) => row.position],
            where: [sql`${REPORT_STATUS} = ${query.status}`],
          });
          return listed("reports", page, showReport);
        },
      }),
      endpoint({
        ...ofOne,
        operationId: "getReport",
        method: "get",
        path: "/admin/reports/{id}",
        summary: "A report, with what its source gave as proof",
        async handle({ db, params }) {
          const [row] = await db.select().from(report).where(eq(report.id, params.id));
          if (!row) throw new Problem(404, "report_not_found", `There is no report ${params.id}`);
          return ok({ report: showReport(row) });
        },
      }),
      endpoint({
        ...decision,
        operationId: "upholdReport",
        path: "/admin/reports/{id}/uphold",
        summary: "Uphold a report, which goes on counting and leaves the inbox",
        async handle({ db, params, body, now }) {
          const [row] = await db
            .update(report)
            .set({ upheldAt: now, decisionReason: body.reason })
            .where(and(eq(report.id, params.id), IS_OPEN))
            .returning();
          if (!row) throw notOpen(params.id);
          return ok({ report: showReport(row) });
        },
      }),
      endpoint({
        ...decision,
        operationId: "dismissReport",
        path: "/admin/reports/{id}/dismiss",
        summary: "Dismiss a report, which takes it out of the score",
        description: "One that was upheld can still be dismissed.",
        async handle({ db, params, body, now }) {
          const [row] = await db
            .update(report)
            .set({ dismissedAt: now, decisionReason: body.reason ?? null })
            .where(and(eq(report.id, params.id), isNull(report.dismissedAt)))
            .returning();
          if (!row) throw notOpen(params.id);
          const named = { id: row.sourceId, startsAsAnchor: false };
          await ledger.restate(db, named, { id: row.evidenceId, agentId: row.agentId }, now);
          return ok({ report: showReport(row) });
        },
      }),
    ],
  };
}
