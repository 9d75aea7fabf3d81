import { z } from "@hono/zod-openapi";
import { and, count, desc, eq, sql, type SQL } from "drizzle-orm";
import { VERDICT_LEVELS } from "../../../sdk/src/enums.ts";
import {
  anyCase,
  type Db,
  EthAddress,
  type Page,
  PAGE_QUERY,
  QueryFlag,
  queryInt,
  readCursor,
  toPage,
} from "../../core/index.ts";
import { agentTally } from "../../trust/index.ts";
import { BORN_AT, tokenAgent, type TokenAgent, TRAITS } from "./tables.ts";

const PROTOCOLS = ["mcp", "a2a"] as const;
export const ChainId = queryInt(0, Number.MAX_SAFE_INTEGER);

export const AGENT_FILTERS = {
  chainId: ChainId.optional(),
  owner: EthAddress.optional().describe("Only agents whose token this wallet has"),
  wallet: EthAddress.optional().describe("Its agentWallet"),
  protocol: anyCase(PROTOCOLS).optional().describe("Its file has a service of that name"),
  x402: QueryFlag.optional().describe("Whether its file says that it takes x402 payments"),
  provenDomain: QueryFlag.optional().describe("Whether the domain of one of its endpoints names it"),
  reviewed: QueryFlag.optional().describe("Whether it has feedback that is not revoked, with weight or without"),
  verdict: anyCase(VERDICT_LEVELS).optional().describe("Only agents with this verdict"),
};
export const AgentQuery = z.object({ ...AGENT_FILTERS, ...PAGE_QUERY });
export type AgentQuery = z.infer<typeof AgentQuery>;

export type Trait = keyof typeof TRAITS;
export type Browsed = TokenAgent & { traits: Trait[] };

const Cursor = z.tuple([z.number().min(0).max(Date.UTC(9999, 0)), z.number(), z.guid()]);

/** The newest first. */
export async function browseAgents(db: Db, query: AgentQuery): Promise<Page<Browsed>> {
  const after = readCursor(query.cursor, Cursor);
  const { sequence, agentKey } = tokenAgent;
  const traits = Object.entries(TRAITS).map(([name, has]) => sql`case when ${has} then ${name}::text end`);
  const rows = await db
    .select({ agent: tokenAgent, traits: sql<Trait[]>`array_remove(array[${sql.join(traits, sql`, `)}], null)` })
    .from(tokenAgent)
    .where(
      and(
        ...conditionsOf(query),
        after && sql`(${BORN_AT}, ${sequence}, ${agentKey}) < (${new Date(after[0])}, ${after[1]}, ${after[2]})`,
      ),
    )
    .orderBy(desc(BORN_AT), desc(sequence), desc(agentKey))
    .limit(query.limit + 1);
  const agents = rows.map(({ agent, traits }) => ({ ...agent, traits }));
  return toPage(agents, query.limit, (agent) => [agent.registeredAt?.getTime() ?? 0, agent.sequence, agent.agentKey]);
}

function conditionsOf({ chainId, owner, wallet, protocol, verdict, ...flags }: AgentQuery): (SQL | undefined)[] {
  const flag = (wanted: boolean | undefined, has: SQL): SQL | undefined =>
    wanted === undefined ? undefined : wanted ? has : sql`(${has}) is not true`;
  return [
    chainId === undefined ? undefined : eq(tokenAgent.chainId, chainId),
    owner && sql`${tokenAgent.owner} = ${owner.toLowerCase()}`,
    wallet && sql`${tokenAgent.wallet} = ${wallet.toLowerCase()}`,
    protocol && TRAITS[protocol],
    flag(flags.x402, TRAITS.x402),
    flag(flags.provenDomain, TRAITS.provenDomain),
    flag(flags.reviewed, TRAITS.reviewed),
    verdict &&
      sql`${tokenAgent.agentKey} in (select key from ${agentTally} where ${agentTally.observedVerdict} = ${verdict})`,
  ];
}

export function countMatching(db: Db, query: AgentQuery): Promise<number> {
  return db.$count(tokenAgent, and(...conditionsOf(query)));
}

export function countAgents(db: Db): Promise<{ chainId: number; agents: number }[]> {
  return db
    .select({ chainId: tokenAgent.chainId, agents: count() })
    .from(tokenAgent)
    .groupBy(tokenAgent.chainId)
    .orderBy(tokenAgent.chainId);
}
