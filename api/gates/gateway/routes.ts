import { z } from "@hono/zod-openapi";
import { AUTONOMY_LEVELS, VERDICT_LEVELS } from "../../../sdk/src/enums.ts";
import { AgentId, AgentIdPath, type Announce, endpoint, type EndpointGroup, keyOf, ok } from "../../core/index.ts";
import { judge, VerdictAnswer } from "../../trust/index.ts";
import { compositeOf, IDENTITY_PARTS, thresholdOf, TIER_NAMES } from "./composite.ts";
import { decide, NO_POLICY } from "./decision.ts";
import { factsOf } from "./facts.ts";
import { Action, Share, Tier, Weights } from "./fields.ts";
import type { Notary } from "./notary.ts";
import { policyRoutes } from "./policy-routes.ts";
import { receiptRoutes } from "./receipt-routes.ts";
import { settingsRoutes } from "./settings-routes.ts";
import { Stats, statsOf } from "./stats.ts";

const Authorization = z
  .object({
    allowed: z.boolean(),
    agentId: z.string(),
    action: z.string(),
    currentTier: Tier,
    requiredTier: Tier,
    currentScore: Share,
    requiredScore: Share.describe("The policy's own, or else where the required tier starts"),
    requiredAutonomy: z.enum(AUTONOMY_LEVELS).nullable(),
    minVerdict: z.enum(VERDICT_LEVELS).nullable(),
    verdict: VerdictAnswer,
    policy: z.string().nullable().describe("The name of the one that applied"),
    reason: z.string(),
  })
  .openapi("Decision");

const Trust = z
  .object({
    agentId: z.string(),
    verdict: VerdictAnswer,
    identityScore: Share,
    configScore: Share,
    behaviorScore: Share,
    compositeScore: Share,
    tier: Tier,
    tierName: z.string(),
    weights: Weights,
    factors: z.object({
      missingIdentity: z.array(z.string()),
      configChanges: z.int().describe("In the last 30 days, up to 5"),
      receipts: z.int(),
      earned: z.number(),
      ceiling: Share,
    }),
  })
  .openapi("GatewayTrust");

export function gatewayRoutes(notary: Notary, announce: Announce): EndpointGroup {
  return {
    tag: "Gateway",
    description: "Permissions that agents earn in one account's system. No other account can read or change any of it.",
    endpoints: [
      endpoint({
        operationId: "authorize",
        method: "post",
        path: "/authorize",
        summary: "Whether an agent may do something in this account's system",
        description: "A refusal is a 200 too, with `allowed` false.",
        access: "key",
        readsChain: true,
        meter: "check",
        body: z.object({ agentId: AgentId, action: Action }),
        replies: { 200: Authorization },
        async handle({ db, caller: { accountId }, body: { agentId, action }, now }) {
          const [facts, { verdict, barred, record, stale }] = await Promise.all([
            factsOf(db, { accountId, agentKey: keyOf(agentId), action }),
            judge(db, agentId, now),
          ]);
          const { tier, compositeScore } = compositeOf(facts.conduct, facts, facts.settings, now);
          const { allowed, reason } = decide(
            { tier, compositeScore, verdict, barred, autonomyLevel: record?.autonomyLevel ?? null },
            facts.policy,
          );
          const { requiredTier, requiredScore, requiredAutonomy, minVerdict } = facts.policy ?? NO_POLICY;
          return ok({
            allowed,
            agentId,
            action,
            currentTier: tier,
            requiredTier,
            currentScore: compositeScore,
            requiredScore: requiredScore ?? thresholdOf(facts.settings, requiredTier),
            requiredAutonomy,
            minVerdict,
            verdict,
            policy: facts.policy?.action ?? null,
            reason,
            stale,
          });
        },
      }),
      endpoint({
        operationId: "getGatewayTrust",
        method: "get",
        path: "/agents/{id}/trust",
        summary: "An agent's composite and tier with this account",
        access: "key",
        readsChain: true,
        params: AgentIdPath,
        replies: { 200: Trust },
        async handle({ db, caller: { accountId }, params: { id: agentId }, now }) {
          const [facts, { verdict, stale }] = await Promise.all([
            factsOf(db, { accountId, agentKey: keyOf(agentId) }),
            judge(db, agentId, now),
          ]);
          const { ceiling, configChanges, ...trust } = compositeOf(facts.conduct, facts, facts.settings, now);
          const missingIdentity = IDENTITY_PARTS.filter((part) => !facts.identity.includes(part));
          const factors = {
            missingIdentity,
            configChanges,
            receipts: facts.conduct.receipts,
            earned: facts.conduct.earned,
            ceiling,
          };
          return ok({
            agentId,
            verdict,
            ...trust,
            tierName: TIER_NAMES[trust.tier] ?? "",
            weights: facts.settings.weights,
            factors,
            stale,
          });
        },
      }),
      ...receiptRoutes(notary, announce),
      ...policyRoutes,
      ...settingsRoutes,
      endpoint({
        operationId: "getStats",
        method: "get",
        path: "/stats",
        summary: "This account's agents and receipts in figures",
        access: "key",
        replies: { 200: Stats },
        handle: async ({ db, caller, now }) => ok(await statsOf(db, caller.accountId, announce, now)),
      }),
    ],
  };
}
