import { sql } from "drizzle-orm";
import { findClaim, holderKeyOf, namesHolder, plainSpellingOf } from "../../agents/index.ts";
import { type Db, keyOf, prepared } from "../../core/index.ts";
import { agentTally } from "../evidence/tables.ts";
import { type CountedPart, countedPartOf } from "../on-chain/counted.ts";
import { readStored, type Stored, type WantedHistory } from "../scores/read-tally.ts";
import { type Bar, barAheadOfIndex, barOf, ownRestraints, type Restraints } from "./barred.ts";

/** The barred ones are read first, so registering more spellings hides none. */
const SPELLINGS_READ = 16;

export interface Known extends Stored {
  part: CountedPart;
}

export async function readKnown(db: Db, agentId: string, now: Date, history?: WantedHistory): Promise<Known> {
  const { tally, found } = await readStored(db, agentId, history);
  return { tally, found, part: await countedPartOf(db, agentId, tally, found, now) };
}

const spellingsQuery = prepared((db) =>
  db
    .select({ id: agentTally.id })
    .from(agentTally)
    .where(
      sql`holder_key = ${sql.placeholder("holderKey")} and key <> ${sql.placeholder("key")}
        and (is_banned or is_quarantined or chain_hash is not null)`,
    )
    .orderBy(sql`is_banned desc, is_quarantined is true desc, (chain_counts and chain_bar is not null) desc`)
    .limit(SPELLINGS_READ)
    .prepare("other_spellings"),
);

/**
 * The other ids whose bars hold for this one. A did:web's pass only from the plain spelling, since anyone can take a
 * roundabout one and get that barred.
 */
export async function otherSpellingsOf(db: Db, agentId: string): Promise<string[]> {
  const holderKey = holderKeyOf(agentId);
  if (holderKey === null) return [plainSpellingOf(agentId) ?? []].flat();
  return (await spellingsQuery(db).execute({ holderKey, key: keyOf(agentId) })).map(({ id }) => id);
}

export async function restraintsOn(
  db: Db,
  agentId: string,
  own: Known,
  spellings: string[],
  now: Date,
): Promise<Restraints> {
  const restraints = ownRestraints(own.tally, chainBarOf(own));
  const others = await Promise.all(spellings.map(async (id) => [id, await readKnown(db, id, now)] as const));
  for (const [under, other] of others) {
    const passed = ownRestraints(other.tally, await chainBarPassedOn(db, other, agentId));
    if (passed.quarantine) restraints.quarantine ??= { under };
    for (const { code } of passed.bars)
      if (!restraints.bars.some((bar) => bar.code === code)) restraints.bars.push({ code, under });
  }
  return restraints;
}

function chainBarOf({ tally, found, part }: Known): Bar | null {
  return part.bar ?? barAheadOfIndex(tally, found);
}

/** A record that may be a stranger's bars another spelling only as it would have, had it been made under that one. */
async function chainBarPassedOn(db: Db, other: Known, agentId: string): Promise<Bar | null> {
  const { tally, found, part } = other;
  const bar = chainBarOf(other);
  if (!bar || !found || part.attribution === "own" || !namesHolder(agentId)) return bar;
  const claim = await findClaim(db, agentId);
  if (part.attribution !== "inherited" && claim && tally?.chainSeenAt && claim.createdAt < tally.chainSeenAt)
    return null;
  return barOf(found, "late", part.chain);
}
