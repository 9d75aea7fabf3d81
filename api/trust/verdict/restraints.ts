// A bar or quarantine holds for every spelling of a key, wallet or domain.
import { type SQL, sql } from "drizzle-orm";
import { findClaim, holderKeyOf, namesHolder, plainSpellingOf } from "../../agents/index.ts";
import { agent, chainEvent } from "../../chain/index.ts";
import { batched, type Db, only, prepared } from "../../core/index.ts";
import { agentTally, type Bar } from "../evidence/tables.ts";
import type { Restraint } from "./barred.ts";
import type { Known } from "./known.ts";
import { tokenNamedBy } from "./token-names.ts";

const SPELLINGS_READ = 16;

/**
 * What always passes to another spelling comes first. A bar on a record that may be a stranger's may pass to none, and
 * anyone can make any number of such records.
 */
const spellingsOf = (holderKey: SQL, barredSinceCopy: SQL = sql`false`): SQL<string[]> => sql`array(
  select id from ${agentTally} t where holder_key = ${holderKey} and (is_banned or is_quarantined or chain_hash is not null)
  order by is_banned desc, (chain_counts and (chain_bar ->> 'trustedCode' is not null or ${barredSinceCopy}
      or chain_bar is not null and chain_bearing = 'own')) is true desc, is_quarantined is true desc,
    (chain_bearing in ('own', 'inherited')) is true desc, chain_seen_at
  limit ${sql.raw(String(SPELLINGS_READ + 1))})`;

const spellingsQuery = prepared((db) =>
  db
    .select({ ids: spellingsOf(sql`holder`) })
    .from(sql`unnest(${sql.placeholder("holderKeys")}::uuid[]) with ordinality asked(holder, place)`)
    .orderBy(sql`place`)
    .prepare("spellings_of_holders"),
);
const readSpellings = batched((db, holderKeys: string[]) => spellingsQuery(db).execute({ holderKeys }));

/**
 * The other ids whose bars hold for this one. A did:web's or a token's pass only from the plain spelling, since anyone
 * can take a roundabout one and get that barred.
 * @param asksIndex Whether a bar counts before the tallies have their copy of it.
 */
export async function otherSpellingsOf(db: Db, agentId: string, asksIndex: boolean): Promise<string[]> {
  const holderKey = holderKeyOf(agentId);
  if (holderKey === null) return [plainSpellingOf(agentId) ?? (await tokenNamedBy(db, agentId)) ?? []].flat();
  let { ids } = await readSpellings(db, holderKey);
  if (asksIndex && ids.length > SPELLINGS_READ) {
    const isBarred = sql`(select state = 'suspended' or revoked_by_reporter
      or t.chain_bearing = 'own' and (state = 'decommissioned' or revoked_by_controller)
      or state = 'decommissioned' and exists (select from ${chainEvent} where agent_id = a.id and sequence > -a.seniority
        and name = 'AgentDecommissioned' and args ->> 'byGuardian' = 'true')
      from ${agent} a where a.id = t.chain_hash)`;
    const asking = sql`select ${spellingsOf(sql`${holderKey}`, isBarred)} as ids`;
    ({ ids } = only((await db.execute<{ ids: string[] }>(asking)).rows));
  }
  return ids.filter((id) => id !== agentId);
}

/** @param known The agent itself first, and then its other spellings. */
export async function restraintsOn(db: Db, agentId: string, known: [id: string, Known][]): Promise<Restraint[]> {
  const restraints = new Map<Restraint["code"], Restraint>();
  for (const [id, one] of known) {
    const under = id === agentId ? undefined : id;
    const onChain = under ? await barPassedOn(db, one, agentId) : one.part.bars.code;
    for (const code of [one.tally?.isBanned && "banned", onChain, one.tally?.isQuarantined && "quarantined"] as const)
      if (code && !restraints.has(code)) restraints.set(code, { code, under });
  }
  return [...restraints.values()];
}

/** A record that may be a stranger's bars another spelling only as it would have, had it been made under that one. */
async function barPassedOn(db: Db, { tally, part }: Known, agentId: string): Promise<Bar | null> {
  const { bars, attribution } = part;
  if (!bars.code || attribution === "own" || !namesHolder(agentId)) return bars.code;
  const claim = bars.trustedCode && attribution !== "inherited" && (await findClaim(db, agentId));
  return claim && tally?.chainSeenAt && claim.createdAt < tally.chainSeenAt ? null : bars.trustedCode;
}
