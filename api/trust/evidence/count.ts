// The one rule by which a piece of evidence is counted, whichever channel it came through.
import { fading, RECENT_LIFE_MS } from "../reliability/outcomes.ts";
import type { FeedbackRow, FeedbackTally } from "../standing/tables.ts";
import { outcomeScaleAt, scaleAt } from "./decay.ts";
import { INCIDENT_POINTS } from "./points.ts";
import type { Evidence, SourceTally } from "./tables.ts";

const MAX_LATENCY_MS = 60_000;

/** A row of the ledger, with the rating that it was made from if it has one. */
export type Piece = Evidence & { feedback?: Omit<FeedbackRow, "id"> | null };
export type CountedPiece = Omit<Piece, "id" | "eventType" | "details" | "keyId" | "fingerprint">;

/** All that one source has said of one agent. */
export interface Pair {
  said: SourceTally;
  rated: FeedbackTally;
}

const NO_SUMS = {
  ...{ summed: 0, sum: 0, mass: 0, lastAt: new Date(0), grave: null, outcomeMass: null },
  ...{ good: null, recentGood: null, praisedAt: null, lastGoodAt: null },
  ...{ bad: null, recentBad: null, blamedAt: null, lastBadAt: null },
};
const NO_MEANS = { shares: 0, weight: 0, successSum: 0, ratingSum: 0, latencyWeight: 0, latencySum: 0 };
const OUTCOME_FIELDS = [
  ["goodShare", "good", "recentGood", "praisedAt", "lastGoodAt"],
  ["badShare", "bad", "recentBad", "blamedAt", "lastBadAt"],
] as const;

export function emptyPair(keys: Record<"agentKey" | "sourceKey", string>, isOwnSide: boolean): Pair {
  return {
    said: { ...keys, isOwnSide, count: 0, positive: 0, neutral: 0, negative: 0, vouchedAt: null, ...NO_SUMS },
    rated: { ...keys, count: 0, latencyCount: 0, selfRatings: 0, ownSpam: 0, ...NO_MEANS },
  };
}

/** Whoever gives evidence of their own can backdate it, so it is only as old as the registry knows it to be. */
export function knownSince({ channel, occurredAt, storedAt }: CountedPiece): Date {
  return channel === "import" || channel === "erc8004" ? occurredAt : storedAt;
}

export function lastOutcomeAt({ lastGoodAt, lastBadAt }: Pick<SourceTally, "lastGoodAt" | "lastBadAt">): number {
  return Math.max(Number(lastGoodAt), Number(lastBadAt));
}

const earlier = (a: Date | null, b: Date): Date => (a && a < b ? a : b);
const later = (a: Date | null, b: Date): Date => (a && a > b ? a : b);
const isSummed = ({ share, goodShare, badShare }: CountedPiece): boolean => Boolean(share || goodShare || badShare);

export function countPiece(pair: Pair, piece: CountedPiece, windowStart: Date): void {
  moveCounts(pair, piece, windowStart, 1);
  if (piece.points > 0) pair.said.vouchedAt = earlier(pair.said.vouchedAt, knownSince(piece));
  if (isSummed(piece)) addToSums(pair, piece);
}

/**
 * Takes a piece out of the counts. Taking a large recent term from a sum of small old ones would leave mostly rounding
 * error, so the sums are cleared once their last piece has gone, and are wrong until then. Tells if it was one of theirs.
 */
export function uncountPiece(pair: Pair, piece: CountedPiece, windowStart: Date): boolean {
  moveCounts(pair, piece, windowStart, -1);
  if (pair.said.summed === 0) {
    Object.assign(pair.said, NO_SUMS);
    Object.assign(pair.rated, NO_MEANS);
  }
  return isSummed(piece);
}

function moveCounts({ said, rated }: Pair, piece: CountedPiece, windowStart: Date, by: 1 | -1): void {
  said.count += by;
  if (piece.occurredAt > windowStart) said[piece.kind] += by;
  if (isSummed(piece)) said.summed = (said.summed ?? 0) + by;
  if (!piece.feedback) return;
  rated.count += by;
  if (piece.feedback.latencyMs !== null) rated.latencyCount += by;
  if (piece.feedback.isSelfRating) rated.selfRatings += by;
}

function addToSums({ said, rated }: Pair, piece: CountedPiece): void {
  const { points, weight, share, occurredAt, feedback } = piece;
  const [scale, outcomeScale] = [scaleAt(occurredAt), outcomeScaleAt(occurredAt)];
  const discount = share > 0 ? weight / share : 1;
  const worth = points * weight;
  said.sum += worth * scale;
  said.mass += share * scale;
  if (worth <= INCIDENT_POINTS)
    said.grave = { ...said.grave, [worth]: Math.max(said.grave?.[worth] ?? 0, occurredAt.getTime()) };

  // An outcome with no part in the score must not make its source's old vote look new.
  if (share > 0) said.lastAt = later(said.lastAt, occurredAt);

  // The recent counts are as of the last outcome, so either they have aged or this piece has.
  const sinceLast = piece.goodShare || piece.badShare ? occurredAt.getTime() - lastOutcomeAt(said) : 0;
  for (const [given, sum, recent, first, last] of OUTCOME_FIELDS) {
    said[recent] &&= said[recent] * fading(sinceLast, RECENT_LIFE_MS);
    const part = piece[given];
    if (!part) continue;
    said.outcomeMass = (said.outcomeMass ?? 0) + part * outcomeScale;
    said[sum] = (said[sum] ?? 0) + part * discount * outcomeScale;
    said[recent] = (said[recent] ?? 0) + part * discount * fading(-sinceLast, RECENT_LIFE_MS);
    said[first] = earlier(said[first], knownSince(piece));
    said[last] = later(said[last], occurredAt);
  }

  if (!feedback) return;
  const inMeans = (feedback.meanShare ?? share) * discount;
  rated.shares += feedback.meanShare ?? share;
  rated.weight += inMeans;
  rated.successSum += inMeans * Number(feedback.success);
  rated.ratingSum += inMeans * feedback.rating;
  if (feedback.latencyMs === null) return;
  rated.latencyWeight += inMeans;
  rated.latencySum += inMeans * Math.min(feedback.latencyMs, MAX_LATENCY_MS);
}
