import { and, desc, sql, type SQL } from "drizzle-orm";
import { arrayOf, type Db, only } from "../../core/index.ts";
import { GRADE, IS_WELL_JUDGED, listing, listingText } from "../tables.ts";
import { wholeNameLexeme } from "./lexemes.ts";
import { matching, type QueryWord, readQuery } from "./query.ts";
import { type Hits, relevanceOf, type Spread, TIERS, worthOf } from "./relevance.ts";

// The rows that a search reads are bounded by these numbers, however many agents there are.

/** The most that one look-up in the index counts or brings. A word that more agents have is common. */
const PER_LOOK_UP = 200;
const PER_ROUND = 600;
/** Listings that the other criteria leave, or that have a good verdict, are read directly up to this number. */
const READ_DIRECTLY = 1000;
const SAMPLE_SIZE = 256;
const LEAST_SAMPLE_HITS = 5;
const WIDEST = TIERS.length - 1;

export interface Candidate {
  key: string;
  /** The same for agents with one and the same text. */
  textKey: string;
  relevance: number;
  grade: number;
  qualityPoints: number;
}

/**
 * The agents most likely to be the best for a query, in no order. With no common word these are all that match.
 * @param narrowing A condition on their listings.
 */
export async function candidatesFor(db: Db, query: string, narrowing?: SQL): Promise<Candidate[]> {
  const words = await readQuery(db, query);
  const { spreads, total } = await spreadsOf(db, words);
  const worth = worthOf(spreads, total);
  const wholeName = `'${wholeNameLexeme(query)}'`;
  const anything = [wholeName, ...words.map((word) => matching(word, WIDEST))].join(" | ");

  const found = new Map<string, Candidate>();
  async function add(keys: SQL): Promise<void> {
    for (const row of await hitsOf(db, keys, words, { wholeName, anything })) {
      const { key, textKey, grade, qualityPoints } = row;
      found.set(key, { key, textKey, grade, qualityPoints, relevance: relevanceOf(row, worth) });
    }
  }

  const few =
    narrowing && (await db.select({ key: listing.agentKey }).from(listing).where(narrowing).limit(READ_DIRECTLY));
  if (few && few.length < READ_DIRECTLY) {
    const keys = few.map(({ key }) => key);
    await add(sql`select unnest(${arrayOf(keys, "uuid")})`);
    return [...found.values()];
  }

  const { first, further, hasCommon } = lookUpsFor(words, spreads);
  // A look-up for a common word brings agents in no order, and would miss those that the verdict puts first.
  const wellJudged = db
    .select({ key: listing.agentKey })
    .from(listing)
    .where(and(IS_WELL_JUDGED, narrowing))
    .orderBy(desc(GRADE), desc(listing.qualityPoints))
    .limit(READ_DIRECTLY);
  const lookedUp = lookUp([wholeName, ...first], narrowing);
  await add(hasCommon ? sql`(${lookedUp}) union all ${wellJudged}` : lookedUp);
  if (further.length > 0) await add(lookUp(further, narrowing));
  return [...found.values()];
}

/** As tsqueries, the most telling first. */
function lookUpsFor(words: QueryWord[], spreads: Spread[]): { first: string[]; further: string[]; hasCommon: boolean } {
  const byRarity = words
    .map((word, index) => ({ word, agents: spreads[index]?.agents ?? [] }))
    .flatMap(({ word, agents }) => {
      const complete = agents.findLastIndex((count) => count > 0 && count < PER_LOOK_UP);
      const common = agents.findIndex((count, tier) => tier > 0 && count >= PER_LOOK_UP);
      return [complete, common].flatMap((tier) => (tier < 0 ? [] : { word, tier, count: agents[tier] ?? 0 }));
    })
    .sort((a, b) => a.count - b.count);
  const rare = byRarity.filter(({ count }) => count < PER_LOOK_UP).map(({ word, tier }) => matching(word, tier));
  const common = byRarity.filter(({ count }) => count >= PER_LOOK_UP);
  const all = (some: typeof common, within?: "name"): string =>
    some.map(({ word, tier }) => matching(word, tier, within)).join(" & ");
  if (common.length === 0) return { first: rare, further: [], hasCommon: false };

  // After the agents that have all common words come those with the rarest few, and then those with any.
  const rarest = [4, 3, 2].filter((count) => count < common.length).map((count) => all(common.slice(0, count)));
  const singly = common.length > 1 ? common.slice(0, 4) : [];
  return {
    first: [...rare, all(common, "name"), all(common)],
    further: [...rarest, ...singly.flatMap((one) => [all([one], "name"), all([one])])],
    hasCommon: true,
  };
}

