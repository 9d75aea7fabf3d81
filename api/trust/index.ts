// What do we make of an agent? The ledger of evidence, the weights of its sources, and the standing that follows.
// Readers ask `judge`. The rest is for those who bring evidence in.

export { NEUTRAL_SCORE, scaleAt, scoreOf } from "./evidence/decay.ts";
export { eventIdOf, evidenceIdIn } from "./evidence/event-id.ts";
export { type Entry, Ledger, type Recorded, type SourceName } from "./evidence/ledger.ts";
export { past } from "./evidence/past.ts";
export { INCIDENT_POINTS, kindOf, pointsOf } from "./evidence/points.ts";
export { recount } from "./evidence/recount.ts";
export { type Shift, type ShiftedPiece, noShift, shiftBy } from "./evidence/shift.ts";
export { type Evidence, KINDS, type Kind, agentTally, evidence, source, sourceTally } from "./evidence/tables.ts";
export { TallyEdit } from "./evidence/tally-edit.ts";
export { HAS_WEIGHT, countsWith, weightToward } from "./evidence/votes.ts";
export { copyActions } from "./on-chain/copy-actions.ts";
export { copyChainRecords, dropLostCopies } from "./on-chain/copy.ts";
export { trustPart } from "./part.ts";
export { type Timeline, timelineOf } from "./reliability/timeline.ts";
export { type ScoreAfterWrite, type ScoredWrites, ShortScore } from "./scores/after-write.ts";
export { rankedFigures, rankedScores } from "./scores/ranking.ts";
export { Score, ScoreValue } from "./scores/schemas.ts";
export { type Feedback, recountFeedback } from "./standing/feedback-tallies.ts";
export { followVotes } from "./standing/follow-votes.ts";
export { MAX_QUALITY_POINTS, type Quality, listedQualityOf, qualityPointsOf } from "./standing/quality.ts";
export { STATUSES, type Status } from "./standing/rules.ts";
export { type QualityListener, Standings, newStanding, standingOf } from "./standing/standings.ts";
export { type Standing, feedback, feedbackTally, standing } from "./standing/tables.ts";
export { withoutSpelling } from "./verdict/barred.ts";
export { type Judgement, NOBODY, judge } from "./verdict/judge.ts";
export { requireKnownAgent } from "./verdict/known.ts";
export { readKnown } from "./verdict/restraints.ts";
export { MinVerdict, ReliabilityAnswer, VerdictAnswer } from "./verdict/schemas.ts";
export { POOR_SCORE, type Verdict } from "./verdict/verdict.ts";
export { Explanation, explainScore } from "./weights/explain.ts";
export { SOURCE_NAME, sourceNames } from "./weights/names.ts";
export { WEIGHTS_LOCK } from "./weights/weights.ts";
