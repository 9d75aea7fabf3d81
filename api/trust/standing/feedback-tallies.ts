import { and, eq, type SQL, sql } from "drizzle-orm";
import { arrayOf, type Db, executeOften, fromJson, insertion, keyOf } from "../../core/index.ts";
import { type Evidence, evidence, type Source, source } from "../evidence/tables.ts";
import { HAS_WEIGHT } from "../evidence/votes.ts";
import { feedback, type FeedbackTally, feedbackTally } from "./tables.ts";

const MAX_LATENCY_MS = 60_000;

export interface Feedback {
  agentId: string;
  success: boolean;
  rating: number;
  latencyMs: number | null;
}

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

/** A feedback, and the piece of evidence that it became. */
export interface StoredFeedback {
  piece: Evidence;
  said: Feedback;
  isSelfRating: boolean;
}

/**
 * Adds feedback to its sources' tallies. The agents' tallies must be locked, and no pair may be there twice.
 * @returns The statement that stores what was said, to be run with or after that which stores the pieces.
 */
export async function tallyFeedback(tx: Db, all: StoredFeedback[]): Promise<SQL> {
  const sums = sql.raw(SUMS.map((name) => `${name} = feedback_tally.${name} + excluded.${name}`).join());
  await executeOften(
    tx,
    sql`${insertion(feedbackTally, all.map(tallyOfOne))} on conflict (agent_key, source_key) do update set ${sums}`,
  );
  return insertion(
    feedback,
    all.map(({ piece, said, isSelfRating }) => ({ ...said, id: piece.id, isSelfRating })),
  );
}

/** What sources with weight have said of these agents, and what the agents' own sides have. */
export async function feedbackOn(tx: Db, agentKeys: string[]): Promise<{ said: FeedbackTally; source: Source }[]> {
  if (agentKeys.length === 0) return [];
  const rows = await executeOften<Record<"said" | "source", Record<string, unknown>>>(
    tx,
    sql`
    select to_json(said) as said, by.source from ${feedbackTally} said, lateral (
      select to_json(source) as source from ${source} where key = source_key and (${HAS_WEIGHT} or self_ratings > 0) offset 0) by
    where agent_key = any(${arrayOf(agentKeys, "uuid")})`,
  );
  return rows.map((row) => ({ said: fromJson(feedbackTally, row.said), source: fromJson(source, row.source) }));
}

export async function countOwnSpam(tx: Db, sourceId: string, agentId: string): Promise<void> {
  await tx
    .update(feedbackTally)
    .set({ ownSpam: sql`${feedbackTally.ownSpam} + 1` })
    .where(isTallyOf(keyOf(agentId), keyOf(sourceId)));
}

/** The feedback keeps its discount, and is no longer fraud. What an ERC-8004 owner said is the chain's to tell. */
export async function clearBlame(tx: Db, agentKey: string, sourceKey: string): Promise<void> {
  await tx.execute(sql`
    update ${feedback} f set is_self_rating = false from ${evidence} e
    where e.id = f.id and agent_key = ${agentKey} and source_key = ${sourceKey} and channel = 'feedback'`);
  await tx.update(feedbackTally).set({ ownSpam: 0 }).where(isTallyOf(agentKey, sourceKey));
  await recountFeedback(tx, sql`select ${agentKey}::uuid, ${sourceKey}::uuid`);
}

function isTallyOf(agentKey: string, sourceKey: string): SQL | undefined {
  return and(eq(feedbackTally.agentKey, agentKey), eq(feedbackTally.sourceKey, sourceKey));
}

function tallyOfOne({ piece, said: { success, rating, latencyMs }, isSelfRating }: StoredFeedback): FeedbackTally {
  const { agentKey, sourceKey, share, weight } = piece;
  const latencyWeight = latencyMs === null ? 0 : weight;
  return {
    agentKey,
    sourceKey,
    count: 1,
    shares: share,
    weight,
    successSum: weight * Number(success),
    ratingSum: weight * rating,
    latencyCount: Number(latencyMs !== null),
    latencyWeight,
    latencySum: latencyWeight * Math.min(latencyMs ?? 0, MAX_LATENCY_MS),
    selfRatings: Number(isSelfRating),
    ownSpam: 0,
  };
}
