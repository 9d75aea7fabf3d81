// The names in agents' files. Search lists only the agents that can be called, but people look for the others too.
import { and, desc, sql } from "drizzle-orm";
import { erc8004AgentId } from "../../../sdk/src/erc8004.ts";
import { anyOf, type Db, keyOf } from "../../core/index.ts";
import { callableServices } from "./listing.ts";
import { tokenAgent, type TokenAgent } from "./tables.ts";

export type Inactivity = "burnt" | "switched_off" | "no_service";

const NAME = sql<string>`file ->> 'name'`;

/** Undefined also while it has no file, since nothing is known then. */
export function inactivityOf({ isBurnt, file }: Pick<TokenAgent, "isBurnt" | "file">): Inactivity | undefined {
  if (isBurnt) return "burnt";
  if (file?.active === false) return "switched_off";
  return file && callableServices(file).length === 0 ? "no_service" : undefined;
}

/** Those whose names match all the `ilike` patterns. One that has just that `name` comes first. */
export async function tokensNamed(
  db: Db,
  name: string,
  patterns: string[],
  most: number,
): Promise<{ id: string; name: string }[]> {
  const rows = await db
    .select({ chainId: tokenAgent.chainId, tokenId: tokenAgent.tokenId, name: NAME })
    .from(tokenAgent)
    .where(and(...patterns.map((pattern) => sql`${NAME} ilike ${pattern}`)))
    .orderBy(desc(sql`lower(${NAME}) = lower(${name})`), tokenAgent.agentKey)
    .limit(most);
  return rows.map((row) => ({ id: erc8004AgentId(row.chainId, row.tokenId), name: row.name }));
}

/** For those of the ids that are ERC-8004 agents. */
export async function tokenNamesOf(
  db: Db,
  agentIds: string[],
): Promise<Map<string, { name: string | undefined; inactivity: Inactivity | undefined }>> {
  const keys = agentIds.filter((id) => id.startsWith("erc8004:")).map(keyOf);
  const tokens =
    keys.length === 0
      ? []
      : await db
          .select()
          .from(tokenAgent)
          .where(sql`${tokenAgent.agentKey} = ${anyOf(keys)}`);
  return new Map(
    tokens.map((token) => [
      erc8004AgentId(token.chainId, token.tokenId),
      { name: token.file?.name ?? undefined, inactivity: inactivityOf(token) },
    ]),
  );
}
