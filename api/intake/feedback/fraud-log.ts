import { lt, sql } from "drizzle-orm";
import { DAY_MS, type Db, executeOften, keyOf, only, takeAllowance } from "../../core/index.ts";
import type { Standings } from "../../trust/index.ts";
import { takeTurns } from "../opinions/speaking.ts";
import { hasSuspectPattern, isExtreme } from "./rules.ts";
import { fraudEntry, raterPattern } from "./tables.ts";

/** Of one source on one agent. A refusal uses no quota, so nothing else would bound the log. */
const SPAM_LOGGED_A_DAY = 10;
const LOG_KEPT_DAYS = 90;

export interface Pair {
  sourceId: string;
  agentId: string;
  /** Whether the agent is to blame for what the source does. */
  byOwnSide: boolean;
}

/** Logs one source's self-ratings, and the rating with which it starts to look suspect. That blocks and blames nobody. */
export async function logFraud(tx: Db, given: (Pair & { rating: number; isOwn: boolean })[], now: Date): Promise<void> {
  if (given.length === 0) return;
  const extremes = given.filter(({ rating }) => isExtreme(rating)).length;
  const pattern = only(
    await executeOften<{ feedbacks: number; extremes: number }>(
      tx,
      sql`
      insert into ${raterPattern} as p (source_key, feedbacks, extremes) values (${keyOf(only(given).sourceId)}, ${given.length}, ${extremes})
      on conflict (source_key) do update set feedbacks = p.feedbacks + excluded.feedbacks, extremes = p.extremes + excluded.extremes
      returning feedbacks - ${given.length} as feedbacks, extremes - ${extremes} as extremes`,
    ),
  );
  const entries: (typeof fraudEntry.$inferInsert)[] = [];
  for (const { rating, isOwn, ...pair } of given) {
    const wasSuspect = hasSuspectPattern(pattern);
    pattern.feedbacks += 1;
    pattern.extremes += Number(isExtreme(rating));
    if (!wasSuspect && hasSuspectPattern(pattern))
      entries.push({ type: "extreme_pattern", ...pair, byOwnSide: false, createdAt: now });
    if (isOwn) entries.push({ type: "self_rating", ...pair, createdAt: now });
  }
  if (entries.length > 0) await tx.insert(fraudEntry).values(entries);
}

export async function logSpam(tx: Db, standings: Standings, pair: Pair, now: Date): Promise<void> {
  await takeTurns(tx, pair.sourceId, [pair.agentId]);
  const key = `spam:${keyOf(pair.sourceId)}:${keyOf(pair.agentId)}`;
  if ((await takeAllowance(tx, { key, limit: SPAM_LOGGED_A_DAY }, now)).granted > 0)
    await tx.insert(fraudEntry).values({ type: "spam", ...pair, createdAt: now });
  if (pair.byOwnSide) await standings.addOwnSpam(tx, pair.sourceId, pair.agentId, now);
}

export async function forgetOldFraud(db: Db): Promise<void> {
  await db.delete(fraudEntry).where(lt(fraudEntry.createdAt, new Date(Date.now() - LOG_KEPT_DAYS * DAY_MS)));
}
