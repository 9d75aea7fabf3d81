import { z } from "@hono/zod-openapi";
import { and, eq, type SQL, sql } from "drizzle-orm";
import { actorOf, type Tray } from "../../accounts/index.ts";
import {
  anyCase,
  created,
  type Db,
  type Endpoint,
  endpoint,
  listed,
  lockUntilCommit,
  newId,
  NextCursor,
  ok,
  only,
  PAGE_QUERY,
  pageOf,
  type PageQuery,
  Problem,
  PublicId,
  type Reply,
  Time,
} from "../../core/index.ts";
import { eventIdOf } from "../evidence/event-id.ts";
import { KeptReason, makeVoid, type SettleVoid } from "../voids/voids.ts";
import { sourceNames } from "../weights/names.ts";
import { PiecePath, requireOwner, requirePiece } from "./access.ts";
import { SAID } from "./evidence.ts";
import { dispute, DISPUTE_STATUSES, type Disputed, type DisputeRow } from "./tables.ts";

/** Of one account, so that none can bury the inbox. */
const MOST_OPEN = 50;
/** Written so that it matches the partial indexes. */
const IS_OPEN = sql`${dispute.status} = 'open'`;

const Dispute = z
  .object({
    id: z.string().describe("For upholding or dismissing it"),
    agentId: z.string().describe("The agent that the evidence is about"),
    accountId: z.string().describe("The owner that raised it"),
    evidence: z
      .object({ id: z.string().describe("The piece's id"), ...SAID })
      .describe("As it was when it was disputed"),
    reason: z.string().describe("In the owner's words"),
    status: z.enum(DISPUTE_STATUSES).describe("Open until staff decide"),
    createdAt: Time.describe("When it was raised"),
    decisionReason: z.string().nullable().describe("What staff gave as their reason"),
    decidedAt: Time.nullable().describe("Null while it is open"),
    voidId: z.string().nullable().describe("The void that upholding it made. Null if the piece had gone by then."),
  })
  .openapi("Dispute");

const DisputeAnswer = z.object({ dispute: Dispute });
const DisputeList = z.object({ disputes: z.array(Dispute).describe("Newest first"), nextCursor: NextCursor });

async function show(db: Db, rows: DisputeRow[]): Promise<z.infer<typeof Dispute>[]> {
  const nameOf = await sourceNames(
    db,
    rows.map(({ disputed }) => disputed.source),
  );
  return rows.map(({ position, evidenceId, disputed, createdAt, decidedAt, ...row }) => ({
    ...row,
    evidence: { id: eventIdOf(evidenceId), ...disputed, sourceName: nameOf(disputed.source) },
    createdAt: createdAt.toISOString(),
    decidedAt: decidedAt?.toISOString() ?? null,
  }));
}

async function list(db: Db, where: SQL, query: PageQuery): Promise<Reply<{ 200: typeof DisputeList }>> {
  const page = await pageOf(db.select().from(dispute), query, {
    by: [dispute.position, (row) => row.position],
    where: [where],
  });
  return listed("disputes", { ...page, items: await show(db, page.items) });
}

export const openDisputes: Tray<{ reason: string; evidence: Disputed }> = {
  kind: "dispute",
  waiting: () => sql`
    select id, created_at as since, agent_id, json_build_object('accountId', account_id, 'reason', reason, 'evidence', disputed) as facts
    from ${dispute} where ${IS_OPEN}`,
  summarize: ({ reason, evidence }) => `The owner disputes "${evidence.eventType.replaceAll("_", " ")}": ${reason}`,
};

