import { z } from "@hono/zod-openapi";
import { asc, eq, gt } from "drizzle-orm";
import {
  anyCase,
  created,
  type Db,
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
import { createAccount, refuseAdminAccount, requireAccount } from "./accounts.ts";
import { keyRoutes } from "./key-routes.ts";
import { issueKey } from "./keys.ts";
import { PLAN_NAMES } from "./plans.ts";
import { PublicName } from "./public-names.ts";
import { Account, AccountName, Limits, NewAccount, showAccount, showKey, showUsage, Usage } from "./schemas.ts";
import { account, type AccountRow } from "./tables.ts";
import { type AccountWeights, WORD_INPUT } from "./word.ts";

// A misspelt limit that was ignored would leave an account with the wrong quota, unnoticed.
const Overrides = Limits.partial().strict().describe("In place of the plan's numbers");

export function accountAdminRoutes(weights: AccountWeights): EndpointGroup {
  async function show(db: Db, rows: AccountRow[]): Promise<z.infer<typeof Account>[]> {
    const known = await weights.of(
      db,
      rows.map(({ id }) => id),
    );
    return rows.map((row) => showAccount(row, known.get(row.id)));
  }
  return {
    tag: "Accounts",
    endpoints: [
      endpoint({
        operationId: "createAccount",
        method: "post",
        path: "/admin/accounts",
        summary: "Create an account with its first key",
        description: "Unless `weight` says otherwise it is an anchor, whose word counts in full.",
        access: "admin",
        body: z.object({
          name: AccountName,
          publicName: PublicName.optional(),
          plan: anyCase(PLAN_NAMES),
          limits: Overrides.default({}),
          reporter: z.boolean().default(false),
          ...WORD_INPUT,
        }),
        replies: { 201: NewAccount },
        touches: ({
          body: {
            account: { id },
            key,
          },
        }) => ({ type: "account", id, result: { accountId: id, keyId: key.id } }),
        async handle({ db, body: { limits, reporter, weight, impartial, ...named }, now }) {
          const row = await createAccount(db, {
            ...named,
            limitOverrides: limits,
            isReporter: reporter,
            isImpartial: impartial,
          });
          await weights.change(db, row.id, { weight }, now);
          const key = await issueKey(db, row.id);
          return created({ account: only(await show(db, [row])), key: showKey(key.row), apiKey: key.secret });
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
          return ok({ accounts: await show(db, items), nextCursor });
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
          const shown = only(await show(db, [await requireAccount(db, params.id)]));
          return ok({ account: shown, usage: await showUsage(db, { ...shown, accountId: shown.id }, now) });
        },
      }),
      endpoint({
        operationId: "updateAccount",
        method: "patch",
        path: "/admin/accounts/{id}",
        summary: "Change an account's names, plan, limits or weight, or make it a reporter or impartial",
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
            ...WORD_INPUT,
          })
          .partial()
          .refine(
            (changes) => Object.keys(changes).length > 0,
            "Give at least one of name, publicName, plan, limits, reporter, weight and impartial",
          ),
        replies: { 200: z.object({ account: Account }) },
        problems: [404],
        touches: ({ body }) => ({ type: "account", id: body.account.id }),
        async handle({ db, params, body: { limits, reporter, weight, impartial, ...named }, now }) {
          const { id } = await requireAccount(db, params.id);
          refuseAdminAccount(id);
          const rows = await db
            .update(account)
            // With the id, there is something to set even if only the weight is given.
            .set({ id, ...named, limitOverrides: limits, isReporter: reporter, isImpartial: impartial })
            .where(eq(account.id, id))
            .returning();
          await weights.change(db, id, { weight, impartial }, now);
          return ok({ account: only(await show(db, rows)) });
        },
        async afterCommit(reply, { body }) {
          if (body.weight !== undefined || body.impartial !== undefined) await weights.applyChanges();
          return reply;
        },
      }),
      ...keyRoutes,
    ],
  };
}
