import { and, desc, gte, max, not, sql } from "drizzle-orm";
import { type Db } from "../core/index.ts";
import { type Found, Leaders, POOR, type SearchQuery } from "./leaders.ts";
import { matchOf, rankOf, weightedMean, weightedSum } from "./ranking.ts";
import { hasAny, jobTokens, mayBeListed, pointsAtMost } from "./sieve.ts";
import { GRADE, gradeOf, listing } from "./tables.ts";
import { probesFor, tokensByKind } from "./tokens.ts";

/** No key comes after this one, so it stands for any agent. */
const LAST_KEY = "z";
const MAX_PAGE_SIZE = 1000;
/** PostgreSQL adds the points up in another order. */
const ROUNDING = 1e-9;

/**
 * Gives what ranking every agent would. It reads candidates from the index in the order of how well they could do, and
 * stops once none that is still unread could make the list.
 */
export async function search(db: Db, query: SearchQuery, now: Date): Promise<Found[]> {
  const leaders = new Leaders(db, query, now);
  const least = gradeOf(query.minVerdict ?? "barred");
  await gather(db, query, leaders, { least: Math.max(least, POOR + 1), most: gradeOf("good") });
  // The barred too, since a bar that was just lifted is not yet gone from its listing.
  if (least <= POOR) await gather(db, query, leaders, { least: 0, most: POOR });
  return leaders.found;
}

async function gather(
  db: Db,
  query: SearchQuery,
  leaders: Leaders,
  grades: { least: number; most: number },
): Promise<void> {
  if (!leaders.couldAdmit({ rank: 1, grade: grades.most, key: LAST_KEY })) return;
  const tokens = tokensByKind(query.terms);
  const [best] = await db.select({ qualityPoints: max(listing.qualityPoints) }).from(listing);
  const stillPossible = matchOf(query.terms, query.terms);
  // Hidden from the planner, as the sieve is.
  const isListed = and(mayBeListed(tokens), sql`(${GRADE} between ${grades.least} and ${grades.most}) is true`);
  const points = pointsAtMost(tokens);
  const seen: string[] = [];
  // The first page is small, since the bar that it sets keeps most agents off the next.
  let pageSize = query.limit * 2;

  for (const probe of jobTokens(tokens).length > 0 ? probesFor(tokens) : [undefined]) {
    const matching = probe && and(hasAny(probe.tokens), seen.length > 0 ? not(hasAny(seen)) : undefined);
    const possible = weightedSum(stillPossible, 0);
    let frontier = { qualityPoints: best?.qualityPoints ?? 0, grade: grades.most, key: LAST_KEY };
    while (leaders.couldAdmit({ ...frontier, rank: weightedMean(stillPossible, frontier.qualityPoints) })) {
      const bar = leaders.barFor(grades.most) * possible.weights - ROUNDING;
      const below =
        frontier.key === LAST_KEY
          ? undefined
          : sql`(${listing.qualityPoints}, ${GRADE}, ${listing.agentKey}) < (${frontier.qualityPoints}, ${frontier.grade}, ${frontier.key})`;
      const page = await db
        .select({
          key: listing.agentKey,
          terms: listing.terms,
          quality: listing.quality,
          qualityPoints: listing.qualityPoints,
          grade: GRADE,
          isQuarantined: listing.isQuarantined,
        })
        .from(listing)
        .where(
          and(
            matching,
            below,
            gte(listing.qualityPoints, bar - possible.sum),
            isListed,
            sql`(${points} >= ${bar}) is true`,
          ),
        )
        .orderBy(desc(listing.qualityPoints), desc(GRADE), desc(listing.agentKey))
        .limit(pageSize);

      await leaders.consider(
        page.flatMap((row) => {
          const ranked = rankOf(query.terms, row);
          return ranked ? [{ ...ranked, key: row.key, grade: row.grade, isQuarantined: row.isQuarantined }] : [];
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
}
