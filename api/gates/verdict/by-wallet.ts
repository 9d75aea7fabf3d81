import { sql } from "drizzle-orm";
import type { Address } from "viem";
import { VERDICT_LEVELS } from "../../../sdk/src/enums.ts";
import { agentClaim, countsInFull, holderKeyOf, registrationBy, tokenHolding } from "../../agents/index.ts";
import { agent } from "../../chain/index.ts";
import { arrayOf, type Db } from "../../core/index.ts";
import { agentTally, judge, type Judgement } from "../../trust/index.ts";

const UNKNOWN = sql.raw(String(VERDICT_LEVELS.indexOf("unknown")));
/** Of a wallet with more agents, these are the ones that could decide: the worst, and then the best. */
const MOST_AGENTS = 100;

/** The agents that a wallet has agreed to stand for. Being sent a token is no such thing. */
export async function agentsOfWallet(
  db: Db,
  address: Address,
  relayer: Address | undefined,
  now: Date,
): Promise<Judgement[]> {
  const wallet = address.toLowerCase();
  const holderKey = holderKeyOf(wallet);
  const grade = sql`coalesce(array_position(${arrayOf(VERDICT_LEVELS, "text")}, observed_verdict) - 1, ${UNKNOWN})`;
  // Anyone can make up a DID for a wallet, so only those count that it has used, or that a source with weight has.
  const { rows } = await db.execute<{ id: string; isNamed: boolean }>(sql`
    select found.id, bool_or(is_named) as "isNamed" from (
      select id, key, true as is_named from ${agentTally}
      where holder_key = ${holderKey} and (is_banned or is_quarantined or chain_hash is not null or support > 0)
        and (is_banned or is_quarantined or chain_bearing = 'own' or support > 0)
      union all select id, key, true from ${agentClaim} c join ${agentTally} on key = agent_key where wallet = ${wallet} and holder_key = ${holderKey}
      union all select id, key, true from ${tokenHolding} join ${agentTally} on key = agent_key where wallet = ${wallet}
      union all select did, key, false from ${agent} a left join ${agentTally} on chain_hash = a.id
      where controller in (${wallet}, ${address}) and ${address !== relayer}
    ) found left join ${agentTally} using (key)
    group by 1 order by min(case when ${grade} < ${UNKNOWN} then ${grade} else 100 - ${grade} end), 1 limit ${MOST_AGENTS}`);

  const found = await Promise.all(
    rows.map(async ({ id, isNamed }) => {
      const judged = await judge(db, id, now);
      return isNamed || (await controls(db, wallet, judged)) ? [judged] : [];
    }),
  );
  return found.flat();
}

/** Registering another's DID does not lend its record, and a relayer, past or present, only holds agents for others. */
async function controls(db: Db, wallet: string, { record, bearing }: Judgement): Promise<boolean> {
  return record !== undefined && countsInFull(bearing ?? null) && (await registrationBy(db, record))?.sender !== wallet;
}
