// Going back to the rows, for the changes that a running value cannot follow.
import { type SQL, sql } from "drizzle-orm";
import { sidesOf } from "../../agents/index.ts";
import { anyOf, columnOf, type Db, pagesOf } from "../../core/index.ts";
import { feedback } from "../standing/tables.ts";
import { type CountedPiece, countPiece, type Pair } from "./count.ts";
import { loadPairs, OF_PAIR, pairIdOf, type PairName, pairRows, replacePairs } from "./pairs.ts";
import { type Spoken, sumUp } from "./sums.ts";
import { type AgentTally, agentTally, evidence, KINDS, source, sourceTally, type WindowCounts } from "./tables.ts";
import { HAS_WEIGHT, type Weighed } from "./votes.ts";

/** Tallies that are locked in a transaction, to be changed in place. */
export interface Locked {
  tx: Db;
  now: Date;
  tallies: AgentTally[];
}

/** A time in milliseconds, which is much quicker to read than its text. */
const ms = (column: string): SQL => sql.raw(`round(date_part('epoch', ${column}) * 1000)`);

/** @param pairs A query for distinct agent and source keys. */
export async function namesOfPairs(tx: Db, pairs: SQL): Promise<PairName[]> {
  const { rows } = await tx.execute<{ agentId: string; sourceId: string }>(sql`
    select (select id from ${agentTally} where key = pair.agent) as "agentId",
      (select id from ${source} where key = pair.source) as "sourceId"
    from (${pairs}) pair(agent, source)`);
  return rows;
}

/** Counts these pairs anew from their evidence, and then sums up every one of the tallies anew. */
export async function recount(locked: Locked, names: PairName[]): Promise<void> {
  const { tx, tallies } = locked;
  const byKey = new Map(tallies.map((tally) => [tally.key, tally]));
  if (names.length > 0) await recountPairs(tx, (await loadPairs(tx, names, true))[0], byKey);

  const starts = columnOf(tallies, "windowStart", "timestamptz");
  const { rows } = await tx.execute<WindowCounts & { key: string; count: number; oldest: number | null }>(sql`
    select w.agent as key, totals.*,
      (select ${ms("min(occurred_at)")} from ${evidence} where agent_key = w.agent and occurred_at > w.start) as oldest
    from unnest(${columnOf(tallies, "key")}, ${starts}) w(agent, start), lateral (
      select ${sql.raw(["count", ...KINDS].map((name) => `coalesce(sum(${name}), 0)::int as ${name}`).join())}
      from ${sourceTally} where agent_key = w.agent) totals`);
  for (const { key, oldest, ...totals } of rows)
    Object.assign(byKey.get(key) as AgentTally, totals, { oldestInWindow: oldest === null ? null : new Date(oldest) });
  await reweigh(locked);
}

async function recountPairs(tx: Db, pairs: Map<string, Pair>, tallies: Map<string, AgentTally>): Promise<void> {
  const pieces = sql`
    select e.agent_key as "agentKey", e.source_key as "sourceKey", channel, kind, points, weight, share,
      good_share as "goodShare", bad_share as "badShare", is_own_side as "isOwnSide",
      ${ms("occurred_at")} as "occurredAt", ${ms("stored_at")} as "storedAt",
      case when channel in ('feedback', 'erc8004') then (select to_json(f) from (
        select success, rating, latency_ms as "latencyMs", is_self_rating as "isSelfRating", mean_share as "meanShare"
        from ${feedback} where id = e.id) f) end as feedback
    from ${pairRows([...pairs.values()].map(({ said }) => said))}, lateral (select * from ${evidence} where ${OF_PAIR}) e`;
  const mismarked = new Set<Pair["said"]>();
  for await (const page of pagesOf<CountedPiece>(tx, pieces)) {
    for (const piece of page) {
      const pair = pairs.get(pairIdOf(piece)) as Pair;
      [piece.occurredAt, piece.storedAt] = [new Date(piece.occurredAt), new Date(piece.storedAt)];
      countPiece(pair, piece, (tallies.get(piece.agentKey) as AgentTally).windowStart);
      if (piece.isOwnSide !== pair.said.isOwnSide) mismarked.add(pair.said);
    }
  }
  for (const [isOwnSide, some] of Map.groupBy(mismarked, (said) => said.isOwnSide))
    await tx.execute(sql`
      update ${evidence} set is_own_side = ${isOwnSide} from ${pairRows(some)}
      where agent_key = pair.agent and source_key = pair.source and is_own_side is distinct from ${isOwnSide}`);
  await replacePairs(tx, [...pairs.values()]);
}

