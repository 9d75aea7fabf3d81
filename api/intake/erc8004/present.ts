import { z } from "@hono/zod-openapi";
import { eq } from "drizzle-orm";
import { erc8004AgentId } from "../../../sdk/src/erc8004.ts";
import { type Db, keyOf, orNull, Time } from "../../core/index.ts";
import type { Standing } from "../../trust/index.ts";
import { Registration } from "./file/registration.ts";
import { isSearchable } from "./listing.ts";
import { type TokenAgent, tokenAgent } from "./tables.ts";

const URI_SHOWN = 2048;
const NO_WEIGHT =
  "None of its feedback counts: no reviewer is an anchor, or has earned weight from one. The admin sets anchors with PUT /v1/admin/sources/:id.";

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
    searchable: z
      .boolean()
      .describe("Whether its file has a service that can be called, and does not say it is inactive"),
    feedback: z.object({
      total: z.int(),
      revoked: z.int(),
      notice: z.string().nullable().describe("Says so if there is feedback, and none of it counts"),
    }),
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

export function showTokenAgent(agent: TokenAgent, standing: Standing | null): z.infer<typeof Erc8004Agent> {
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
    searchable: isSearchable(agent),
    feedback: { total: agent.feedbackCount, revoked: agent.revokedCount, notice: noticeOn(agent, standing) },
  };
}

function noticeOn({ feedbackCount, revokedCount }: TokenAgent, standing: Standing | null): string | null {
  if (feedbackCount <= revokedCount || (standing?.metrics.weight ?? 0) > 0) return null;
  return standing?.totalFeedbacks
    ? NO_WEIGHT
    : "None of its feedback counts: all has a tag with no scale, or a value out of range.";
}
