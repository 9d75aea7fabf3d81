// What one source has said of how an agent's dealings went, before its weight. It is kept in the source's tally, piece
// by piece here and all at once in SQL.
import { type SQL, sql } from "drizzle-orm";
import { toSnakeCase } from "drizzle-orm/casing";
import { scaleAt, scaleInSql } from "../evidence/decay.ts";
import type { Evidence, SourceTally } from "../evidence/tables.ts";
import { fading, fadingInSql, type Outcomes, RECENT_LIFE_MS } from "./outcomes.ts";

export type SaidOutcomes = Pick<SourceTally, (typeof OUTCOME_COLUMNS)[number]>;

const OUTCOME_COLUMNS = [
  "good",
  "bad",
  "outcomeMass",
  "recentGood",
  "recentBad",
  "praisedAt",
  "blamedAt",
  "lastGoodAt",
  "lastBadAt",
] as const;
export const NOTHING_SAID = Object.fromEntries(OUTCOME_COLUMNS.map((name) => [name, null])) as SaidOutcomes;
export const OUTCOME_COLUMNS_SQL: SQL = sql.raw(OUTCOME_COLUMNS.map(toSnakeCase).join());

/** What one outcome at `time` adds to a running sum. The half-life is twice the score's. */
export function outcomeScaleAt(time: Date): number {
  return Math.sqrt(scaleAt(time));
}

/** Whether a piece tells of a dealing that went well, or null if it tells of none. */
function isGoodOutcome({ channel, kind }: Evidence, success: boolean | undefined): boolean | null {
  if (channel === "endorsement") return null;
  return success ?? (kind === "neutral" ? null : kind === "positive");
}

/**
 * Call this before `lastAt` moves, since the recent counts are as of then.
 * @param success Of a feedback.
 */
export function countOutcome(said: SourceTally, piece: Evidence, success: boolean | undefined): void {
  const { occurredAt, storedAt } = piece;
  const aged = fading(occurredAt.getTime() - said.lastAt.getTime(), RECENT_LIFE_MS);
  Object.assign(said, { recentGood: (said.recentGood ?? 0) * aged, recentBad: (said.recentBad ?? 0) * aged });
  const isGood = isGoodOutcome(piece, success);
  if (isGood === null) return;

  // A feedback is a whole dealing, however many came before it.
  const [weight, scale] = [piece.weight / piece.share, outcomeScaleAt(occurredAt)];
  const [sum, recent, first, last] = isGood
    ? (["good", "recentGood", "praisedAt", "lastGoodAt"] as const)
    : (["bad", "recentBad", "blamedAt", "lastBadAt"] as const);
  said.outcomeMass = (said.outcomeMass ?? 0) + scale;
  said[sum] = (said[sum] ?? 0) + weight * scale;
  said[recent] = (said[recent] ?? 0) + weight * fading(said.lastAt.getTime() - occurredAt.getTime(), RECENT_LIFE_MS);
  said[first] ??= storedAt;
  if (said[last] === null || occurredAt > said[last]) said[last] = occurredAt;
}

/** Whoever gives evidence of their own can backdate it, so it is only as old as the registry knows it to be. */
export const KNOWN_SINCE: SQL = sql`case when channel in ('import', 'erc8004') then occurred_at else stored_at end`;

/** Further columns for a query over the evidence, named `e`. An ERC-8004 reviewer's feedbacks share one dealing. */
export const AS_OUTCOME: SQL = sql`
  case when channel in ('feedback', 'erc8004') then (select success from app.feedback where id = e.id and e.share > 0)
    when channel <> 'endorsement' and kind <> 'neutral' then kind = 'positive' end as is_good,
  case when channel = 'feedback' then weight / share else weight end as outcome_weight,
  case when channel = 'feedback' then 1 else share end as outcome_share`;

const sided = (aggregate: SQL): SQL =>
  sql`${aggregate} filter (where is_good), ${aggregate} filter (where not is_good)`;
const SCALE = sql`sqrt(${scaleInSql(sql`occurred_at`)})`;

/** The outcome columns in their order, over rows with {@link AS_OUTCOME} and the pair's `last_at`. */
export const OUTCOME_SUMS: SQL = sql`
  ${sided(sql`sum(outcome_weight * ${SCALE})`)},
  sum(outcome_share * ${SCALE}) filter (where is_good is not null),
  ${sided(sql`sum(outcome_weight * ${fadingInSql(sql`date_part('epoch', last_at - occurred_at)`, RECENT_LIFE_MS)})`)},
  ${sided(sql`min(${KNOWN_SINCE})`)}, ${sided(sql`max(occurred_at)`)}`;

export type AnchorSaid = Pick<SourceTally, "good" | "bad" | "outcomeMass" | "recentGood" | "recentBad" | "lastAt">;

/** A source whose outcomes are mostly discounted is the agent's own side. */
export function isIndependent({ good, bad, outcomeMass }: Pick<SourceTally, "good" | "bad" | "outcomeMass">): boolean {
  return (good ?? 0) + (bad ?? 0) > (outcomeMass ?? 0) / 2;
}

/** Every outcome of an anchor counts, at its weight. A negative weight gives what takes them out again. */
export function anchorOutcomes(said: AnchorSaid, weight: number, atMs: number): Outcomes {
  const scale = weight / outcomeScaleAt(new Date(atMs));
  const recent = weight * 2 ** ((said.lastAt.getTime() - atMs) / RECENT_LIFE_MS);
  return {
    good: (said.good ?? 0) * scale,
    bad: (said.bad ?? 0) * scale,
    recentGood: (said.recentGood ?? 0) * recent,
    recentBad: (said.recentBad ?? 0) * recent,
    sources: isIndependent(said) ? Math.sign(weight) : 0,
  };
}