/**
 * Sums up the tallies anew, with the sources' present weights.
 * @param known All sources that have weight, if the caller has them anyway.
 */
export async function reweigh({ tx, now, tallies }: Locked, known?: ReadonlyMap<string, Weighed>): Promise<void> {
  const { rows } = await tx.execute<Spoken["said"]>(sql`
    select agent_key as "agentKey", source_key as "sourceKey", count, positive, neutral, negative, sum, mass, grave,
      good, bad, recent_good as "recentGood", recent_bad as "recentBad", is_own_side as "isOwnSide",
      ${ms("last_at")} as "lastAt", ${ms("last_good_at")} as "lastGoodAt", ${ms("last_bad_at")} as "lastBadAt"
    from unnest(${columnOf(tallies, "key")}) agent, lateral (select * from ${sourceTally} where agent_key = agent offset 0) said
    ${known ? sql`` : sql`where source_key in (select key from ${source} where ${HAS_WEIGHT})`}`);
  // An account becomes an anchor with its first evidence, which may have come since the caller read the sources.
  const unknown = new Set(rows.flatMap(({ sourceKey }) => (known?.has(sourceKey) ? [] : sourceKey)));
  const isFurther = sql`${HAS_WEIGHT} and key = ${anyOf(unknown)}`;
  const further = await tx.select().from(source).where(isFurther);
  const byKey = new Map(further.map((row) => [row.key, row]));

  const spoken = rows.flatMap((said) => {
    const from = known?.get(said.sourceKey) ?? byKey.get(said.sourceKey);
    for (const time of ["lastAt", "lastGoodAt", "lastBadAt"] as const)
      if (said[time] !== null) said[time] = new Date(said[time]);
    return from ? { said, source: from } : [];
  });
  const byAgent = Map.groupBy(spoken, ({ said }) => said.agentKey);
  for (const tally of tallies) sumUp(tally, byAgent.get(tally.key) ?? [], now);
}

/** Finds out again who is on these agents' own sides, and recounts the sources for which that has changed. */
export async function followSides(locked: Locked, alsoRecounted: PairName[] = []): Promise<void> {
  const { tx, tallies } = locked;
  const { rows: pairs } = await tx.execute<{ agentId: string; sourceId: string; isOwnSide: boolean }>(sql`
    select agent.id as "agentId", (select id from ${source} where key = source_key) as "sourceId", is_own_side as "isOwnSide"
    from unnest(${columnOf(tallies, "key")}, ${columnOf(tallies, "id", "text")}) agent(key, id),
      lateral (select * from ${sourceTally} where agent_key = agent.key offset 0) said`);
  const sides = await sidesOf(tx, [...tallies.map(({ id }) => id), ...pairs.map(({ sourceId }) => sourceId)]);
  for (const tally of tallies) tally.sideKeys = sides.membersOf(tally.id);
  const moved = pairs.filter(({ agentId, sourceId, isOwnSide }) => isOwnSide !== sides.isOwnSide(sourceId, agentId));
  await recount(locked, [...moved, ...alsoRecounted]);
}

/** For tallies of an earlier edition. Pieces that an older release stored first get what it did not store. */
export async function recountAll(locked: Locked): Promise<void> {
  const { tx, tallies } = locked;
  const ofAgents = sql`agent_key = any(${columnOf(tallies, "key")})`;
  await tx.execute(sql`
    with means as (
      update ${feedback} f set mean_share = vote.share from (
        select id, share / nullif(sum(share) over (partition by agent_key, source_key), 0) as share
        from ${evidence} where ${ofAgents} and channel = 'erc8004') vote where vote.id = f.id)
    update ${evidence} e set is_own_side = coalesce(is_own_side, false), (good_share, bad_share) = (
      select coalesce(part * is_good::int, 0), coalesce(part * (not is_good)::int, 0) from (
        select case when channel = 'erc8004' then share else 1 end as part, coalesce(
          (select success from ${feedback} where id = e.id),
          case when channel <> 'endorsement' and kind <> 'neutral' then kind = 'positive' end) as is_good) outcome)
    where ${ofAgents} and (good_share is null or channel = 'erc8004')`);
  const pairs = sql`select distinct agent_key, source_key from ${evidence} where ${ofAgents}`;
  await followSides(locked, await namesOfPairs(tx, pairs));
}