export const ownersDisputeRoutes: Endpoint[] = [
  endpoint({
    operationId: "disputeEvidence",
    method: "post",
    path: "/agents/{id}/evidence/{evidenceId}/disputes",
    summary: "Ask staff to void a piece of evidence, as the agent's owner",
    description: `By itself it changes no figure. An account has at most ${MOST_OPEN} open disputes.`,
    access: "key",
    params: PiecePath,
    body: z.object({
      reason: z
        .string()
        .trim()
        .min(1)
        .max(2000)
        .describe("Why the evidence is wrong. Only staff read it.")
        .openapi({ example: "We have no order from this customer." }),
    }),
    replies: { 201: DisputeAnswer },
    problems: [404],
    async handle(call) {
      const {
        db,
        caller: { accountId },
        params,
        body,
        now,
      } = call;
      await requireOwner(call, params.id);
      const { piece, sourceId: source } = await requirePiece(db, params);
      const { channel, kind, eventType, details } = piece;
      const disputed = { source, channel, kind, eventType, details, createdAt: piece.occurredAt.toISOString() };
      const values = { id: newId("dsp"), evidenceId: piece.id, disputed, agentId: params.id, accountId, ...body };
      const row = await db.transaction(async (tx) => {
        await lockUntilCommit(tx, `disputes of ${accountId}`);
        const [made] = await tx
          .insert(dispute)
          .values({ ...values, createdAt: now })
          .onConflictDoNothing()
          .returning();
        if (!made) throw new Problem(409, "already_disputed", "Your dispute of this evidence is still open");
        if ((await tx.$count(dispute, and(eq(dispute.accountId, accountId), IS_OPEN))) > MOST_OPEN)
          throw new Problem(
            409,
            "too_many_disputes",
            `You have ${MOST_OPEN} open disputes. Wait until staff have decided one.`,
          );
        return made;
      });
      return created({ dispute: only(await show(db, [row])) });
    },
  }),
  endpoint({
    operationId: "listOwnDisputes",
    method: "get",
    path: "/account/disputes",
    summary: "This account's disputes and what staff decided, newest first",
    access: "key",
    query: z.object(PAGE_QUERY),
    replies: { 200: DisputeList },
    handle: ({ db, caller, query }) => list(db, eq(dispute.accountId, caller.accountId), query),
  }),
];

export function staffDisputeRoutes(settle: SettleVoid): Endpoint[] {
  const decide = (verb: string, status: "upheld" | "dismissed", summary: string): Endpoint =>
    endpoint({
      operationId: `${verb}Dispute`,
      method: "post",
      path: `/admin/disputes/{id}/${verb}`,
      summary,
      access: "admin",
      isForModerators: true,
      params: z.object({ id: PublicId.describe("The dispute's id") }),
      body: z.object({ reason: KeptReason.describe("Why. It is kept, and the owner can read it.") }),
      replies: { 200: DisputeAnswer },
      problems: [404],
      touches: ({
        body: {
          dispute: { id, agentId, voidId },
        },
      }) => ({ type: "dispute", id, agentId, result: { voidId } }),
      async handle({ db, caller, params, body: { reason }, now }) {
        const isIt = eq(dispute.id, params.id);
        const [row] = await db.select().from(dispute).where(isIt).for("update");
        if (!row) throw new Problem(404, "dispute_not_found", `There is no dispute ${params.id}`);
        if (row.status !== "open")
          throw new Problem(409, "dispute_decided", `This dispute has been ${row.status} already`);
        const target = { scope: "evidence", evidenceId: row.evidenceId } as const;
        const made =
          status === "upheld" ? await makeVoid(db, target, { by: actorOf(caller).name, reason, now }) : undefined;
        const decision = { status, decisionReason: reason, decidedAt: now, voidId: made?.id };
        return ok({ dispute: only(await show(db, await db.update(dispute).set(decision).where(isIt).returning())) });
      },
      async afterCommit(reply) {
        if (reply.body.dispute.voidId) await settle(reply.body.dispute.voidId);
        return reply;
      },
    });
  return [
    endpoint({
      operationId: "listDisputes",
      method: "get",
      path: "/admin/disputes",
      summary: "Owners' disputes, newest first",
      access: "admin",
      isForModerators: true,
      query: z.object({
        status: anyCase(DISPUTE_STATUSES).default("open").describe("Only those in this state"),
        ...PAGE_QUERY,
      }),
      replies: { 200: DisputeList },
      handle: ({ db, query }) => list(db, eq(dispute.status, query.status), query),
    }),
    endpoint({
      operationId: "getDispute",
      method: "get",
      path: "/admin/disputes/{id}",
      summary: "A dispute, with the evidence that it is about",
      access: "admin",
      isForModerators: true,
      params: z.object({ id: PublicId.describe("The dispute's id") }),
      replies: { 200: DisputeAnswer },
      problems: [404],
      async handle({ db, params }) {
        const [found] = await show(db, await db.select().from(dispute).where(eq(dispute.id, params.id)));
        if (!found) throw new Problem(404, "dispute_not_found", `There is no dispute ${params.id}`);
        return ok({ dispute: found });
      },
    }),
    decide("uphold", "upheld", "Uphold a dispute, which voids the evidence"),
    decide("dismiss", "dismissed", "Dismiss a dispute, so that the evidence goes on counting"),
  ];
}
