import { z } from "@hono/zod-openapi";
import { eq, sql } from "drizzle-orm";
import { erc8004AgentId } from "../../../sdk/src/erc8004.ts";
import { hostOf } from "../../agents/index.ts";
import { anyOf, brief, type Db, keyOf, orNull, Problem, Time } from "../../core/index.ts";
import type { TokensServing } from "../../trust/index.ts";
import { Registration } from "./file/registration.ts";
import { isSearchable } from "./listing.ts";
import { noticesOn } from "./reviews/notice.ts";
import { Unweighted, unweightedOf } from "./reviews/unweighted.ts";
import { tokenAgent, type TokenAgent } from "./tables.ts";
import type { TagScale } from "./tags.ts";

const URI_SHOWN = 2048;

const Wallet = z.string().nullable();

export const Erc8004Agent = z
  .object({
    agentId: z.string(),
    chainId: z.int(),
    tokenId: z.string(),
    registeredAt: Time.nullable(),
    owner: Wallet.describe("Null once the token is burnt"),
    agentWallet: Wallet,
    ownerChanges: z
      .array(z.object({ from: z.string(), to: Wallet, at: Time }))
      .describe("The newest 20. The reputation goes with the token, so it may have been earned by someone else."),
    uri: z.string().nullable().describe(`Its first ${URI_SHOWN} characters`),
    fileStatus: z.enum(["pending", "read", "unreadable"]),
    fileReadAt: Time.nullable(),
    file: orNull(Registration),
    warnings: z.array(z.string()),
    provenDomains: z.array(z.string()).describe("The hosts of its endpoints that name this token, or serve its file"),
    searchable: z
      .boolean()
      .describe("Whether its file has a service that can be called, and does not say it is inactive"),
    feedback: z.object({
      total: z.int(),
      revoked: z.int(),
      notice: z.string().nullable().describe("Says why, if there is feedback and none of it counts"),
    }),
    unweighted: Unweighted.optional().describe("Left out in lists"),
  })
  .openapi("Erc8004Agent");

export async function findTokenAgent(db: Db, agentId: string): Promise<TokenAgent | undefined> {
  if (!agentId.startsWith("erc8004:")) return undefined;
  return (
    await db
      .select()
      .from(tokenAgent)
      .where(eq(tokenAgent.agentKey, keyOf(agentId)))
  )[0];
}

export async function requireTokenAgent(db: Db, agentId: string): Promise<TokenAgent> {
  const agent = await findTokenAgent(db, agentId);
  if (agent) return agent;
  const detail = `${brief(agentId)} is not an indexed agent. Ids have the form erc8004:<chainId>:<agentId>.`;
  throw new Problem(404, "agent_not_found", detail);
}

export async function describeTokenAgent(
  db: Db,
  agent: TokenAgent,
  scales: TagScale[],
): Promise<z.infer<typeof Erc8004Agent>> {
  const [noticeOn, unweighted] = await Promise.all([noticesOn(db, [agent]), unweightedOf(db, agent.agentKey, scales)]);
  return { ...showTokenAgent(agent, noticeOn(agent)), unweighted };
}

export function showTokenAgent(agent: TokenAgent, notice: string | null): z.infer<typeof Erc8004Agent> {
  const { chainId, tokenId, owner, ownerChanges, file, warnings, readAt } = agent;
  return {
    agentId: erc8004AgentId(chainId, tokenId),
    chainId,
    tokenId,
    registeredAt: agent.registeredAt?.toISOString() ?? null,
    owner,
    agentWallet: agent.wallet,
    ownerChanges,
    uri: agent.uri?.slice(0, URI_SHOWN).toWellFormed() ?? null,
    fileStatus: file ? "read" : readAt ? "unreadable" : "pending",
    fileReadAt: readAt?.toISOString() ?? null,
    file,
    warnings,
    provenDomains: agent.provenDomains ?? [],
    searchable: isSearchable(agent),
    feedback: { total: agent.feedbackCount, revoked: agent.revokedCount, notice },
  };
}

export const tokensServing: TokensServing = async (db, agentIds, host) => {
  const tokens = new Map(agentIds.flatMap((id) => (id.startsWith("erc8004:") ? [[keyOf(id), id]] : [])));
  if (tokens.size === 0) return [];
  const rows = await db
    .select({
      key: tokenAgent.agentKey,
      endpoints: sql<unknown[] | null>`jsonb_path_query_array(file, '$.services[*].endpoint')`,
    })
    .from(tokenAgent)
    .where(sql`agent_key = ${anyOf(tokens.keys())}`);
  return rows.flatMap(
    ({ key, endpoints }) => (endpoints?.some((endpoint) => hostOf(endpoint) === host) && tokens.get(key)) || [],
  );
};
