import { z } from "@hono/zod-openapi";
import { eq } from "drizzle-orm";
import { created, endpoint, type EndpointGroup, ok, Problem } from "../core/index.ts";
import { createAccount, refuseAdminAccount } from "./accounts.ts";
import { issueKey } from "./keys.ts";
import { PLANS } from "./plans.ts";
import { PublicName } from "./public-names.ts";
import { AccountName, NewAccount, Plan, showAccount, showKey, showUsage, Usage } from "./schemas.ts";
import { account } from "./tables.ts";

export function accountRoutes(isSignupOpen: boolean): EndpointGroup {
  return {
    tag: "Accounts",
    description: "Plans, usage, accounts and their keys.",
    endpoints: [
      endpoint({
        operationId: "getPlans",
        method: "get",
        path: "/plans",
        summary: "The plans and their limits",
        access: "public",
        replies: { 200: z.object({ plans: z.object({ free: Plan, starter: Plan, pro: Plan }) }) },
        handle: () => ok({ plans: PLANS }),
      }),
      endpoint({
        operationId: "getUsage",
        method: "get",
        path: "/usage",
        summary: "What this account has used this month",
        access: "key",
        replies: { 200: Usage },
        handle: async ({ db, caller, now }) => ok(await showUsage(db, caller, now)),
      }),
      endpoint({
        operationId: "setPublicName",
        method: "put",
        path: "/account/public-name",
        summary: "Choose the name that is shown beside this account's evidence",
        description: "Null takes it away. An account without one is shown by a label, such as Account 3F9C-1A2B.",
        access: "key",
        body: z.object({ publicName: PublicName.nullable() }),
        replies: { 200: z.object({ accountId: z.string(), publicName: z.string().nullable() }) },
        problems: [409],
        async handle({ db, caller: { accountId }, body: { publicName } }) {
          refuseAdminAccount(accountId);
          await db.update(account).set({ publicName }).where(eq(account.id, accountId));
          return ok({ accountId, publicName });
        },
      }),
      endpoint({
        operationId: "signUp",
        method: "post",
        path: "/accounts",
        summary: "Open an account on the free plan",
        description: "Only with OPEN_SIGNUP=true. Its evidence moves no score until it has earned weight.",
        access: "public",
        body: z.object({ name: AccountName.default("Unnamed"), publicName: PublicName.optional() }),
        replies: { 201: NewAccount },
        problems: [403],
        handle({ db, body }) {
          if (!isSignupOpen)
            throw new Problem(403, "signup_closed", "This server takes no sign-ups. Ask its admin for a key.");
          return db.transaction(async (tx) => {
            const opened = await createAccount(tx, { ...body, plan: "free", signedUp: true });
            const { row, secret } = await issueKey(tx, opened.id);
            return created({ account: showAccount(opened), key: showKey(row), apiKey: secret });
          });
        },
      }),
    ],
  };
}
