import { and, desc, eq, gte, lt, sql } from "drizzle-orm";
import { z } from "@hono/zod-openapi";
import {
  anyCase,
  type Caller,
  type Db,
  eqIfGiven,
  type Page,
  PAGE_QUERY,
  Problem,
  PublicId,
  readCursor,
  TimeInput,
  toPage,
} from "../core/index.ts";
import { SellerName } from "./fields.ts";
import { payeeKeyOf } from "./rules/payee.ts";
import { type Payment, payment, STATUSES } from "./tables.ts";

/** The place in a list that goes by a time, and by a key among equal times. */
export const timeCursor = (key: z.ZodType<string>): z.ZodType<[number, string]> =>
  z.tuple([z.int().min(0).max(Date.UTC(9999, 0)), key]);

export const PaymentQuery = z.object({
  status: anyCase(STATUSES).optional().describe("`in_review` gives those that wait for a person"),
  seller: SellerName.optional(),
  keyId: PublicId.optional().describe("As the payments show it"),
  since: TimeInput.optional().describe("Asked for at this time or later"),
  until: TimeInput.optional().describe("Asked for before this time"),
  ...PAGE_QUERY,
});

/** An account's payments are its own, and a pay key sees only those that it asked for. */
export function isFor({ accountId, payKey }: Caller, one: Payment): boolean {
  return one.accountId === accountId && (payKey === undefined || one.keyId === payKey.lineId);
}

export function noSuchPayment(id: string): Problem {
  return new Problem(404, "payment_not_found", `This key has no payment ${id}`);
}

export async function findPayment(db: Db, caller: Caller, id: string): Promise<Payment | undefined> {
  return (await db.select().from(payment).where(eq(payment.id, id))).find((one) => isFor(caller, one));
}

/** Newest first. */
export async function listPayments(
  db: Db,
  caller: Caller,
  query: z.infer<typeof PaymentQuery>,
): Promise<Page<Payment>> {
  const { status, seller, keyId, since, until, cursor, limit } = query;
  const last = readCursor(cursor, timeCursor(z.string()));
  const filters = [
    eq(payment.accountId, caller.accountId),
    eqIfGiven(payment.keyId, caller.payKey?.lineId),
    eqIfGiven(payment.keyId, keyId),
    eqIfGiven(payment.status, status),
    eqIfGiven(payment.sellerKey, seller && payeeKeyOf({ kind: "seller", name: seller })),
    since && gte(payment.askedAt, since),
    until && lt(payment.askedAt, until),
    last && sql`(asked_at, id) < (${new Date(last[0])}, ${last[1]})`,
  ];
  const rows = await db
    .select()
    .from(payment)
    .where(and(...filters))
    .orderBy(desc(payment.askedAt), desc(payment.id))
    .limit(limit + 1);
  return toPage(rows, limit, ({ askedAt, id }) => [askedAt.getTime(), id]);
}
