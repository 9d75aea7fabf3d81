import { z } from "@hono/zod-openapi";
import { isDid } from "../../../sdk/src/agent-id.ts";
import { holderKeyOf } from "../../agents/index.ts";
import { chainOfToken } from "../../chain/index.ts";
import { AgentId, type Db, endpoint, type EndpointGroup, ok } from "../../core/index.ts";
import { judge, MinVerdict, Score, ScoreValue, VerdictAnswer } from "../../trust/index.ts";
import { decide, DECISIONS, THRESHOLDS } from "./policy.ts";

const Flag = z.boolean().default(false);

/** What a stale index may be hiding about an agent. */
async function doubtAbout(db: Db, agentId: string): Promise<string | undefined> {
  // A wallet's address shares the bars of that wallet's DIDs.
  if (isDid(agentId) || holderKeyOf(agentId) !== null)
    return "the index of the chain is stale, so the agent may have been barred since";
  const chain = await chainOfToken(db, agentId);
  return chain && `what was read of ${chain.name} is stale, so feedback or a change of owner may be missing`;
}

export const preflightRoutes: EndpointGroup = {
  tag: "Scores",
  endpoints: [
    endpoint({
      operationId: "preflightPayment",
      method: "post",
      path: "/integrations/clawcredit/preflight",
      summary: "Whether to let an agent make a payment",
      access: "key",
      readsChain: true,
      meter: "check",
      body: z.object({
        agentId: AgentId,
        amountUsd: z.number().min(0).default(0),
        newPayee: Flag,
        firstTimeCounterparty: Flag,
        highPrivilegeAction: Flag,
        exposesApiKeys: Flag,
        minVerdict: MinVerdict.optional(),
      }),
      replies: {
        200: z.object({
          integration: z.literal("clawcredit"),
          decision: z.enum(DECISIONS),
          reason: z.string(),
          verdict: VerdictAnswer,
          trust: Score.pick({ agentId: true, score: true, level: true, explanation: true }),
          policy: z.object({
            adjustedScore: ScoreValue,
            riskPenalty: z.int(),
            thresholds: z.object({ blockBelow: z.int(), reviewBelow: z.int() }),
          }),
        }),
      },
      async handle({ db, body: { agentId, minVerdict, ...payment }, now, stale }) {
        const agent = await judge(db, agentId, now);
        const doubt = stale ? await doubtAbout(db, agentId) : undefined;
        const { decision, reason, ...policy } = decide(agent, payment, minVerdict, doubt);
        const trust = { agentId, score: agent.score, level: agent.level, explanation: agent.explanation };
        return ok({
          integration: "clawcredit" as const,
          decision,
          reason,
          verdict: agent.verdict,
          trust,
          policy: { ...policy, thresholds: THRESHOLDS },
        });
      },
    }),
  ],
};
