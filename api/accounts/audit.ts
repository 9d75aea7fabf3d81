import { z } from "@hono/zod-openapi";
import { desc, lt } from "drizzle-orm";
import {
  type Call,
  type Endpoint,
  endpoint,
  NextCursor,
  ok,
  PAGE_QUERY,
  readCursor,
  type Reply,
  Time,
  toPage,
} from "../core/index.ts";
import { auditEntry } from "./tables.ts";

const AuditEntry = z
  .object({
    action: z.string().describe("The operationId"),
    keyId: z.string(),
    details: z.record(z.string(), z.unknown()).describe("The request's params and body, and what it made"),
    createdAt: Time,
  })
  .openapi("AuditEntry");

export async function audit(
  acted: Endpoint,
  { db, caller, params, query, body, now }: Call,
  reply: Reply,
): Promise<void> {
  const details = { params, query, body, result: acted.audited?.(reply) };
  await db
    .insert(auditEntry)
    .values({ keyId: caller?.keyId ?? "", action: acted.operationId, details, createdAt: now });
}

export const auditRoute: Endpoint = endpoint({
  operationId: "listAuditLog",
  method: "get",
  path: "/admin/audit",
  summary: "Every write through an admin route, newest first",
  access: "admin",
  query: z.object(PAGE_QUERY),
  replies: { 200: z.object({ entries: z.array(AuditEntry), nextCursor: NextCursor }) },
  async handle({ db, query: { cursor, limit } }) {
    const before = readCursor(cursor, z.int());
    const rows = await db
      .select()
      .from(auditEntry)
      .where(before === undefined ? undefined : lt(auditEntry.position, before))
      .orderBy(desc(auditEntry.position))
      .limit(limit + 1);
    const { items, nextCursor } = toPage(rows, limit, ({ position }) => position);
    return ok({
      entries: items.map(({ position, createdAt, ...entry }) => ({ ...entry, createdAt: createdAt.toISOString() })),
      nextCursor,
    });
  },
});
