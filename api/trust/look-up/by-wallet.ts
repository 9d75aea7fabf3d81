import { sql } from "drizzle-orm";
import type { Address } from "viem";
import { meetsVerdict } from "../../../sdk/src/enums.ts";
import {
  agentClaim,
  countsInFull,
  holderKeyOf,
  registrationBy,
  tokenHolding,
  wasRelayedBy,
} from "../../agents/index.ts";
import { agent } from "../../chain/index.ts";
import { batched, type Db, EVM_ADDRESS, prepared } from "../../core/index.ts";
import { agentTally } from "../evidence/tables.ts";
import { hasRecord, judge, type Judgement } from "../verdict/judge.ts";
import { type Candidate, inOrderOfGravity, judgeGravest } from "./gravest.ts";

interface Asked {
  address: string;
  isRelayer: boolean;
}

// Anyone can make up a DID for a wallet, so only those count that it has used, or that a source with weight has.
const walletsQuery = prepared((db) =>
  db
    .select({
      ids: inOrderOfGravity<Candidate & { isNamed: boolean; wasRelayed: boolean }>(sql`
        select distinct on (id) * from (
          select id, key, chain_hash as hash, true as "isNamed", false as "wasRelayed" from ${agentTally}
          where holder_key = asked.holder and (is_banned or is_quarantined or chain_hash is not null or support > 0)
            and (is_banned or is_quarantined or chain_bearing = 'own' or support > 0)
          union all select id, key, chain_hash, true, false from ${agentClaim} join ${agentTally} on key = agent_key
          where wallet = lower(asked.address) and holder_key = asked.holder
          union all select id, key, null, true, false from ${tokenHolding} join ${agentTally} on key = agent_key
          where wallet = lower(asked.address)
          union all select did, left(encode(sha256(convert_to(did, 'utf8')), 'hex'), 32)::uuid, id, false,
            ${wasRelayedBy(sql`asked.address`, sql`controlled.id`)} from ${agent} controlled
          where controller in (lower(asked.address), asked.address) and not asked.is_relayer
        ) ways order by id, "isNamed" desc`),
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
    holders: asked.map(({ address }) => holderKeyOf(EVM_ADDRESS.test(address) ? address.toLowerCase() : address)),
    areRelayers: asked.map(({ isRelayer }) => isRelayer),
  }),
);

/**
 * The agents that a wallet has agreed to stand for. Being sent a token is no such thing.
 * @param name An EVM address with its checksum, or another network's did:pkh.
 */
export async function agentsOfWallet(
  db: Db,
  name: string,
  relayer: Address | undefined,
  now: Date,
): Promise<Judgement[]> {
  if (EVM_ADDRESS.test(name)) return agentsAt(db, name, relayer, now);
  const [named, bare] = await Promise.all([
    holderKeyOf(name) ? agentsAt(db, name, relayer, now) : judge(db, name, now).then((own) => [own].filter(hasRecord)),
    // Nothing tells such an address from any other id, so anyone can claim it, and it can only count against the wallet.
    judge(db, name.slice(name.lastIndexOf(":") + 1).toLowerCase(), now, { isNamedByDomain: true }),
  ]);
  return meetsVerdict(bare.verdict.level, "unknown") ? named : [...named, bare];
}

async function agentsAt(db: Db, address: string, relayer: Address | undefined, now: Date): Promise<Judgement[]> {
  const wallet = address.toLowerCase();
  const rows = (await candidatesOf(db, { address, isRelayer: address === relayer })).ids ?? [];
  return judgeGravest(rows, async ({ id, isNamed, wasRelayed }) => {
    const judged = await judge(db, id, now);
    if (isNamed) return judged;
    // Registering another's DID does not lend its record, and a relayer, past or present, only holds agents for others.
    const { record, attribution } = judged;
    if (record === undefined || !countsInFull(attribution ?? null)) return undefined;
    return wasRelayed && (await registrationBy(db, record))?.sender === wallet ? undefined : judged;
  });
}
