import { z } from "@hono/zod-openapi";
import { isDid } from "../../../sdk/src/agent-id.ts";
import type { VerdictLevel } from "../../../sdk/src/enums.ts";
import { holderKeyOf } from "../../agents/index.ts";
import { staleChainOf } from "../../chain/index.ts";
import { AgentId, type Call, type Db, dollarsOf, endpoint, type EndpointGroup, ok, only } from "../../core/index.ts";
import { type Preview, textOfReason } from "../../payments/index.ts";
import {
  DOUBTS,
  Finding,
  type Found,
  type LookUp,
  MinVerdict,
  Score,
  ScoreValue,
  Subject,
  VerdictAnswer,
} from "../../trust/index.ts";
import { decide, DECISIONS, type Payment, THRESHOLDS } from "./policy.ts";

const Flag = z.boolean().default(false);

const PAYMENT = {
  amountUsd: z.number().min(0).default(0),
  newPayee: Flag,
  firstTimeCounterparty: Flag,
  highPrivilegeAction: Flag,
  exposesApiKeys: Flag,
  minVerdict: MinVerdict.optional(),
};

const Ruling = z.object({
  decision: z.enum(DECISIONS),
  reason: z.string(),
  limitUsd: z
    .number()
    .describe(
      "The most that POST /v1/payments would let this account pay it now. It decides here only with `applyToPreflight`.",
    ),
  policy: z.object({
    adjustedScore: ScoreValue,
    riskPenalty: z.int(),
    thresholds: z.object({ blockBelow: z.int(), reviewBelow: z.int() }),
  }),
});

/** What a stale index may be hiding. With no id, it is about a wallet or URL. */
async function doubtAbout(db: Db, agentId: string | undefined): Promise<string | undefined> {
  if (agentId === undefined) return "what was read of the chains is stale, so an agent or a bar may be missing";
  // A wallet's address shares the bars of that wallet's DIDs.
  if (isDid(agentId) || holderKeyOf(agentId) !== null)
    return "the index of the chain is stale, so the agent may have been barred since";
  return doubtAboutTokens(db, [agentId]);
}

async function doubtAboutTokens(db: Db, agentIds: string[]): Promise<string | undefined> {
  const chain = await staleChainOf(db, agentIds);
  return chain && `what was read of ${chain.name} is stale, so feedback or a change of owner may be missing`;
}

type Asked = Call<"key", unknown, unknown, Subject & Payment & { minVerdict?: VerdictLevel }>;

export function preflightRoutes(lookUp: LookUp, preview: Preview): EndpointGroup {
  async function ruleOn(call: Asked): Promise<[z.infer<typeof Ruling> & { stale: boolean }, Found]> {
    const { db, body, stale } = call;
    const finding = lookUp(call, body);
    const [found, asPayment] = await Promise.all([finding, preview(call, body, finding)]);
    // A wallet or URL may have led to an agent of a chain that is still being read.
    const foundIds = found.agents.map(({ agentId }) => agentId);
    const doubt = found.doubt
      ? DOUBTS[found.doubt]
      : stale
        ? await doubtAbout(db, body.agentId)
        : await doubtAboutTokens(db, foundIds);
    const { decision, reason, ...policy } = decide(found.judged, body, body.minVerdict, doubt);
    const isStricter = asPayment.applies && DECISIONS.indexOf(asPayment.decision) > DECISIONS.indexOf(decision);
    const ruling = isStricter
      ? { decision: asPayment.decision, reason: textOfReason(only(asPayment.reasons)) }
      : { decision, reason };
    const limitUsd = dollarsOf(asPayment.limit);
    return [
      { ...ruling, limitUsd, policy: { ...policy, thresholds: THRESHOLDS }, stale: found.doubt !== undefined },
      found,
    ];
  }

  const check = { method: "post", access: "key", readsChain: true, meter: "check" } as const;
  return {
    tag: "Verdict",
    endpoints: [
      endpoint({
        ...check,
        operationId: "checkPayment",
        path: "/preflight",
        summary: "Whether to go ahead with a payment: allow, review or block",
        description: "Give one of `agentId`, `wallet` and `url`.",
        body: Subject.extend(PAYMENT),
        replies: { 200: z.object({ ...Ruling.shape, ...Finding.shape }) },
        async handle(call) {
          const [ruling, { finding }] = await ruleOn(call);
          return ok({ ...ruling, ...finding });
        },
      }),
      endpoint({
        ...check,
        operationId: "preflightPayment",
        path: "/integrations/clawcredit/preflight",
        summary: "The same decision by id, in the form that ClawCredit reads",
        body: z.object({ agentId: AgentId, ...PAYMENT }),
        replies: {
          200: z.object({
            integration: z.literal("clawcredit"),
            ...Ruling.shape,
            verdict: VerdictAnswer,
            trust: Score.pick({ agentId: true, score: true, level: true, explanation: true }),
          }),
        },
        async handle(call) {
          const [ruling, { agents, finding }] = await ruleOn(call);
          const { agentId, verdict, score, level, explanation } = only(
            agents.filter((one) => one.agentId === finding.agentId),
          );
          return ok({
            integration: "clawcredit" as const,
            ...ruling,
            verdict,
            trust: { agentId, score, level, explanation },
          });
        },
      }),
    ],
  };
}
