import { and, eq, isNotNull, isNull, sql } from "drizzle-orm";
import type { Db } from "../../core/index.ts";
import { agentTally, NOT_EARNED, source } from "../evidence/tables.ts";

/** A retired agent keeps its weight. One that a trusted party has barred, under any spelling, does not. */
const CONDEMNED = sql`
  with barred as (
    select key, case when is_banned or chain_bearing = 'own' then holder_key end as holder_key from ${agentTally}
    where is_banned or (chain_counts and chain_bar is not null
      and (chain_bar ->> 'code' = 'suspended' or (chain ->> 'isEndedByGuardian')::boolean)))
  select key from barred union select t.key from ${agentTally} t join barred using (holder_key)`;

/** Takes the weight from sources that are barred as agents, and gives it back to those that no longer are. */
export async function silenceBarred(db: Db, sourceKey?: string): Promise<void> {
  const isMeant = sourceKey === undefined ? undefined : eq(source.key, sourceKey);
  const changes = sql`${source.changes} + 1`;
  await db
    .update(source)
    .set({ ...NOT_EARNED, anchorWeight: 0, beforeBar: sql`jsonb_build_object('anchorWeight', anchor_weight)`, changes })
    .where(and(isMeant, isNull(source.beforeBar), sql`${source.key} in (${CONDEMNED})`));
  await db
    .update(source)
    .set({ anchorWeight: sql`(before_bar ->> 'anchorWeight')::float8`, beforeBar: null, changes })
    .where(and(isMeant, isNotNull(source.beforeBar), sql`${source.key} not in (${CONDEMNED})`));
}
