import { z } from "@hono/zod-openapi";
import { type Address, getAddress } from "viem";
import { meetsVerdict, VERDICT_LEVELS } from "../../../sdk/src/enums.ts";
import { AgentId, endpoint, type EndpointGroup, invalidField, ok } from "../../core/index.ts";
import { judge, type Judgement, NOBODY, ReliabilityAnswer, ScoreValue, VerdictAnswer } from "../../trust/index.ts";
import type { DomainAgents } from "./by-url.ts";
import { agentsOfWallet } from "./by-wallet.ts";

const Question = z.object({
  agentId: AgentId.optional(),
  wallet: z
    .string()
    .trim()
    .regex(/^0x[0-9a-f]{40}$/i, "Expected an address: 0x and 40 hex digits")
    .transform((text) => getAddress(text.toLowerCase()))
    .optional(),
  url: z
    .url({ protocol: /^https?$/, message: "Expected an http or https URL" })
    .max(2048)
    .optional(),
});

const Answer = z.object({
  agentId: z.string().nullable().describe("Whose verdict this is. Null if a wallet or URL has no agent."),
  agents: z.array(z.string()).optional().describe("All that a wallet or URL has"),
  verdict: VerdictAnswer,
  reliability: ReliabilityAnswer,
  score: ScoreValue,
});

/** The worst, where any is below unknown, and else the best. */
function decisive(agents: Judgement[]): Judgement | undefined {
  const gradeOf = ({ verdict, reliability }: Judgement): number =>
    2 * VERDICT_LEVELS.indexOf(verdict.level) + reliability.low;
  const sorted = agents.toSorted((a, b) => gradeOf(a) - gradeOf(b));
  return sorted[0] && meetsVerdict(sorted[0].verdict.level, "unknown") ? sorted.at(-1) : sorted[0];
}

export function verdictRoutes(domains: DomainAgents, relayer: Address | undefined): EndpointGroup {
  return {
    tag: "Verdict",
    description: "Whether to deal with an agent, and why.",
    endpoints: [
      endpoint({
        operationId: "getVerdict",
        method: "get",
        path: "/verdict",
        summary: "The verdict on an agent, or on whoever is behind a wallet or URL",
        description: "Give one of `agentId`, `wallet` and `url`.",
        access: "key",
        readsChain: true,
        meter: "check",
        query: Question,
        replies: { 200: Answer },
        async handle({ db, query: { agentId, wallet, url }, now }) {
          if ([agentId, wallet, url].filter((given) => given !== undefined).length !== 1)
            throw invalidField("agentId", "Give exactly one of agentId, wallet and url");
          const found = wallet
            ? await agentsOfWallet(db, wallet, relayer, now)
            : url
              ? await domains.at(db, new URL(url), now)
              : undefined;
          const judged = found ? decisive(found) : await judge(db, agentId ?? "", now);
          const { verdict, reliability, score } = judged ?? NOBODY;
          return ok({
            agentId: judged?.agentId ?? null,
            agents: found?.map((one) => one.agentId),
            verdict,
            reliability,
            score,
          });
        },
      }),
    ],
  };
}
