import { sql } from "drizzle-orm";
import { hostOf, originIdOf, publicEndpointOf } from "../../agents/index.ts";
import { recordHashOf } from "../../chain/index.ts";
import { arrayOf, type Db, keyOf, only } from "../../core/index.ts";
import { readTally } from "../scores/read-tally.ts";
import { hasRecord, judge, type Judgement } from "../verdict/judge.ts";
import { type Candidate, inOrderOfGravity, judgeGravest, MOST_AGENTS } from "./gravest.ts";
import type { DomainFile } from "./tables.ts";

/** Of these ERC-8004 agents, those whose files list an endpoint on the host. The domain that reads files supplies it. */
export type TokensServing = (db: Db, agentIds: string[], host: string) => Promise<string[]>;

/**
 * The agents behind a URL. The domain must name the agent, and the agent must list an endpoint on the domain. The
 * origin's own id needs neither, once something is known of it.
 */
export async function agentsOfDomain(
  db: Db,
  url: URL,
  files: DomainFile[],
  tokensServing: TokensServing,
  now: Date,
): Promise<Judgement[]> {
  const [host, named] = [hostOf(url.href) ?? "", files.flatMap((file) => file.named)];
  const ids = [...new Set(named.map(({ agentId }) => agentId))];
  const served = new Set([
    ...named.flatMap(({ agentId, isServed }) => (isServed ? agentId : [])),
    ...(await tokensServing(db, ids, host)),
  ]);
  const ownId = originIdOf(url);
  const agents = await judgeGravest(await candidatesAmong(db, ids), async ({ id }) =>
    served.has(id) || hostOf(await publicEndpointOf(db, id)) === host
      ? judge(db, id, now, { isNamedByDomain: true })
      : undefined,
  );
  if (agents.some(({ agentId }) => agentId === ownId) || !(await readTally(db, ownId))) return agents;
  const own = await judge(db, ownId, now, { isNamedByDomain: true });
  return hasRecord(own) ? [...agents, own] : agents;
}

async function candidatesAmong(db: Db, ids: string[]): Promise<Candidate[]> {
  if (ids.length <= MOST_AGENTS) return ids.map((id) => ({ id, atWorst: 0 }));
  const columns = [arrayOf(ids, "text"), arrayOf(ids.map(keyOf), "uuid"), arrayOf(ids.map(recordHashOf), "text")];
  const rows = sql`select * from unnest(${sql.join(columns, sql`, `)}) named(id, key, hash)`;
  return only((await db.execute<{ ids: Candidate[] }>(sql`select ${inOrderOfGravity(rows)} as ids`)).rows).ids;
}
