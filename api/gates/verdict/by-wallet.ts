import { sql } from "drizzle-orm";
import type { Address } from "viem";
import { VERDICT_LEVELS } from "../../../sdk/src/enums.ts";
import { agentClaim, countsInFull, holderKeyOf, registrationBy, tokenHolding } from "../../agents/index.ts";
import { agent } from "../../chain/index.ts";
import { batched, type Db, prepared } from "../../core/index.ts";
import { agentTally, judge, type Judgement } from "../../trust/index.ts";

const UNKNOWN = sql.raw(String(VERDICT_LEVELS.indexOf("unknown")));
/** Of a wallet with more agents, these are the ones that could decide: the worst, and then the best. */
const MOST_AGENTS = 100;

const LEVELS = sql.raw(`'{${VERDICT_LEVELS.join()}}'::text[]`);
const GRADE = sql`coalesce(array_position(${LEVELS}, observed_verdict) - 1, ${UNKNOWN})`;

interface Asked {
  address: Address;
  isRelayer: boolean;
}

// Anyone can make up a DID for a wallet, so only those count that it has used, or that a source with weight has.
const walletsQuery = prepared((db) =>
  db
    .select({
      ids: sql<{ id: string; isNamed: boolean }[] | null>`(select json_agg(chosen) from (
        select id, bool_or(is_named) as "isNamed" from (
          select id, ${GRADE} as grade, true as is_named from ${agentTally}
          where holder_key = asked.holder and (is_banned or is_quarantined or chain_hash is not null or support > 0)
            and (is_banned or is_quarantined or chain_bearing = 'own' or support > 0)
          union all select id, ${GRADE}, true from ${agentClaim} join ${agentTally} on key = agent_key
          where wallet = lower(asked.address) and holder_key = asked.holder
          union all select id, ${GRADE}, true from ${tokenHolding} join ${agentTally} on key = agent_key
          where wallet = lower(asked.address)
          union all select did, ${GRADE}, false from ${agent} a left join ${agentTally} on chain_hash = a.id
          where controller in (lower(asked.address), asked.address) and not asked.is_relayer
        ) found group by 1
        order by min(case when grade < ${UNKNOWN} then grade else 100 - grade end), 1 limit ${sql.raw(String(MOST_AGENTS))}) chosen)`,
    })
    .from(
      sql`unnest(${sql.placeholder("addresses")}::text[], ${sql.placeholder("holders")}::uuid[], ${sql.placeholder("areRelayers")}::boolean[])
        with ordinality asked(address, holder, is_relayer, place)`,
    )
    .orderBy(sql`place`)
    .prepare("agents_of_wallets"),
);

const candidatesOf = batched((db, asked: Asked[]) =>
  walletsQuery(db).execute({
    addresses: asked.map(({ address }) => address),
    holders: asked.map(({ address }) => holderKeyOf(address.toLowerCase())),
    areRelayers: asked.map(({ isRelayer }) => isRelayer),
  }),
);

/** The agents that a wallet has agreed to stand for. Being sent a token is no such thing. */
export async function agentsOfWallet(
  db: Db,
  address: Address,
  relayer: Address | undefined,
  now: Date,
): Promise<Judgement[]> {
  const wallet = address.toLowerCase();
  const rows = (await candidatesOf(db, { address, isRelayer: address === relayer })).ids ?? [];
  const found = await Promise.all(
    rows.map(async ({ id, isNamed }) => {
      const judged = await judge(db, id, now);
      return isNamed || (await controls(db, wallet, judged)) ? [judged] : [];
    }),
  );
  return found.flat();
}

/** Registering another's DID does not lend its record, and a relayer, past or present, only holds agents for others. */
async function controls(db: Db, wallet: string, { record, attribution }: Judgement): Promise<boolean> {
  return (
    record !== undefined && countsInFull(attribution ?? null) && (await registrationBy(db, record))?.sender !== wallet
  );
}
