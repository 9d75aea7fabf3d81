import { z } from "@hono/zod-openapi";
import { eq } from "drizzle-orm";
import { actorOf } from "../../accounts/index.ts";
import {
  AgentId,
  anyCase,
  created,
  endpoint,
  type EndpointGroup,
  invalidField,
  listed,
  NextCursor,
  ok,
  PAGE_QUERY,
  pageOf,
  PublicId,
  Time,
  TimeInput,
} from "../../core/index.ts";
import { EvidenceId, eventIdOf, importIdOf, importTimeIn } from "../evidence/event-id.ts";
import { EvidenceList, listVoided } from "../owners/evidence.ts";
import { evidenceVoid, type EvidenceVoid, SPAN_TIMES, VOID_SCOPES, voidedEvidence } from "./tables.ts";
import {
  KeptReason,
  makeVoid,
  requireVoid,
  type SettleVoid,
  undoVoid,
  type VoidTarget,
  whyNothingToVoid,
} from "./voids.ts";

const SPAN_TIME =
  "Whether the span is of when the source said it, which it cannot backdate, or of when it says that it occurred";

const Void = z
  .object({
    id: z.string().describe("For undoing it"),
    scope: z.enum(VOID_SCOPES).describe("One piece, what a source said in a span of time, or a whole import"),
    target: z.string().describe("The id of that piece, source or import"),
    from: Time.nullable().describe("The start of a source's span"),
    to: Time.nullable().describe("Its end, which is not part of it"),
    time: z.enum(SPAN_TIMES).nullable().describe(SPAN_TIME),
    pieces: z.int().describe("How many pieces it took out when it was made"),
    agents: z.int().describe("How many agents they were about"),
    agentId: z.string().nullable().describe("That agent, if there was one alone"),
    reason: z.string().nullable().describe("Why it was made"),
    createdBy: z.string().describe("The staff member's name"),
    createdAt: Time.describe("When it was made"),
    undoReason: z.string().nullable().describe("Why it was undone"),
    undoneBy: z.string().nullable().describe("The name of the staff member who undid it"),
    undoneAt: Time.nullable().describe("Null while it stands"),
  })
  .openapi("Void");

function showVoid(row: EvidenceVoid): z.infer<typeof Void> {
  const { id, scope, pieces, agents, agentId, reason, createdBy, undoReason, undoneBy, evidenceId, importedAt } = row;
  return {
    ...{ id, scope, pieces, agents, agentId, reason, createdBy, undoReason, undoneBy },
    target: row.sourceId ?? (importedAt ? importIdOf(importedAt) : eventIdOf(evidenceId ?? "")),
    from: row.spanFrom?.toISOString() ?? null,
    to: row.spanTo?.toISOString() ?? null,
    time: row.spanTime,
    createdAt: row.createdAt.toISOString(),
    undoneAt: row.undoneAt?.toISOString() ?? null,
  };
}

const NewVoid = z
  .object({
    evidenceId: EvidenceId.optional().describe("One piece, by the id that its answer or a list of evidence gave"),
    source: AgentId.optional().describe("An account's, agent's or reviewer's id. It needs `from`."),
    from: TimeInput.optional().describe("The start of the source's span"),
    to: TimeInput.optional().describe("Its end, which is not part of it. Now, if left out."),
    time: anyCase(SPAN_TIMES).default("said").describe(SPAN_TIME),
    importId: PublicId.optional().describe("From the import's answer, the audit log, or any of its pieces"),
    reason: KeptReason,
  })
  .openapi({
    example: { source: "did:web:agent.example.com", from: "2026-01-31T12:00:00Z", reason: "Its key was stolen" },
  });

