import { z } from "@hono/zod-openapi";
import { and, asc, eq, gt, ne, type SQL } from "drizzle-orm";
import { AUTONOMY_LEVELS, VERDICT_LEVELS } from "../../../sdk/src/enums.ts";
import {
  anyCase,
  type Caller,
  type Endpoint,
  endpoint,
  lockUntilCommit,
  NextCursor,
  ok,
  PAGE_QUERY,
  Problem,
  readCursor,
  toPage,
} from "../../core/index.ts";
import { MinVerdict } from "../../trust/index.ts";
import { ActionPattern, Share, Tier } from "./fields.ts";
import { STARTER_POLICIES } from "./starter.ts";
import { policy } from "./tables.ts";

const MAX_POLICIES = 500;

const Policy = z
  .object({
    action: z.string(),
    requiredTier: Tier,
    requiredScore: Share.nullable(),
    requiredAutonomy: z.enum(AUTONOMY_LEVELS).nullable(),
    minVerdict: z.enum(VERDICT_LEVELS).nullable(),
  })
  .openapi("Policy");

const shown = {
  action: policy.action,
  requiredTier: policy.requiredTier,
  requiredScore: policy.requiredScore,
  requiredAutonomy: policy.requiredAutonomy,
  minVerdict: policy.minVerdict,
};
const ofOne = { path: "/policies/{action}", access: "key" as const, params: z.object({ action: ActionPattern }) };
const named = (caller: Caller, action: string): SQL | undefined =>
  and(eq(policy.accountId, caller.accountId), eq(policy.action, action));
const notFound = (action: string): Problem =>
  new Problem(404, "policy_not_found", `This account has no policy named ${action}`);

const tooMany = (): Problem =>
  new Problem(
    409,
    "too_many_policies",
    `An account has at most ${MAX_POLICIES} policies. Join some under a name that ends in a star.`,
  );

export const policyRoutes: Endpoint[] = [
  endpoint({
    operationId: "addStarterPolicies",
    method: "post",
    path: "/policies/starter",
    summary: "Add a first set of policies: reads for tier 0, basic actions for 1, most for 2, and all for 3",
    description: "A policy that the account already has under one of their names stays as it is.",
    access: "key",
    replies: { 200: z.object({ policies: z.array(Policy).describe("Those that were added") }) },
    handle: ({ db, caller: { accountId } }) =>
      db.transaction(async (tx) => {
        await lockUntilCommit(tx, `policies of ${accountId}`);
        const rows = STARTER_POLICIES.map((one) => ({ ...one, accountId }));
        const policies = await tx.insert(policy).values(rows).onConflictDoNothing().returning(shown);
        if ((await tx.$count(policy, eq(policy.accountId, accountId))) > MAX_POLICIES) throw tooMany();
        return ok({ policies });
      }),
  }),
  endpoint({
    ...ofOne,
    operationId: "setPolicy",
    method: "put",
    summary: "Say what an action needs",
    description: `A name may end or start with a star. An exact name wins, then the longest start, then the longest end, and last a lone star. At most ${MAX_POLICIES} an account.`,
    body: z.object({
      requiredTier: Tier,
      requiredScore: Share.nullable().default(null).describe("Of the composite"),
      requiredAutonomy: anyCase(AUTONOMY_LEVELS).nullable().default(null).describe("Needs a record on chain"),
      minVerdict: MinVerdict.nullable().default(null),
    }),
    replies: { 200: z.object({ policy: Policy }) },
    handle: ({ db, caller: { accountId }, params: { action }, body }) =>
      db.transaction(async (tx) => {
        await lockUntilCommit(tx, `policies of ${accountId}`);
        if ((await tx.$count(policy, and(eq(policy.accountId, accountId), ne(policy.action, action)))) >= MAX_POLICIES)
          throw tooMany();
        await tx
          .insert(policy)
          .values({ accountId, action, ...body })
          .onConflictDoUpdate({ target: [policy.accountId, policy.action], set: body });
        return ok({ policy: { action, ...body } });
      }),
  }),
  endpoint({
    ...ofOne,
    operationId: "getPolicy",
    method: "get",
    summary: "The policy of exactly that name",
    replies: { 200: z.object({ policy: Policy }) },
    problems: [404],
    async handle({ db, caller, params }) {
      const [found] = await db.select(shown).from(policy).where(named(caller, params.action));
      if (!found) throw notFound(params.action);
      return ok({ policy: found });
    },
  }),
  endpoint({
    ...ofOne,
    operationId: "deletePolicy",
    method: "delete",
    summary: "Delete a policy",
    replies: { 200: z.object({ deleted: z.boolean() }) },
    problems: [404],
    async handle({ db, caller, params }) {
      if ((await db.delete(policy).where(named(caller, params.action))).rowCount === 0) throw notFound(params.action);
      return ok({ deleted: true });
    },
  }),
  endpoint({
    operationId: "listPolicies",
    method: "get",
    path: "/policies",
    summary: "This account's policies, by name",
    access: "key",
    query: z.object(PAGE_QUERY),
    replies: { 200: z.object({ policies: z.array(Policy), nextCursor: NextCursor }) },
    async handle({ db, caller, query: { cursor, limit } }) {
      const after = readCursor(cursor, ActionPattern) ?? "";
      const rows = await db
        .select(shown)
        .from(policy)
        .where(and(eq(policy.accountId, caller.accountId), gt(policy.action, after)))
        .orderBy(asc(policy.action))
        .limit(limit + 1);
      const { items, nextCursor } = toPage(rows, limit, ({ action }) => action);
      return ok({ policies: items, nextCursor });
    },
  }),
];
