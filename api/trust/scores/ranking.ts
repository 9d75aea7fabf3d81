import { type SQL, sql } from "drizzle-orm";
import { decayed, NEUTRAL_SCORE, scaleAt, scoreOf } from "../evidence/decay.ts";
import { type AgentTally, agentTally, countedChain } from "../evidence/tables.ts";
import { type Confidence, confidenceOf, type ScoreBand, bandOf } from "./assessment.ts";

/** An agent's figures on the leaderboard, which goes by its tally alone. */
export function rankedFigures(
  tally: AgentTally,
  now: Date,
): { score: number; level: ScoreBand; confidence: Confidence } {
  const score = scoreOf(tally.total, now);
  const confidence = confidenceOf(decayed(tally.support + (countedChain(tally)?.support ?? 0), now));
  return { score, level: bandOf(score), confidence };
}

/** A query for the scores of all who are on it, before the clamp. */
export function rankedScores(now: Date): SQL {
  return sql`select round(${NEUTRAL_SCORE} + total / ${scaleAt(now)}::float8) from ${agentTally} where is_ranked`;
}
