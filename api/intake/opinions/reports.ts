import { z } from "@hono/zod-openapi";
import { sql } from "drizzle-orm";
import { AgentIdPath, created, type Endpoint, endpoint, keyOf, newId, only, Problem, Time } from "../../core/index.ts";
import { Effect, eventIdOf, type Ledger, outcomeOf, pointsOf, requireKnownAgent } from "../../trust/index.ts";
import { cutDetails } from "../events/fields.ts";
import { beginSpeaking, hasSaid } from "./speaking.ts";
import { report, REPORT_STATUSES } from "./tables.ts";

const ABUSE_REPORT = {
  channel: "report",
  kind: "negative",
  eventType: "abuse_report",
  points: pointsOf("negative", "abuse_report"),
  ...outcomeOf("negative"),
} as const;

export const Report = z
  .object({
    id: z.string(),
    agentId: z.string(),
    source: z.string(),
    reason: z.string(),
    evidence: z.string().nullable(),
    status: z.enum(REPORT_STATUSES).describe("It counts unless it is dismissed"),
    createdAt: Time,
    evidenceId: z.string().describe("The piece of evidence that it became"),
    decisionReason: z.string().nullable().describe("What staff gave as their reason"),
    decidedAt: Time.nullable().describe("Null while it is open"),
  })
  .openapi("Report");

export function showReport(row: typeof report.$inferSelect): z.infer<typeof Report> {
  const { id, agentId, sourceId: source, reason, evidence } = row;
  return {
    id,
    agentId,
    source,
    reason,
    evidence,
    status: row.dismissedAt ? "dismissed" : row.upheldAt ? "upheld" : "open",
    evidenceId: eventIdOf(row.evidenceId),
    decisionReason: row.decisionReason,
    decidedAt: (row.dismissedAt ?? row.upheldAt)?.toISOString() ?? null,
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
      description: "One per source, until staff dismiss it.",
      access: "speaker",
      meter: "event",
      params: AgentIdPath,
      body: z.object({
        reason: z.string().trim().min(1).max(1000).describe("Its first 300 characters show in the agent's history"),
        evidence: z.string().trim().max(10_000).optional().describe("For staff alone"),
      }),
      replies: { 201: Effect.extend({ report: Report }) },
      problems: [404],
      async handle({ db, caller, params: { id: agentId }, body, now }) {
        await requireKnownAgent(db, agentId);
        const { row, recorded } = await db.transaction(async (tx) => {
          const named = await beginSpeaking(tx, caller, agentId, now);
          const fingerprint = keyOf(JSON.stringify(["report", named.id, agentId]));
          if (await hasSaid(tx, sql`fingerprint = ${fingerprint}`))
            throw new Problem(409, "already_reported", "You have a report on this agent that has not been dismissed");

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
  ];
}
