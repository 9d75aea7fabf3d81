// A member of staff is a line of keys of the admin's account, whose scope is the role.
import { z } from "@hono/zod-openapi";
import { and, desc, eq, inArray, sql } from "drizzle-orm";
import {
  anyCase,
  created,
  type Db,
  endpoint,
  type EndpointGroup,
  listed,
  NextCursor,
  ok,
  only,
  PAGE_QUERY,
  pageOf,
  Problem,
  PublicId,
  type Role,
  ROLES,
  Time,
} from "../core/index.ts";
import { ADMIN_ACCOUNT_ID } from "./accounts.ts";
import { issueKey, revokeKey, rotateKey } from "./keys.ts";
import { NewKey, Overlap, showKey } from "./schemas.ts";
import { scopedKey, type ScopedKeyRow } from "./tables.ts";

/** Written so that it matches the partial index. */
const IS_STAFF = sql`${scopedKey.scope} <> 'pay'`;
const ROLE =
  "An admin may do everything. A moderator decides cases, and cannot touch accounts, weights, staff or the chain.";

const StaffMember = z
  .object({
    id: z.string().describe("It stays the same when the key is rotated"),
    name: z.string().describe("As the audit log shows it"),
    role: z.enum(ROLES).describe(ROLE),
    keyId: z.string().describe("The id of the newest key"),
    createdAt: Time.describe("When the first key was made"),
    revokedAt: Time.nullable().describe("Null while the member has access"),
  })
  .openapi("StaffMember");

const NewStaffKey = NewKey.extend({ staff: StaffMember });
const ofOne = {
  access: "admin",
  params: z.object({ id: PublicId.describe("The staff member's id") }),
  problems: [404] as 404[],
} as const;

function showMember(first: ScopedKeyRow, newest: Pick<ScopedKeyRow, "id" | "revokedAt">): z.infer<typeof StaffMember> {
  return {
    id: first.lineId,
    name: first.name,
    role: first.scope as Role,
    keyId: newest.id,
    createdAt: first.createdAt.toISOString(),
    revokedAt: newest.revokedAt?.toISOString() ?? null,
  };
}

/** A member's keys, newest first. */
async function lockKeysOf(tx: Db, id: string): Promise<ScopedKeyRow[]> {
  const locking = (): Promise<ScopedKeyRow[]> =>
    tx
      .select()
      .from(scopedKey)
      .where(and(eq(scopedKey.lineId, id), IS_STAFF))
      .orderBy(desc(scopedKey.position))
      .for("update");
  if ((await locking()).length === 0) throw new Problem(404, "staff_not_found", "No member of staff has this id");
  // Again, so that it sees the key of a rotation that it had to wait for.
  return locking();
}

export const staffRoutes: EndpointGroup = {
  tag: "Staff",
  description: "Who runs the registry, what waits for them, and what they have done.",
  endpoints: [
    endpoint({
      operationId: "addStaff",
      method: "post",
      path: "/admin/staff",
      summary: "Give a person a key of their own, as an admin or a moderator",
      access: "admin",
      body: z.object({
        name: z.string().trim().min(1).max(100).describe("Shown in the audit log").openapi({ example: "Night shift" }),
        role: anyCase(ROLES).describe(ROLE).openapi({ example: "moderator" }),
      }),
      replies: { 201: NewStaffKey },
      touches: ({ body }) => ({ type: "staff", id: body.staff.id }),
      async handle({ db, body: { name, role } }) {
        const { row, secret } = await issueKey(db, ADMIN_ACCOUNT_ID, { scope: role, name, perDay: null });
        return created({ staff: showMember(row as ScopedKeyRow, row), key: showKey(row), apiKey: secret });
      },
    }),
    endpoint({
      operationId: "listStaff",
      method: "get",
      path: "/admin/staff",
      summary: "Present and former staff, newest first",
      access: "admin",
      query: z.object(PAGE_QUERY),
      replies: { 200: z.object({ staff: z.array(StaffMember).describe("Newest first"), nextCursor: NextCursor }) },
      async handle({ db, query }) {
        const page = await pageOf(db.select().from(scopedKey), query, {
          by: [scopedKey.position, (row) => row.position],
          where: [eq(scopedKey.accountId, ADMIN_ACCOUNT_ID), IS_STAFF, eq(scopedKey.id, scopedKey.lineId)],
        });
        const newest = await db
          .selectDistinctOn([scopedKey.lineId])
          .from(scopedKey)
          .where(
            and(
              inArray(
                scopedKey.lineId,
                page.items.map(({ id }) => id),
              ),
              IS_STAFF,
            ),
          )
          .orderBy(scopedKey.lineId, desc(scopedKey.position));
        return listed("staff", page, (first) =>
          showMember(first, only(newest.filter(({ lineId }) => lineId === first.id))),
        );
      },
    }),
    endpoint({
      ...ofOne,
      operationId: "rotateStaffKey",
      method: "post",
      path: "/admin/staff/{id}/rotate",
      summary: "Replace a staff member's key with one of the same name and role",
      body: Overlap,
      replies: { 201: NewStaffKey },
      touches: ({ body }) => ({ type: "staff", id: body.staff.id, result: { keyId: body.key.id } }),
      async handle({ db, params, body, now }) {
        const keys = await lockKeysOf(db, params.id);
        const { row, secret } = await rotateKey(db, only(keys), new Date(now.getTime() + body.overlapSeconds * 1000));
        return created({ staff: showMember(only(keys.slice(-1)), row), key: showKey(row), apiKey: secret });
      },
    }),
    endpoint({
      ...ofOne,
      operationId: "revokeStaff",
      method: "delete",
      path: "/admin/staff/{id}",
      summary: "End a staff member's access",
      description: "An old key that still overlaps with its successor ends too.",
      replies: { 200: z.object({ staff: StaffMember }) },
      touches: ({ body }) => ({ type: "staff", id: body.staff.id }),
      async handle({ db, params, now }) {
        const keys = await lockKeysOf(db, params.id);
        const revoked = [];
        for (const key of keys) revoked.push(await revokeKey(db, key, now));
        return ok({ staff: showMember(only(keys.slice(-1)), only(revoked)) });
      },
    }),
  ],
};
