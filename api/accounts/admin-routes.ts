import { z } from "@hono/zod-openapi";
import { asc, eq, gt } from "drizzle-orm";
import {
  anyCase,
  created,
  endpoint,
  type EndpointGroup,
  NextCursor,
  ok,
  only,
  PAGE_QUERY,
  PublicId,
  readCursor,
  toPage,
} from "../core/index.ts";
import { createAccount, issueKey, refuseAdminAccount, requireAccount } from "./accounts.ts";
import { auditRoute } from "./audit.ts";
import { keyRoutes } from "./key-routes.ts";
import { PLAN_NAMES } from "./plans.ts";
import { PublicName } from "./public-names.ts";
import { Account, AccountName, Limits, NewAccount, showAccount, showKey, showUsage, Usage } from "./schemas.ts";
import { account } from "./tables.ts";

// A misspelt limit that was ignored would leave an account with the wrong quota, unnoticed.
const Overrides = Limits.partial().strict().describe("In place of the plan's numbers");

export const accountAdminRoutes: EndpointGroup = {
  tag: "Accounts",
  endpoints: [
    endpoint({
      operationId: "createAccount",
      method: "post",
      path: "/admin/accounts",
      summary: "Create an account with its first key",
      access: "admin",
      body: z.object({
        name: AccountName,
        publicName: PublicName.optional(),
        plan: anyCase(PLAN_NAMES),
        limits: Overrides.default({}),
        reporter: z.boolean().default(false),
      }),
      replies: { 201: NewAccount },
      audited: ({ body }) => ({ accountId: body.account.id, keyId: body.key.id }),
      async handle({ db, body: { name, publicName, plan, limits, reporter } }) {
        const row = await createAccount(db, { name, publicName, plan, limitOverrides: limits, isReporter: reporter });
        const key = await issueKey(db, row.id);
        return created({ account: showAccount(row), key: showKey(key.row), apiKey: key.secret });
      },
    }),
    endpoint({
      operationId: "listAccounts",
      method: "get",
      path: "/admin/accounts",
      summary: "All accounts, oldest first",
      access: "admin",
      query: z.object(PAGE_QUERY),
      replies: { 200: z.object({ accounts: z.array(Account), nextCursor: NextCursor }) },
      async handle({ db, query: { cursor, limit } }) {
        const rows = await db
          .select()
          .from(account)
          .where(gt(account.position, readCursor(cursor, z.int()) ?? 0))
          .orderBy(asc(account.position))
          .limit(limit + 1);
        const { items, nextCursor } = toPage(rows, limit, ({ position }) => position);
        return ok({ accounts: items.map(showAccount), nextCursor });
      },
    }),
    endpoint({
      operationId: "getAccount",
      method: "get",
      path: "/admin/accounts/{id}",
      summary: "An account with its usage",
      access: "admin",
      params: z.object({ id: PublicId }),
      replies: { 200: z.object({ account: Account, usage: Usage }) },
      problems: [404],
      async handle({ db, params, now }) {
        const shown = showAccount(await requireAccount(db, params.id));
        return ok({ account: shown, usage: await showUsage(db, { ...shown, accountId: shown.id }, now) });
      },
    }),
    endpoint({
      operationId: "updateAccount",
      method: "patch",
      path: "/admin/accounts/{id}",
      summary: "Change an account's names, plan or limits, or make it a reporter",
      description: "`limits` replaces all earlier overrides.",
      access: "admin",
      params: z.object({ id: PublicId }),
      body: z
        .object({
          name: AccountName,
          publicName: PublicName.nullable(),
          plan: anyCase(PLAN_NAMES),
          limits: Overrides,
          reporter: z.boolean(),
        })
        .partial()
        .refine(
          (changes) => Object.keys(changes).length > 0,
          "Give at least one of name, publicName, plan, limits and reporter",
        ),
      replies: { 200: z.object({ account: Account }) },
      problems: [404],
      async handle({ db, params, body: { name, publicName, plan, limits, reporter } }) {
        refuseAdminAccount((await requireAccount(db, params.id)).id);
        const rows = await db
          .update(account)
          .set({ name, publicName, plan, limitOverrides: limits, isReporter: reporter })
          .where(eq(account.id, params.id))
          .returning();
        return ok({ account: showAccount(only(rows)) });
      },
    }),
    ...keyRoutes,
    auditRoute,
  ],
};
