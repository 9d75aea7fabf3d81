import { type SQL, sql } from "drizzle-orm";
import type { Db } from "../../core/database/database.ts";
import { evidence } from "../evidence/tables.ts";
import { feedbackTally } from "./tables.ts";
import { MAX_LATENCY_MS } from "../../intake/feedback/rules.ts";
import { feedback } from "../../intake/feedback/tables.ts";

const SUMS = [
  "count",
  "shares",
  "weight",
  "success_sum",
  "rating_sum",
  "latency_count",
  "latency_weight",
  "latency_sum",
  "self_ratings",
];

/**
 * Makes some sources' feedback tallies anew, for when feedback has gone or changed its weight.
 * @param pairs A query for distinct (agent, source) keys. The agents' tallies must be locked.
 */
export async function recountFeedback(tx: Db, pairs: SQL): Promise<void> {
  await tx.execute(sql`
    insert into ${feedbackTally} (agent_key, source_key, own_spam, ${sql.raw(SUMS.join())})
    select p.agent, p.source, 0, count(id), coalesce(sum(share), 0), coalesce(sum(weight), 0),
      coalesce(sum(weight * success::int), 0), coalesce(sum(weight * rating), 0), count(latency_ms),
      coalesce(sum(weight) filter (where latency_ms is not null), 0),
      coalesce(sum(weight * least(latency_ms, ${MAX_LATENCY_MS})) filter (where latency_ms is not null), 0),
      count(*) filter (where is_self_rating)
    from (${pairs}) p(agent, source) left join lateral (
      select f.*, share / whole as share, weight / whole as weight from (
        -- The shares of a vote from the chain allow for decay, which the means do not have.
        select *, case when channel = 'erc8004' then sum(share) over (partition by channel) else 1 end as whole
        from ${evidence} where agent_key = p.agent and source_key = p.source) e
      join ${feedback} f using (id)) said on true
    group by 1, 2
    on conflict (agent_key, source_key) do update set ${sql.raw(SUMS.map((name) => `${name} = excluded.${name}`).join())}`);
  await tx.execute(sql`delete from ${feedbackTally} where count = 0 and (agent_key, source_key) in (${pairs})`);
}
