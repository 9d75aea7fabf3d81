import { z } from "@hono/zod-openapi";
import { type Address, getAddress } from "viem";
import { meetsVerdict, VERDICT_LEVELS } from "../../../sdk/src/enums.ts";
import { requireCheckLeft } from "../../accounts/index.ts";
import { holderKeyOf, originOf } from "../../agents/index.ts";
import { AgentId, type Call, type Db, EVM_ADDRESS, invalidField, walletNamed } from "../../core/index.ts";
import { ScoreValue } from "../scores/schemas.ts";
import { hasRecord, judge, type Judgement, NOBODY } from "../verdict/judge.ts";
import { ReliabilityAnswer, VerdictAnswer } from "../verdict/schemas.ts";
import { tokenNamedBy } from "../verdict/token-names.ts";
import { agentsOfDomain, type TokensServing } from "./by-url.ts";
import { agentsOfWallet } from "./by-wallet.ts";
import type { Asking, DomainFiles } from "./domain-files.ts";

const NO_WALLET = "Expected an address: 0x and 40 hex digits, a Solana address, or a CAIP-10 name or its did:pkh";

/** An EVM address with its checksum, or another network's did:pkh. */
function walletIn(text: string): string | undefined {
  const name = walletNamed(text);
  return name && EVM_ADDRESS.test(name) ? getAddress(name) : name;
}

export const Subject = z.object({
  agentId: AgentId.optional(),
  wallet: z
    .union(
      [
        z
          .string()
          .trim()
          .regex(/^0x[0-9a-f]{40}$/i),
        z.string().trim().max(200),
      ],
      NO_WALLET,
    )
    .transform((text, context) => {
      const wallet = walletIn(text);
      if (wallet === undefined) context.addIssue({ code: "custom", message: NO_WALLET });
      return wallet ?? z.NEVER;
    })
    .optional()
    .describe("An EVM or Solana address, or a wallet's CAIP-10 name or did:pkh")
    .openapi({ example: "0x70997970C51812dc3A010C7d01b50e0d17dc79C8" }),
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

/** Each completes "…, but". */
export const DOUBTS = {
  uncounted: "the agent's evidence has yet to be counted after an upgrade",
  domain_unreadable: "the domain's files cannot be read, so its agents are the last that were known",
};

export interface Found {
  finding: z.infer<typeof Finding>;
  judged: typeof NOBODY;
  /** All that were judged. */
  agents: Judgement[];
  /** Why the answer may be out of date, whatever the state of the index. */
  doubt: keyof typeof DOUBTS | undefined;
}

export type LookUp = (
  call: Pick<Call<"key">, "db" | "now"> & Partial<Pick<Call<"key">, "caller">>,
  subject: Subject,
  how?: Partial<Asking>,
) => Promise<Found>;

const gradeOf = ({ verdict, reliability }: Judgement): number =>
  2 * VERDICT_LEVELS.indexOf(verdict.level) + reliability.low;

/** The worst, where any is below unknown, and else the best. */
function decisive(agents: Judgement[]): Judgement | undefined {
  const sorted = agents.toSorted((a, b) => gradeOf(a) - gradeOf(b));
  return sorted[0] && meetsVerdict(sorted[0].verdict.level, "unknown") ? sorted.at(-1) : sorted[0];
}

/** A CAIP name is no agent's own, so it stands for its wallet or token as well as for what is stored under it. */
async function agentsOfId(db: Db, id: string, relayer: Address | undefined, now: Date): Promise<Judgement[]> {
  const wallet = /^(eip155|solana):/.test(id) && holderKeyOf(id) !== null ? walletIn(id) : undefined;
  const [own, token] = await Promise.all([judge(db, id, now), tokenNamedBy(db, id)]);
  if (token) {
    // Anyone can claim such a name and gather praise under it, which must not speak for the token.
    const meant = await judge(db, token, now);
    return meetsVerdict(own.verdict.level, "unknown") ? [meant] : [meant, own];
  }
  const others = wallet ? (await agentsOfWallet(db, wallet, relayer, now)).filter(({ agentId }) => agentId !== id) : [];
  return others.length > 0 && !hasRecord(own) ? others : [...others, own];
}

export function lookingUp(domains: DomainFiles, tokensServing: TokensServing, relayer: Address | undefined): LookUp {
  return async ({ db, caller, now }, { agentId, wallet, url }, how) => {
    if ([agentId, wallet, url].filter((given) => given !== undefined).length !== 1)
      throw invalidField("agentId", "Give exactly one of agentId, wallet and url");
    const address = url === undefined ? undefined : new URL(url);
    const files = address
      ? await domains.at(originOf(address), now, {
          beforeFetch: async () => caller && requireCheckLeft(db, caller, now),
          ...how,
        })
      : [];
    const found = wallet
      ? await agentsOfWallet(db, wallet, relayer, now)
      : address
        ? await agentsOfDomain(db, address, files, tokensServing, now)
        : await agentsOfId(db, agentId ?? "", relayer, now);
    const agent = decisive(found);
    const judged = agent ?? NOBODY;
    const { verdict, reliability, score } = judged;
    const isUnreadable = files.some((file) => file.isUnreadable && file.named.length > 0);
    const doubt = found.some(({ stale }) => stale) ? "uncounted" : isUnreadable ? "domain_unreadable" : undefined;
    const agents = agentId === undefined || found.length > 1 ? found.map((one) => one.agentId) : undefined;
    return {
      judged,
      agents: found,
      doubt,
      finding: { agentId: agent?.agentId ?? null, agents, verdict, reliability, score },
    };
  };
}
