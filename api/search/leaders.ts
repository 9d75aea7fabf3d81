import { eq, sql } from "drizzle-orm";
import { meetsVerdict, type VerdictLevel } from "../../sdk/src/enums.ts";
import { agentClaim, isSuperseded, type PublicProfile } from "../agents/index.ts";
import { arrayOf, type Db } from "../core/index.ts";
import { judge, type Judgement } from "../trust/index.ts";
import { LEAST_RANK, type Ranked } from "./ranking.ts";
import { gradeOf, listing } from "./tables.ts";
import type { Terms } from "./terms.ts";

export const POOR = gradeOf("poor");

export interface SearchQuery {
  terms: Terms;
  minScore: number;
  minVerdict?: VerdictLevel | undefined;
  limit: number;
}

interface Place {
  rank: number;
  grade: number;
  key: string;
}

type Contender = Place & Ranked & { isQuarantined: boolean };

export interface Found extends Contender, Pick<Judgement, "score" | "verdict" | "reliability"> {
  profile: PublicProfile;
}

/** Best first, and the poor after all others. Among equals the verdict decides, and then the key, which is stable. */
function byPlace(a: Place, b: Place): number {
  return (
    Number(a.grade <= POOR) - Number(b.grade <= POOR) ||
    b.rank - a.rank ||
    b.grade - a.grade ||
    (a.key < b.key ? 1 : -1)
  );
}

/** The best agents so far. Only one that would get in is looked up, to see whether it is barred, or falls short of what was asked. */
export class Leaders {
  found: Found[] = [];
  readonly #db: Db;
  readonly #query: SearchQuery;
  readonly #now: Date;

  constructor(db: Db, query: SearchQuery, now: Date) {
    this.#db = db;
    this.#query = query;
    this.#now = now;
  }

  /** The rank that an agent of this grade needs to get in. */
  barFor(grade: number): number {
    const last = this.found[this.#query.limit - 1];
    return !last || (last.grade <= POOR && grade > POOR) ? LEAST_RANK : last.rank;
  }

  couldAdmit(place: Place): boolean {
    const last = this.found[this.#query.limit - 1];
    return place.rank >= LEAST_RANK && (!last || byPlace(place, last) < 0);
  }

  async consider(contenders: Contender[]): Promise<void> {
    // An agent whose quality changes between two pages can come twice.
    let waiting = contenders.filter(({ key }) => !this.found.some((leader) => leader.key === key)).sort(byPlace);
    for (
      let size = this.#query.limit;
      (waiting = waiting.filter((contender) => this.couldAdmit(contender))).length > 0;
      size *= 2
    ) {
      const eligible = await eligibleAmong(this.#db, waiting.splice(0, size), this.#query, this.#now);
      this.found = [...this.found, ...eligible].sort(byPlace).slice(0, this.#query.limit);
    }
  }
}

/** Those who are neither barred nor short of what was asked, each with its verdict of this moment. */
export async function eligibleAmong<One extends Contender>(
  db: Db,
  contenders: One[],
  query: SearchQuery,
  now: Date,
): Promise<(One & Found)[]> {
  const rows = await db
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
      const { verdict, reliability, score, record } = await judge(db, profile.agentId, now);
      const isOut =
        verdict.level === "barred" ||
        !meetsVerdict(verdict.level, query.minVerdict ?? "poor") ||
        score < query.minScore ||
        (claim !== null && isSuperseded(claim, record));
      return contenders
        .filter((contender) => contender.key === key && !isOut)
        .map((contender) => ({ ...contender, grade: gradeOf(verdict.level), profile, score, verdict, reliability }));
    }),
  );
  return checked.flat();
}
