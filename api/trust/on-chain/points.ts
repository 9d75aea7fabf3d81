import type { AttestationType } from "../../../sdk/src/enums.ts";
import { cappedAttestationPoints, NEUTRAL_RATING } from "../../../sdk/src/rules/score.ts";
import { scaleAt } from "../evidence/decay.ts";
import { INCIDENT_POINTS, kindOf } from "../evidence/points.ts";
import { HISTORY_LENGTH } from "../evidence/sums.ts";
import type { ChainSummary } from "../evidence/tables.ts";

export const PENALTY_FLOOR = -100;

const COUNTED_FOR_BREAKDOWN = 100;

/** A standing attestation with its score, or a penalty with its points. */
export interface ChainFact {
  sequence: number;
  time: number;
  type: string;
  value: number;
  details: string;
  isPenalty: boolean;
}

/**
 * Sums up what the chain says, with its caps. Going from newest to oldest, each fact is worth what it adds to the
 * capped total. So fresh facts are worth just what they are on chain, and no mix of ages can exceed a cap.
 */
export function summarizeChain(facts: ChainFact[], now: Date): ChainSummary {
  const summary: ChainSummary = {
    sum: 0,
    support: 0,
    count: facts.length,
    incidentAt: null,
    times: { positive: [], neutral: [], negative: [] },
    newest: [],
  };
  const totals = { seats: 0, reviews: 0, ratings: 0, penalties: 0 };
  let cappedBefore = 0;
  let hasPenalty = false;

  for (const [index, fact] of facts.toSorted((a, b) => b.sequence - a.sequence).entries()) {
    // A development chain's clock may be far ahead, and a negative age would multiply the points.
    const time = new Date(Math.min(fact.time * 1000, now.getTime()));
    const [group, points] = classify(fact);
    totals[group] += points;
    const capped = cappedTotal(totals);
    summary.sum += (capped - cappedBefore) * scaleAt(time);
    cappedBefore = capped;

    // Each attestation is from another validator. All penalties together are one source, the reporters.
    if (!(fact.isPenalty && hasPenalty)) summary.support += scaleAt(time);
    hasPenalty ||= fact.isPenalty;
    if (points <= INCIDENT_POINTS) summary.incidentAt ??= time.getTime();

    const kind = kindOf(points);
    if (index < COUNTED_FOR_BREAKDOWN) summary.times[kind].push(time.getTime());
    if (index < HISTORY_LENGTH) {
      const eventType = `chain_${fact.type.replaceAll("-", "_")}`;
      summary.newest.push({
        id: `chain_${fact.sequence}`,
        kind,
        eventType,
        details: fact.details.slice(0, 300) || null,
        createdAt: time.toISOString(),
      });
    }
  }
  return summary;
}

function classify({
  type,
  value,
  isPenalty,
}: ChainFact): [group: "seats" | "reviews" | "ratings" | "penalties", points: number] {
  if (isPenalty) return ["penalties", value];
  if (type === ("user-rating" satisfies AttestationType)) return ["ratings", value - NEUTRAL_RATING];
  return [type === ("peer-review" satisfies AttestationType) ? "reviews" : "seats", value];
}

function cappedTotal({
  seats,
  reviews,
  ratings,
  penalties,
}: Record<"seats" | "reviews" | "ratings" | "penalties", number>): number {
  return cappedAttestationPoints(seats, reviews, ratings) + Math.max(PENALTY_FLOOR, penalties);
}
