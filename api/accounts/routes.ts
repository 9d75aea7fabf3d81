import { z } from "@hono/zod-openapi";
import { created, endpoint, type EndpointGroup, ok, Problem } from "../core/index.ts";
import { createAccount, issueKey } from "./accounts.ts";
import { PLANS } from "./plans.ts";
import { AccountName, NewAccount, Plan, showAccount, showKey, showUsage, Usage } from "./schemas.ts";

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
        operationId: "signUp",
        method: "post",
        path: "/accounts",
        summary: "Open an account on the free plan",
        description: "Only with OPEN_SIGNUP=true. Its evidence moves no score until it has earned weight.",
        access: "public",
        body: z.object({ name: AccountName.default("Unnamed") }),
        replies: { 201: NewAccount },
        problems: [403],
        handle({ db, body }) {
          if (!isSignupOpen)
            throw new Problem(403, "signup_closed", "This server takes no sign-ups. Ask its admin for a key.");
          return db.transaction(async (tx) => {
            const account = await createAccount(tx, { name: body.name, plan: "free", signedUp: true });
            const { row, secret } = await issueKey(tx, account.id);
            return created({ account: showAccount(account), key: showKey(row), apiKey: secret });
          });
        },
      }),
    ],
  };
}
