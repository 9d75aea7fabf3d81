import { erc8004AgentId } from "../../../sdk/src/erc8004.ts";
import { type Erc8004Chain, listErc8004Chains } from "../../chain/index.ts";
import type { Db, Page } from "../../core/index.ts";
import { type AgentQuery, browseAgents, countAgents, inactivityOf, type Trait } from "../../intake/index.ts";
import { judge } from "../../trust/index.ts";
import type { Listed } from "../queries.ts";

const ON_HOME_PAGE = 10;

export interface ListedToken extends Listed {
  traits: Trait[];
  feedbacks: number;
}

export interface Population {
  chains: { chainId: number; agents: number }[];
  followed: Erc8004Chain[];
  /** Some of them, for a home page that has no others to show. */
  agents: ListedToken[];
}

export async function listTokens(db: Db, query: AgentQuery, now: Date): Promise<Page<ListedToken>> {
  const { items, nextCursor } = await browseAgents(db, query);
  const listed = items.map(async (token) => {
    const { chainId, tokenId, file, traits, feedbackCount, revokedCount } = token;
    const agentId = erc8004AgentId(chainId, tokenId);
    const { verdict } = await judge(db, agentId, now);
    return {
      agentId,
      name: file?.name ?? undefined,
      inactivity: inactivityOf(token),
      verdict,
      traits,
      feedbacks: feedbackCount - revokedCount,
    };
  });
  return { items: await Promise.all(listed), nextCursor };
}

export async function populationOf(db: Db, now: Date, { withAgents = false } = {}): Promise<Population> {
  const [chains, followed] = await Promise.all([countAgents(db), listErc8004Chains(db)]);
  if (!withAgents || chains.length === 0) return { chains, followed, agents: [] };
  const { items: reviewed } = await listTokens(db, { reviewed: true, limit: ON_HOME_PAGE }, now);
  return {
    chains,
    followed,
    agents: reviewed.length > 0 ? reviewed : (await listTokens(db, { limit: ON_HOME_PAGE }, now)).items,
  };
}