function targetOf({ evidenceId, source, from, to, time, importId }: z.infer<typeof NewVoid>, now: Date): VoidTarget {
  if ([evidenceId, source, importId].filter((given) => given !== undefined).length !== 1)
    throw invalidField("evidenceId", "Give exactly one of evidenceId, source and importId");
  if (source !== undefined) {
    // What was said in this very millisecond is part of "up to now".
    const spanTo = to ?? new Date(now.getTime() + 1);
    if (!from) throw invalidField("from", "Give the time from which on the source's word is void");
    if (from >= spanTo) throw invalidField("from", `It must lie before ${to ? "`to`" : "now"}`);
    return { scope: "source", sourceId: source, spanFrom: from, spanTo, spanTime: time };
  }
  if (from ?? to) throw invalidField(from ? "from" : "to", "A span of time goes only with `source`");
  if (evidenceId !== undefined) return { scope: "evidence", evidenceId };
  const importedAt = importTimeIn(importId ?? "");
  if (!importedAt) throw invalidField("importId", "Expected imp_ and digits, as the import's answer has it");
  return { scope: "import", importedAt };
}

export function voidRoutes(settle: SettleVoid): EndpointGroup {
  const forStaff = { access: "admin", isForModerators: true } as const;
  const params = z.object({ id: PublicId.describe("The void's id") });
  const afterCommit = <Answer extends { body: { void: { id: string } } }>(reply: Answer): Promise<Answer> =>
    settle(reply.body.void.id).then(() => reply);
  return {
    tag: "Cases",
    description: "What staff decide about evidence, reports and disputes.",
    endpoints: [
      endpoint({
        ...forStaff,
        operationId: "voidEvidence",
        method: "post",
        path: "/admin/voids",
        summary: "Void one piece of evidence, what a source said in a span of time, or a whole import",
        description: "It stays on record and counts nowhere. The answer comes once the figures have followed.",
        body: NewVoid,
        replies: { 201: z.object({ void: Void }) },
        problems: [404],
        touches: ({ body: { void: made } }) => ({
          ...{ type: made.scope, id: made.target, agentId: made.agentId ?? undefined },
          result: { voidId: made.id, pieces: made.pieces, agents: made.agents },
        }),
        async handle({ db, caller, body, now }) {
          const target = targetOf(body, now);
          const made = await makeVoid(db, target, { by: actorOf(caller).name, reason: body.reason, now });
          if (!made) throw await whyNothingToVoid(db, target);
          return created({ void: showVoid(made) });
        },
        afterCommit,
      }),
      endpoint({
        ...forStaff,
        operationId: "undoVoid",
        method: "post",
        path: "/admin/voids/{id}/undo",
        summary: "Let voided evidence count again",
        description: "What another void covers too stays void.",
        params,
        body: z.object({ reason: KeptReason }),
        replies: { 200: z.object({ void: Void, restored: z.int().describe("How many pieces count again") }) },
        problems: [404],
        touches: ({ body: { void: undone, restored } }) => ({
          ...{ type: "void", id: undone.id, agentId: undone.agentId ?? undefined },
          result: { restored },
        }),
        async handle({ db, caller, params, body: { reason }, now }) {
          const [row, restored] = await undoVoid(db, params.id, { by: actorOf(caller).name, reason, now });
          return ok({ void: showVoid(row), restored });
        },
        afterCommit,
      }),
      endpoint({
        ...forStaff,
        operationId: "listVoids",
        method: "get",
        path: "/admin/voids",
        summary: "Voids, standing and undone, newest first",
        query: z.object(PAGE_QUERY),
        replies: { 200: z.object({ voids: z.array(Void).describe("Newest first"), nextCursor: NextCursor }) },
        async handle({ db, query }) {
          const page = await pageOf(db.select().from(evidenceVoid), query, {
            by: [evidenceVoid.position, (row) => row.position],
          });
          return listed("voids", page, showVoid);
        },
      }),
      endpoint({
        ...forStaff,
        operationId: "getVoid",
        method: "get",
        path: "/admin/voids/{id}",
        summary: "A void, with the evidence that it holds",
        params,
        query: z.object(PAGE_QUERY),
        replies: { 200: EvidenceList.extend({ void: Void }) },
        problems: [404],
        async handle({ db, params, query }) {
          const row = await requireVoid(db, params.id);
          const { items, nextCursor } = await listVoided(db, eq(voidedEvidence.voidId, row.id), query);
          return ok({ void: showVoid(row), evidence: items, nextCursor });
        },
      }),
    ],
  };
}
