import { z } from "@hono/zod-openapi";
import { eq } from "drizzle-orm";
import { only } from "../core/database.ts";
import { created, endpoint, type EndpointGroup, ok } from "../core/endpoint.ts";
import { anyCase, PublicId, Time } from "../core/fields.ts";
import { createAccount, issueKey, requireAccount } from "./accounts.ts";
import { PLAN_NAMES } from "./plans.ts";
import { account, type AccountRow } from "./tables.ts";

const Account = z
  .object({ id: z.string(), name: z.string(), plan: z.enum(PLAN_NAMES), reporter: z.boolean(), createdAt: Time })
  .openapi("Account");

function showAccount(row: AccountRow): z.input<typeof Account> {
  return {
    id: row.id,
    name: row.name,
    plan: row.plan,
    reporter: row.isReporter,
    createdAt: row.createdAt.toISOString(),
  };
}

export const accountAdminRoutes: EndpointGroup = {
  tag: "Accounts",
  description: "Accounts and their keys.",
  endpoints: [
    endpoint({
      operationId: "createAccount",
      method: "post",
      path: "/admin/accounts",
      summary: "Create an account with its first key",
      access: "admin",
      body: z.object({
        name: z.string().trim().min(1).max(200),
        plan: anyCase(PLAN_NAMES),
        reporter: z.boolean().default(false),
      }),
      replies: { 201: z.object({ account: Account, keyId: z.string(), apiKey: z.string() }) },
      handle: ({ db, body: { name, plan, reporter } }) =>
        db.transaction(async (tx) => {
          const row = await createAccount(tx, { name, plan, isReporter: reporter });
          const { keyId, secret } = await issueKey(tx, row.id);
          return created({ account: showAccount(row), keyId, apiKey: secret });
        }),
    }),
    endpoint({
      operationId: "updateAccount",
      method: "patch",
      path: "/admin/accounts/{id}",
      summary: "Make an account a reporter, or end that",
      access: "admin",
      params: z.object({ id: PublicId }),
      body: z.object({ reporter: z.boolean() }),
      replies: { 200: z.object({ account: Account }) },
      problems: [404],
      async handle({ db, params, body }) {
        await requireAccount(db, params.id);
        const rows = await db
          .update(account)
          .set({ isReporter: body.reporter })
          .where(eq(account.id, params.id))
          .returning();
        return ok({ account: showAccount(only(rows)) });
      },
    }),
  ],
};
