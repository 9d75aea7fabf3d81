import { eq, sql } from "drizzle-orm";
import { accountLabelOf, asPublicName, chosenNamesOf } from "../../accounts/index.ts";
import { agentClaim, isSuperseded, profile, showPublicProfile } from "../../agents/index.ts";
import { findChainRecord } from "../../chain/index.ts";
import { arrayOf, type Db, keyOf } from "../../core/index.ts";

export const SOURCE_NAME =
  "For people: an account's public name or else its label, an agent's public profile name, or else the id. Not unique.";

/** Looks up what to call these sources. */
export async function sourceNames(db: Db, ids: string[]): Promise<(id: string) => string> {
  const { accounts = [], others = [] } = Object.groupBy(ids, (id) => (accountLabelOf(id) ? "accounts" : "others"));
  const names = new Map([
    ...(accounts.length > 0 ? await chosenNamesOf(db, accounts) : []),
    ...(others.length > 0 ? await profileNamesOf(db, others) : []),
  ]);
  return (id) => names.get(id) ?? accountLabelOf(id) ?? id;
}

async function profileNamesOf(db: Db, ids: string[]): Promise<[id: string, name: string][]> {
  const rows = await db
    .select({ claim: agentClaim, profile })
    .from(profile)
    .innerJoin(agentClaim, eq(agentClaim.agentKey, profile.agentKey))
    .where(sql`${profile.agentKey} = any(${arrayOf(ids.map(keyOf), "uuid")})`);
  const records = await Promise.all(rows.map(({ claim }) => findChainRecord(db, claim.agentId)));
  return rows.flatMap(({ claim, profile }, index) => {
    const name = asPublicName(showPublicProfile({ agentId: claim.agentId, profile, key: null }).name ?? "");
    // A former controller's words are not the agent's.
    return name && !isSuperseded(claim, records[index]) ? [[claim.agentId, name]] : [];
  });
}
