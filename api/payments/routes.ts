import { z } from "@hono/zod-openapi";
import {
  anyCase,
  type Endpoint,
  endpoint,
  exported,
  HOUR_MS,
  jsonOr,
  listed,
  NextCursor,
  ok,
  Problem,
  PublicId,
} from "../core/index.ts";
import type { Bookkeeper } from "./bookkeeper.ts";
import { ShownPayment, showPayment } from "./present.ts";
import { findPayment, listPayments, noSuchPayment, PaymentQuery } from "./read.ts";

const APPROVAL_MS = HOUR_MS;
const CSV_PAGE_SIZE = 1000;

const ofOne = {
  access: "key",
  params: z.object({ id: PublicId }),
  replies: { 200: z.object({ payment: ShownPayment }) },
} as const;

export function readRoutes(bookkeeper: Bookkeeper): Endpoint[] {
  return [
    endpoint({
      operationId: "listPayments",
      method: "get",
      path: "/payments",
      summary: "This account's payments, newest first",
      description:
        "With `format=csv`, or an Accept header that asks for CSV, it streams all that match. A pay key gets only its own.",
      access: "key",
      isForPayKeys: true,
      query: PaymentQuery.extend({ format: anyCase(["json", "csv"]).optional() }),
      replies: { 200: jsonOr(z.object({ payments: z.array(ShownPayment), nextCursor: NextCursor }), "text/csv") },
      async handle({ db, caller, query: { format, ...query }, request, now }) {
        await bookkeeper.catchUp(db, caller.accountId, now);
        if (!(format ? format === "csv" : request.headers.get("accept")?.includes("text/csv")))
          return listed("payments", await listPayments(db, caller, query), showPayment);

        async function* pages(cursor = query.cursor): AsyncGenerator<Record<keyof ShownPayment, unknown>[], void> {
          do {
            const page = await listPayments(db, caller, { ...query, cursor, limit: CSV_PAGE_SIZE });
            yield page.items.map(showPayment).map((one) => ({
              ...one,
              charged: one.charged === null ? null : String(one.charged),
              reasons: one.reasons.map(({ code }) => code).join(" "),
            }));
            cursor = page.nextCursor ?? undefined;
          } while (cursor);
        }
        const headers = { "content-disposition": 'attachment; filename="payments.csv"' };
        return { ...ok(await exported(pages(), "csv", ShownPayment.keyof().options)), headers };
      },
    }),
    endpoint({
      ...ofOne,
      operationId: "getPayment",
      method: "get",
      path: "/payments/{id}",
      summary: "One payment. It uses no quota.",
      isForPayKeys: true,
      followsCheck: true,
      problems: [404],
      async handle({ db, caller, params: { id }, now }) {
        await bookkeeper.catchUp(db, caller.accountId, now);
        const found = await findPayment(db, caller, id);
        if (!found) throw noSuchPayment(id);
        return ok({ payment: showPayment(found) });
      },
    }),
  ];
}

export function reviewRoutes(bookkeeper: Bookkeeper): Endpoint[] {
  const route = (verb: "approve" | "deny", summary: string, description: string): Endpoint =>
    endpoint({
      ...ofOne,
      ...{ operationId: `${verb}Payment`, path: `/payments/{id}/${verb}`, summary, description },
      method: "post",
      problems: [404],
      handle: ({ db, caller: { accountId }, params: { id }, now }) =>
        bookkeeper.change(db, accountId, now, { paymentIds: [id] }, (books) => {
          const [item, { seenAt }] = [books.payment(accountId, id), books.buyer(accountId)];
          if (!item) throw noSuchPayment(id);
          if (verb === "approve" ? item.status !== "in_review" : item.expiresAt === null)
            throw new Problem(
              409,
              "payment_not_in_review",
              `${id} is ${item.linkedId && item.status === "approved" ? "approved and used" : item.status}, and does not wait for a review.`,
            );
          const decided =
            verb === "approve"
              ? ({ status: "approved", expiresAt: new Date(seenAt.getTime() + APPROVAL_MS) } as const)
              : ({ status: "denied", expiresAt: null, endedAt: seenAt } as const);
          return ok({ payment: showPayment(books.record({ ...item, ...decided })) });
        }),
    });
  return [
    route(
      "approve",
      "Approve a payment that waits for review",
      "For an hour, the key that asked can then make one payment of up to that amount to that seller and wallet. It lifts no block.",
    ),
    route("deny", "Deny a payment that waits for review", "It also takes back an approval that has not been used."),
  ];
}
