import type { AgentState, AttestationType, AutonomyLevel } from "../enums.ts";

/** The standing attestation of one expiring type. It counts before `endsAt`. */
export interface Seat {
  type: AttestationType;
  points: number;
  endsAt: number;
}

/** All that an agent's score and level depend on, as its last write left it. Times are Unix seconds. */
export interface Standing {
  registeredAt: number;
  updatedAt: number;
  state: AgentState;
  storedLevel: AutonomyLevel;
  totalActions: number;
  successfulActions: number;
  verifications: number;
  passedVerifications: number;
  revokedByController: boolean;
  revokedByReporter: boolean;
  undelegatedSeconds: number;
  probationEndsAt: number;
  adjustment: number;
  /** What the limit of 100 took off the adjustment because of attestations. It comes back as they go. */
  surplus: number;
  /** The attestation points that a penalty found above 100, and that never count again: one bit each, from -5 up. */
  forfeited: number;
  /** When the registry began version 2, or Infinity. What time did before then follows version 1's rules. */
  rulesSince: number;
  peerPoints: number;
  ratingPoints: number;
  seats: Seat[];
}

/** Points per term. The score is the sum, with the first four rounded down together, kept within 0 to 100. */
export interface ScoreBreakdown {
  verification: number;
  delegation: number;
  longevity: number;
  success: number;
  attestations: number;
  adjustment: number;
}

const TERM_WEIGHTS = { verification: 25, delegation: 20, longevity: 10, success: 20 } as const;
export const MATURITY_SECONDS = 180 * 86_400;
export const NEUTRAL_RATING = 5;
const ATTESTATION_CAPS = { peerReviews: 10, ratings: 5, all: 25 } as const;
const MIN_SAMPLE = 10;

const TRUST_BANDS = [
  { from: 90, level: "Excellent", color: "green" },
  { from: 80, level: "Good", color: "green" },
  { from: 60, level: "Fair", color: "amber" },
  { from: 40, level: "Low", color: "orange" },
  { from: 0, level: "Poor", color: "red" },
] as const;

export type TrustBand = (typeof TRUST_BANDS)[number];
export const TRUST_LEVELS: readonly TrustBand["level"][] = TRUST_BANDS.map(({ level }) => level);

export function trustBand(trustScore: number): TrustBand {
  return TRUST_BANDS.find(({ from }) => trustScore >= from) ?? TRUST_BANDS[4];
}

export function isDelegated(standing: Pick<Standing, "revokedByController" | "revokedByReporter">): boolean {
  return !standing.revokedByController && !standing.revokedByReporter;
}

/** The contract's `trustScore` at a time that is not before the last write. */
export function scoreAt(standing: Standing, time: number): number {
  return clamp(baseAt(standing, time) + attestationPointsAt(standing, time) + adjustmentAt(standing, time), 0, 100);
}

/** The time up to which an agent has aged. That stops when it is decommissioned. */
export function clockAt(standing: Pick<Standing, "state" | "updatedAt" | "rulesSince">, time: number): number {
  return standing.state === "decommissioned" ? Math.min(time, Math.max(standing.updatedAt, standing.rulesSince)) : time;
}

/** The four terms that the agent earns by itself. */
function baseAt(standing: Standing, time: number): number {
  const { verification, delegation, longevity, success } = termsAt(standing, time);
  return floorOfSum([verification, delegation, longevity, success]);
}

/** Exact, as in the contract. Floating point is quicker, and is right unless the sum is next to a whole point. */
function floorOfSum(fractions: Fraction[]): number {
  const rough = fractions.reduce((sum, fraction) => sum + fraction[0] / fraction[1], 0);
  if (Math.abs(rough - Math.round(rough)) > 1e-9) return Math.floor(rough);
  let [numerator, denominator] = [0n, 1n];
  for (const [points, outOf] of fractions) {
    numerator = numerator * BigInt(outOf) + BigInt(points) * denominator;
    denominator *= BigInt(outOf);
  }
  return Number(numerator / denominator);
}

function adjustmentAt(standing: Standing, time: number): number {
  return standing.adjustment <= 0 && standing.surplus === 0
    ? standing.adjustment
    : limitedAt(standing, time).adjustment;
}

/**
 * What the limit of 100 has made of the adjustment and the surplus. The score peaks before a seat ends, or at maturity.
 * What is too much there first stops attestation points from counting, and only then is lost for good.
 */
