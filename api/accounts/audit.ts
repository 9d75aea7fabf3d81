import { z } from "@hono/zod-openapi";
import { eq, gte, lt } from "drizzle-orm";
import {
  AgentId,
  type Call,
  type Caller,
  type Endpoint,
  endpoint,
  eqIfGiven,
  listed,
  NextCursor,
  PAGE_QUERY,
  pageByTime,
  type Reply,
  type Staff,
  SUBJECT_TYPES,
  Time,
  TimeInput,
} from "../core/index.ts";
import { auditEntry } from "./tables.ts";

const ACTOR_ID = /^(acct_admin|key_[\da-f]{24})$/;

const AuditEntry = z
  .object({
    action: z.string().describe("The operationId"),
    actor: z
      .object({
        id: z.string().describe("A staff member's id, or acct_admin for ADMIN_API_KEY"),
        name: z.string().describe("The staff member's name"),
      })
      .describe("Who did it"),
    keyId: z.string().describe("The id of the key that was used"),
    subject: z
      .object({
        type: z.enum(SUBJECT_TYPES).describe("What kind of thing it is"),
        id: z.string().nullable().describe("Null for the registry as a whole"),
      })
      .nullable()
      .describe("The thing that was touched. Null in some entries of older releases."),
    agentId: z.string().nullable().describe("The agent that it bears on, if there is a single one"),
    details: z.record(z.string(), z.unknown()).describe("The request's params and body, and what it made"),
    createdAt: Time.describe("When it was asked for"),
  })
  .openapi("AuditEntry");

/** Who is acting, in a route that only staff reach. */
export function actorOf({ staff }: Caller): Staff {
  if (!staff) throw new Error("Expected a member of staff");
  return staff;
}

export async function audit(acted: Endpoint, call: Call, reply: Reply): Promise<void> {
  const [{ db, params, query, now }, caller] = [call, call.caller as Caller];
  const { type, id, agentId = type === "agent" ? id : undefined, result } = acted.touches?.(reply, call) ?? {};
  // The body of a route that any account may call can hold a secret, or personal data that must stay erasable.
  const body = acted.access === "key" ? undefined : call.body;
  await db.insert(auditEntry).values({
    keyId: caller.keyId,
    actorId: actorOf(caller).id,
    actorName: actorOf(caller).name,
    action: acted.operationId,
    subjectType: type,
    subjectId: id,
    agentId,
    details: { params, query, body, result },
    createdAt: now,
  });
}

export const auditRoute: Endpoint = endpoint({
  operationId: "listAuditLog",
  method: "get",
  path: "/admin/audit",
  summary: "Every privileged write, newest first",
  access: "admin",
  query: z.object({
    actor: z.string().trim().min(1).max(100).optional().describe("A staff member's id or exact name"),
    agentId: AgentId.optional().describe("Only what bears on this agent"),
    action: z.string().trim().min(1).max(100).optional().describe("An operationId, such as banAgent"),
    from: TimeInput.optional().describe("Only from this time on"),
    to: TimeInput.optional().describe("Only before this time"),
    ...PAGE_QUERY,
  }),
  replies: { 200: z.object({ entries: z.array(AuditEntry).describe("Newest first"), nextCursor: NextCursor }) },
  async handle({ db, query: { actor, agentId, action, from, to, ...paging } }) {
    const page = await pageByTime(db.select().from(auditEntry), paging, {
      by: [auditEntry.createdAt, auditEntry.position, (row) => [row.createdAt, row.position]],
      where: [
        actor === undefined ? undefined : eq(ACTOR_ID.test(actor) ? auditEntry.actorId : auditEntry.actorName, actor),
        eqIfGiven(auditEntry.agentId, agentId),
        eqIfGiven(auditEntry.action, action),
        from && gte(auditEntry.createdAt, from),
        to && lt(auditEntry.createdAt, to),
      ],
    });
    return listed("entries", page, ({ position, actorId, actorName, subjectType, subjectId, ...entry }) => ({
      ...entry,
      actor: { id: actorId, name: actorName },
      subject: subjectType && { type: subjectType, id: subjectId },
      createdAt: entry.createdAt.toISOString(),
    }));
  },
});
