// What do we make of an agent? The ledger of evidence, the weights of its sources, and the standing that follows.
// Readers ask `judge`. The rest is for those who bring evidence in.

export { NEUTRAL_SCORE, scaleAt, scoreOf } from "./evidence/decay.ts";
export { eventIdOf, evidenceIdIn, importIdOf, importTimeIn } from "./evidence/event-id.ts";
export { Ledger, type NewEntry, type Recorded, type SourceName } from "./evidence/ledger.ts";
export { past } from "./evidence/past.ts";
export { INCIDENT_POINTS, kindOf, outcomeOf, pointsOf } from "./evidence/points.ts";
export { followSides } from "./evidence/recount.ts";
export { type Entry, Revision, type Wanted } from "./evidence/revision.ts";
export {
  type Evidence,
  KINDS,
  type Kind,
  agentTally,
  evidence,
  source,
  sourceTally,
  tallyBacklog,
} from "./evidence/tables.ts";
export { TallyEdit } from "./evidence/tally-edit.ts";
export { type Upkeep, WEIGHTS_LOCK, type FeedbackVoidListener } from "./evidence/upkeep.ts";
export { HAS_WEIGHT, countsWith, weightToward } from "./evidence/votes.ts";
export { copyActions } from "./on-chain/copy-actions.ts";
export { copyChainRecords, dropLostCopies } from "./on-chain/copy.ts";
export { openDisputes } from "./owners/disputes.ts";
export { EVIDENCE_VIEWS } from "./owners/evidence.ts";
export { listReplies, type OwnersReply } from "./owners/replies.ts";
export { trustPart } from "./part.ts";
export { type Timeline, timelineOf } from "./reliability/timeline.ts";
export { Effect, ShortScore } from "./scores/after-write.ts";
export { rankedFigures, rankedScores } from "./scores/ranking.ts";
export { Score, ScoreValue } from "./scores/schemas.ts";
export { MAX_QUALITY_POINTS, type Quality, listedQualityOf, qualityPointsOf } from "./standing/quality.ts";
export { newStanding, standingOf } from "./standing/read.ts";
export { quarantines } from "./standing/restrained.ts";
export { STATUSES, type Status } from "./standing/rules.ts";
export { type QualityListener, Standings } from "./standing/standings.ts";
export { type Standing, feedbackTally, standing } from "./standing/tables.ts";
export { type Restraint, textOfRestraint } from "./verdict/barred.ts";
export { type Judgement, NOBODY, judge } from "./verdict/judge.ts";
export { isKnownAgent, readKnown, requireKnownAgent } from "./verdict/known.ts";
export { MinVerdict, ReliabilityAnswer, VerdictAnswer } from "./verdict/schemas.ts";
export { listVerdictChanges, type TimelineEntry } from "./verdict/timeline.ts";
export { POOR_SCORE, type Verdict } from "./verdict/verdict.ts";
export { voidedEvidence } from "./voids/tables.ts";
export { KeptReason } from "./voids/voids.ts";
export { Explanation, explainScore } from "./weights/explain.ts";
export { SOURCE_NAME, sourceNames } from "./weights/names.ts";
export type { TokensServing } from "./look-up/by-url.ts";
export { agentMeantBy, respelling } from "./look-up/respell.ts";
export { DOUBTS, Finding, type Found, type LookUp, Subject } from "./look-up/look-up.ts";
