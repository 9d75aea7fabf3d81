import { and, desc, eq, gte, max, not, sql } from "drizzle-orm";
import { agentClaim, isSuperseded, type PublicProfile } from "../agents/index.ts";
import { arrayOf, type Db } from "../core/index.ts";
import { judge } from "../trust/index.ts";
import { LEAST_RANK, matchOf, type Ranked, rankOf, weightedMean, weightedSum } from "./ranking.ts";
import { hasAny, jobTokens, mayBeListed, pointsAtMost } from "./sieve.ts";
import { listing } from "./tables.ts";
import type { Terms } from "./terms.ts";
import { probesFor, tokensByKind } from "./tokens.ts";

const MAX_PAGE_SIZE = 1000;
/** PostgreSQL adds the points up in another order. */
const ROUNDING = 1e-9;

export interface SearchQuery {
  terms: Terms;
  minScore: number;
  limit: number;
}

export interface Found extends Ranked {
  key: string;
  profile: PublicProfile;
  score: number;
  isQuarantined: boolean;
}

type Contender = Omit<Found, "profile" | "score">;

/** Best first. Among equals the key decides, which is arbitrary and stable. */
const byRank = (a: Contender, b: Contender): number => b.rank - a.rank || (a.key < b.key ? 1 : -1);

/**
 * Gives what ranking every agent would. It reads candidates from the index in the order of how well they could do, and
 * stops once none that is still unread could make the list.
 */
export async function search(db: Db, query: SearchQuery, now: Date): Promise<Found[]> {
  const tokens = tokensByKind(query.terms);
  const [best] = await db.select({ merit: max(listing.merit) }).from(listing);
  const stillPossible = matchOf(query.terms, query.terms);
  const leaders = new Leaders(db, query, now);
  const [isListed, points] = [mayBeListed(tokens), pointsAtMost(tokens)];
  const seen: string[] = [];
  // The first page is small, since the bar that it sets keeps most agents off the next.
  let pageSize = query.limit * 2;

  for (const probe of jobTokens(tokens).length > 0 ? probesFor(tokens) : [undefined]) {
    const matching = probe && and(hasAny(probe.tokens), seen.length > 0 ? not(hasAny(seen)) : undefined);
    const possible = weightedSum(stillPossible, 0);
    // No key comes after this one, so it stands for "any agent with that merit".
    let frontier = { merit: best?.merit ?? 0, key: "z" };
    while (leaders.couldAdmit(weightedMean(stillPossible, frontier.merit), frontier.key)) {
      const bar = leaders.bar * possible.weights - ROUNDING;
      const below =
        frontier.key === "z"
          ? undefined
          : sql`(${listing.merit}, ${listing.agentKey}) < (${frontier.merit}, ${frontier.key})`;
      const page = await db
        .select({
          key: listing.agentKey,
          terms: listing.terms,
          quality: listing.quality,
          merit: listing.merit,
          isQuarantined: listing.isQuarantined,
        })
        .from(listing)
        .where(
          and(matching, below, gte(listing.merit, bar - possible.sum), isListed, sql`(${points} >= ${bar}) is true`),
        )
        .orderBy(desc(listing.merit), desc(listing.agentKey))
        .limit(pageSize);
      await leaders.consider(
        page.flatMap((row) => {
          const ranked = rankOf(query.terms, row);
          return ranked ? [{ ...ranked, key: row.key, isQuarantined: row.isQuarantined }] : [];
        }),
      );
      const last = page[pageSize - 1];
      pageSize = Math.min(MAX_PAGE_SIZE, pageSize * 4);
      if (!last) break;
      frontier = last;
    }
    seen.push(...(probe?.tokens ?? []));
    Object.assign(stillPossible, probe?.leaves);
  }
  return leaders.found;
}

/** The best agents so far. Only one that would get in is looked up, to see whether it is barred or scores too low. */
class Leaders {
  found: Found[] = [];
  readonly #db: Db;
  readonly #query: SearchQuery;
  readonly #now: Date;

  constructor(db: Db, query: SearchQuery, now: Date) {
    this.#db = db;
    this.#query = query;
    this.#now = now;
  }

  /** The rank that an agent needs to get in. */
  get bar(): number {
    return this.found[this.#query.limit - 1]?.rank ?? LEAST_RANK;
  }

  couldAdmit(rank: number, key: string): boolean {
    const last = this.found[this.#query.limit - 1];
    return rank >= LEAST_RANK && (!last || rank > last.rank || (rank === last.rank && key > last.key));
  }

  async consider(contenders: Contender[]): Promise<void> {
    // An agent whose merit changes between two pages can come twice.
    let waiting = contenders.filter(({ key }) => !this.found.some((leader) => leader.key === key)).sort(byRank);
    for (
      let size = this.#query.limit;
      (waiting = waiting.filter(({ rank, key }) => this.couldAdmit(rank, key))).length > 0;
      size *= 2
    ) {
      const eligible = await this.#eligibleAmong(waiting.splice(0, size));
      this.found = [...this.found, ...eligible].sort(byRank).slice(0, this.#query.limit);
    }
  }

  async #eligibleAmong(contenders: Contender[]): Promise<Found[]> {
    const rows = await this.#db
      .select({ key: listing.agentKey, profile: listing.profile, claim: agentClaim })
      .from(listing)
      .leftJoin(agentClaim, eq(agentClaim.agentKey, listing.agentKey))
      .where(
        sql`${listing.agentKey} = any(${arrayOf(
          contenders.map(({ key }) => key),
          "uuid",
        )})`,
      );
    const checked = await Promise.all(
      rows.map(async ({ key, profile, claim }) => {
        const { barred, score, record } = await judge(this.#db, profile.agentId, this.#now);
        const isOut =
          barred !== null || score < this.#query.minScore || (claim !== null && isSuperseded(claim, record));
        return contenders
          .filter((contender) => contender.key === key && !isOut)
          .map((contender) => ({ ...contender, profile, score }));
      }),
    );
    return checked.flat();
  }
}