/** Copies come last, so that they cannot fill a look-up. The query is a column, which keeps the planner on the index. */
function matchesOf(query: SQL, narrowing?: SQL): SQL {
  const isLeft = narrowing && sql`and (select ${narrowing} from ${listing} where ${listing.agentKey} = t.agent_key)`;
  const among = (which: SQL): SQL =>
    sql`select agent_key from ${listingText} t where ${which} and words @@ ${query} ${isLeft}`;
  return sql`${among(sql`not is_copy`)} union all ${among(sql`is_copy`)} limit ${sql.raw(String(PER_LOOK_UP))}`;
}

function lookUp(queries: string[], narrowing: SQL | undefined): SQL {
  return sql`select agent_key from unnest(${arrayOf(queries, "text")}::tsquery[]) query,
    lateral (${matchesOf(sql`query`, narrowing)}) matches limit ${PER_ROUND}`;
}

/** Rare words are counted. Common ones are estimated from the agents with the lowest keys, which are hashes. */
async function spreadsOf(db: Db, words: QueryWord[]): Promise<{ spreads: Spread[]; total: number }> {
  // A word's rarity is that of its stem, or a common word in a rare inflection would count as rare.
  const byTier = words.map((word) => TIERS.map((tier) => matching(word, Math.max(1, tier))));
  const queries = [...new Set(byTier.flat())];
  const { rows } = await db.execute<{ total: number; counts: number[] }>(sql`
    with sample as materialized (select agent_key, strip(words) as words from ${listingText} order by agent_key limit ${SAMPLE_SIZE}),
    size as materialized (
      select count(*)::float8 as sampled, case when count(*) < ${SAMPLE_SIZE} then count(*)
        else count(*) * 2 ^ 32 / (1 + ('x' || left(max(agent_key::text), 8))::bit(32)::bigint) end as total from sample),
    sampled as materialized (
      select query, place, (select count(*) from sample where words @@ query) as hits
      from unnest(${arrayOf(queries, "text")}::tsquery[]) with ordinality q(query, place))
    select total, array(
      select case when sampled < ${SAMPLE_SIZE} then hits
        when hits >= ${LEAST_SAMPLE_HITS} and hits * total / sampled >= ${4 * PER_LOOK_UP} then hits * total / sampled
        else (select case when count(*) < ${PER_LOOK_UP} then count(*) else greatest(count(*), hits * total / sampled) end
          from (${matchesOf(sql`query`)}) matches) end
      from sampled order by place) as counts
    from size`);
  const { total, counts } = only(rows);
  const countOf = (query: string): number => counts[queries.indexOf(query)] ?? 0;
  return {
    total,
    spreads: words.map(({ share }, index) => ({
      share,
      // An estimate could have a wider tier smaller than a closer one.
      agents: (byTier[index] ?? []).map((_, tier, all) => Math.max(...all.slice(0, tier + 1).map(countOf))),
    })),
  };
}

async function hitsOf(
  db: Db,
  keys: SQL,
  words: QueryWord[],
  { wholeName, anything }: { wholeName: string; anything: string },
): Promise<(Omit<Candidate, "relevance"> & Hits)[]> {
  const closest = (within: "name" | "text"): SQL => {
    const tiers = words.map((word) => {
      const has = (tier: number): SQL => sql`words @@ ${matching(word, tier, within)}::tsquery`;
      const cases = TIERS.slice(0, -1).map((tier) => sql`when ${has(tier)} then ${sql.raw(String(tier))}`);
      return sql`case when not ${has(WIDEST)} then null ${sql.join(cases, sql` `)} else ${sql.raw(String(WIDEST))} end`;
    });
    return sql`to_json(array[${sql.join(tiers, sql`, `)}]::int[])`;
  };
  // `strip` unpacks a long row once, and not for each test.
  const { rows } = await db.execute<Omit<Candidate, "relevance"> & Hits & Record<string, unknown>>(sql`
    with texts as materialized (
      select agent_key as key, text_key, strip(words) as words from ${listingText} where agent_key = any(array(${keys})))
    select key, text_key as "textKey", grade, merit as "qualityPoints", words @@ ${wholeName}::tsquery as "isWholeName",
      ${closest("text")} as "inText", ${closest("name")} as "inName"
    from texts, lateral (select ${GRADE} as grade, merit from ${listing} where agent_key = key limit 1) listed
    where words @@ ${anything}::tsquery`);
  return rows;
}
