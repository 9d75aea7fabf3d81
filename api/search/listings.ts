import { type SQL, sql } from "drizzle-orm";
import type { VerdictLevel } from "../../sdk/src/enums.ts";
import { type ProfileListener, showPublicProfile } from "../agents/index.ts";
import { type Announce, arrayOf, type Db, executeOften, keyOf, upsertion } from "../core/index.ts";
import type { DirectoryEntry } from "../intake/index.ts";
import { agentTally, listedQualityOf, type QualityListener, newStanding, standing } from "../trust/index.ts";
import { gradeOf, listing, type Listing } from "./tables.ts";
import { termsOf } from "./terms.ts";
import { tokensOf } from "./tokens.ts";
import { indexWords } from "./words/indexing.ts";

type Listed = Omit<Listing, "agentKey" | "terms" | "tokens" | "tools"> & { tools?: string[] };

/** Under this lock, standings and verdicts cannot change until the listings are there to follow them. */
async function lockTallies(tx: Db, keys: string[]): Promise<Map<string, VerdictLevel | null>> {
  const tallies = await tx
    .select({ key: agentTally.key, level: agentTally.observedVerdict })
    .from(agentTally)
    .where(sql`${agentTally.key} = any(${arrayOf(keys, "uuid")})`)
    .orderBy(agentTally.key)
    .for("share");
  return new Map(tallies.map(({ key, level }) => [key, level]));
}

export async function list(tx: Db, entries: DirectoryEntry[]): Promise<void> {
  if (entries.length === 0) return;
  const keys = entries.map(({ profile }) => keyOf(profile.agentId));
  const levels = await lockTallies(tx, keys);
  const rows = await tx
    .select()
    .from(standing)
    .where(sql`${standing.agentKey} = any(${arrayOf(keys, "uuid")})`);
  const standings = new Map(rows.map((row) => [row.agentKey, row]));
  const listed = entries.map((entry) => {
    const key = keyOf(entry.profile.agentId);
    return {
      ...entry,
      grade: gradeOf(levels.get(key) ?? "unknown"),
      ...listedQualityOf(standings.get(key) ?? newStanding(entry.profile.agentId)),
    };
  });
  await storeListings(tx, listed);
}

export async function storeListings(tx: Db, listed: Listed[]): Promise<void> {
  const rows = listed.map((row) => {
    const terms = termsOf(row.profile);
    return { tools: null, ...row, agentKey: keyOf(row.profile.agentId), terms, tokens: tokensOf(terms) };
  });
  await tx.execute(upsertion(listing, ["agentKey"], rows));
  await indexWords(
    tx,
    rows.map(({ agentKey }) => agentKey),
  );
}

export async function unlist(tx: Db, agentKeys: string[]): Promise<void> {
  if (agentKeys.length === 0) return;
  await lockTallies(tx, agentKeys);
  await tx.delete(listing).where(sql`${listing.agentKey} = any(${arrayOf(agentKeys, "uuid")})`);
}

export const listingsFollowProfiles: ProfileListener = {
  saved: (tx, { agentId }, profile) => list(tx, [{ profile: showPublicProfile({ agentId, profile, key: null }) }]),
  erased: (tx, { agentKey }) => unlist(tx, [agentKey]),
};

export const listingsFollowStandings: QualityListener = (saved) => sql`
  update ${listing} set quality = n.quality, merit = n."qualityPoints", is_quarantined = n."isQuarantined"
  from json_to_recordset(${JSON.stringify(saved)}) n(key uuid, quality jsonb, "qualityPoints" float8, "isQuarantined" boolean)
  where agent_key = n.key and ${isAmong(saved)}`;

export const listingsFollowVerdicts: Announce = async (tx, notices) => {
  const changed = notices.filter(({ type }) => type === "verdict.changed");
  if (changed.length === 0) return;
  const rows = changed.map(({ agentId, details }) => ({
    key: keyOf(agentId),
    grade: gradeOf(details?.level as VerdictLevel),
  }));
  await executeOften(
    tx,
    sql`
    update ${listing} set grade = n.grade from json_to_recordset(${JSON.stringify(rows)}) n(key uuid, grade int)
    where agent_key = n.key and ${isAmong(rows)}`,
  );
};

/** Said beside a join with JSON, whose size the planner cannot see, so that it goes by the index. */
function isAmong(rows: { key: string }[]): SQL {
  return sql`agent_key = any(${arrayOf(
    rows.map(({ key }) => key),
    "uuid",
  )})`;
}