export function limitedAt(standing: Standing, time: number): Pick<Standing, "adjustment" | "surplus"> {
  const seatPoints = standing.seats.reduce((sum, seat) => sum + seat.points, 0);
  const counted = cappedAttestationPoints(seatPoints, standing.peerPoints, standing.ratingPoints) - standing.surplus;
  let whole = standing.adjustment + standing.surplus;
  let room = 100;
  for (const peak of [
    time,
    standing.registeredAt + MATURITY_SECONDS,
    ...standing.seats.map((seat) => seat.endsAt - 1),
  ]) {
    if (peak < standing.updatedAt || peak > time) continue;
    const roomThen = 100 - baseAt(standing, peak);
    const countedThen = Math.min(counted, countableAt(standing, peak));
    // Under version 1 no attestation point gave way.
    const givesWay = peak >= standing.rulesSince;
    whole = Math.min(whole, roomThen - (givesWay ? Math.min(countedThen, 0) : countedThen));
    if (givesWay) room = Math.min(room, roomThen);
  }
  const countedNow = Math.min(counted, countableAt(standing, time), Math.max(0, room - whole));
  const surplus = attestationPointsAt(standing, time) - countedNow;
  return { adjustment: whole - surplus, surplus };
}

/** The attestation points without those that were forfeited. */
function countableAt(standing: Standing, time: number): number {
  let points = attestationPointsAt(standing, time);
  const reached = 2 ** (points + ATTESTATION_CAPS.ratings) - 1;
  for (let bits = standing.forfeited & reached; bits !== 0; bits &= bits - 1) points--;
  return points;
}

export function breakdownAt(standing: Standing, time: number): ScoreBreakdown {
  const terms = termsAt(standing, time);
  const value = ([points, outOf]: Fraction): number => points / outOf;
  return {
    verification: value(terms.verification),
    delegation: value(terms.delegation),
    longevity: value(terms.longevity),
    success: value(terms.success),
    attestations: attestationPointsAt(standing, time),
    adjustment: adjustmentAt(standing, time),
  };
}

export function auditPointsAt(standing: Standing, time: number): number {
  return standing.seats.find((seat) => seat.type === "safety-audit" && seat.endsAt > time)?.points ?? 0;
}

/**
 * While the delegation is revoked, its term falls and longevity rises. Their sum is lowest at the returned second or
 * the next, where the two slopes cancel.
 */
export function troughTime(standing: Standing): number {
  const delegated = delegatedSeconds(standing, standing.updatedAt);
  const square = (TERM_WEIGHTS.delegation / TERM_WEIGHTS.longevity) * delegated * MATURITY_SECONDS;
  return standing.registeredAt + Math.floor(Math.sqrt(square));
}

type Fraction = readonly [numerator: number, denominator: number];

function termsAt(standing: Standing, until: number): Record<keyof typeof TERM_WEIGHTS, Fraction> {
  const time = clockAt(standing, until);
  const age = time - standing.registeredAt;
  const { verification, delegation, longevity, success } = TERM_WEIGHTS;
  return {
    verification: [verification * standing.passedVerifications, Math.max(standing.verifications, MIN_SAMPLE)],
    delegation: age === 0 ? [delegation, 1] : [delegation * delegatedSeconds(standing, time), age],
    longevity: [longevity * Math.min(age, MATURITY_SECONDS), MATURITY_SECONDS],
    success: [success * standing.successfulActions, Math.max(standing.totalActions, MIN_SAMPLE)],
  };
}

function delegatedSeconds(standing: Standing, time: number): number {
  return (isDelegated(standing) ? time : standing.updatedAt) - standing.registeredAt - standing.undelegatedSeconds;
}

function attestationPointsAt(standing: Standing, time: number): number {
  const seats = standing.seats.reduce((sum, seat) => sum + (seat.endsAt > time ? seat.points : 0), 0);
  return cappedAttestationPoints(seats, standing.peerPoints, standing.ratingPoints);
}

export function cappedAttestationPoints(seats: number, reviews: number, ratings: number): number {
  const votes =
    Math.min(reviews, ATTESTATION_CAPS.peerReviews) +
    clamp(ratings, -ATTESTATION_CAPS.ratings, ATTESTATION_CAPS.ratings);
  return Math.min(seats + votes, ATTESTATION_CAPS.all);
}

function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}
