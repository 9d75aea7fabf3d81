import { z } from "@hono/zod-openapi";
import { type Address, getAddress } from "viem";
import { meetsVerdict, VERDICT_LEVELS } from "../../../sdk/src/enums.ts";
import { AgentId, type Db, invalidField } from "../../core/index.ts";
import { judge, type Judgement, NOBODY, ReliabilityAnswer, ScoreValue, VerdictAnswer } from "../../trust/index.ts";
import type { DomainAgents } from "./by-url.ts";
import { agentsOfWallet } from "./by-wallet.ts";

export const Subject = z.object({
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
export type Subject = z.infer<typeof Subject>;

export const Finding = z.object({
  agentId: z.string().nullable().describe("Whose verdict this is. Null if a wallet or URL has no agent."),
  agents: z.array(z.string()).optional().describe("All that a wallet or URL has"),
  verdict: VerdictAnswer,
  reliability: ReliabilityAnswer,
  score: ScoreValue,
});

export interface Found {
  finding: z.infer<typeof Finding>;
  judged: typeof NOBODY;
}

export type LookUp = (db: Db, subject: Subject, now: Date) => Promise<Found>;

/** The worst, where any is below unknown, and else the best. */
function decisive(agents: Judgement[]): Judgement | undefined {
  const gradeOf = ({ verdict, reliability }: Judgement): number =>
    2 * VERDICT_LEVELS.indexOf(verdict.level) + reliability.low;
  const sorted = agents.toSorted((a, b) => gradeOf(a) - gradeOf(b));
  return sorted[0] && meetsVerdict(sorted[0].verdict.level, "unknown") ? sorted.at(-1) : sorted[0];
}

export function lookingUp(domains: DomainAgents, relayer: Address | undefined): LookUp {
  return async (db, { agentId, wallet, url }, now) => {
    if ([agentId, wallet, url].filter((given) => given !== undefined).length !== 1)
      throw invalidField("agentId", "Give exactly one of agentId, wallet and url");
    const found = wallet
      ? await agentsOfWallet(db, wallet, relayer, now)
      : url
        ? await domains.at(db, new URL(url), now)
        : undefined;
    const agent = found ? decisive(found) : await judge(db, agentId ?? "", now);
    const judged = agent ?? NOBODY;
    const { verdict, reliability, score } = judged;
    const agents = found?.map((one) => one.agentId);
    return { judged, finding: { agentId: agent?.agentId ?? null, agents, verdict, reliability, score } };
  };
}
