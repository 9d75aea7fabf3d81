// The names in agents' files. Search lists only the agents that can be called, but people look for the others too.
import { type SQL, sql } from "drizzle-orm";
import { erc8004AgentId } from "../../../sdk/src/erc8004.ts";
import { anyOf, type Db, keyOf } from "../../core/index.ts";
import { callableServices } from "./listing.ts";
import { FILE_NAME, tokenAgent, type TokenAgent, wordsIn } from "./tables.ts";

export type Inactivity = "burnt" | "switched_off" | "no_service";

/** Undefined also while it has no file, since nothing is known then. */
export function inactivityOf({ isBurnt, file }: Pick<TokenAgent, "isBurnt" | "file">): Inactivity | undefined {
  if (isBurnt) return "burnt";
  if (file?.active === false) return "switched_off";
  return file && callableServices(file).length === 0 ? "no_service" : undefined;
}

async function idsWhere(db: Db, matches: SQL, most: number): Promise<string[]> {
  // Planned apart from the limit, which would make a scan of the whole table look cheaper than the index.
  const { rows } = await db.execute<{ chain_id: number; token_id: string }>(sql`
    with found as materialized (select chain_id, token_id from ${tokenAgent} where ${matches})
    select * from found limit ${most}`);
  return rows.map((row) => erc8004AgentId(row.chain_id, row.token_id));
}

/** Those that have just this name, and those whose names have a word that starts with each of its words. */
export function tokensNamed(db: Db, name: string, most: number): Promise<[exactly: string[], partly: string[]]> {
  const starts = sql`(select string_agg(quote_literal(lexeme) || ':*', ' & ') from unnest(${wordsIn(sql`${name}`)}))::tsquery`;
  return Promise.all([
    idsWhere(db, sql`lower(${FILE_NAME}) = lower(${name})`, most),
    idsWhere(db, sql`${wordsIn(FILE_NAME)} @@ ${starts}`, most),
  ]);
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
