import type { Source } from "../evidence/tables.ts";
import { sharedWeights, type Subject, type Weighed, weightOf } from "../evidence/votes.ts";
import { PRIOR } from "./quality.ts";
import { type Conduct, isAdverse, type Metrics } from "./rules.ts";
import type { FeedbackTally } from "./tables.ts";

/** The most that one source supplies toward the minimums. */
const MAX_COUNTED_OF_ONE = 10;

export interface SourceFeedback {
  said: FeedbackTally;
  source: Weighed & Pick<Source, "anchorKey">;
  isOwnSide?: boolean | null;
}

/**
 * The own side's feedback is in a mean only if it makes that worse.
 * @param feedback Of every source that has weight or is of the agent's own side. No other bears on any figure.
 */
export function metricsOf(agent: Subject, feedback: SourceFeedback[]): Metrics {
  const all = metricsFrom(agent, feedback);
  if (!feedback.some(({ isOwnSide }) => isOwnSide)) return all;
  const others = metricsFrom(
    agent,
    feedback.filter(({ isOwnSide }) => !isOwnSide),
  );
  const { successRate, avgRating, avgLatencyMs } = others;
  return {
    ...all,
    successRate: Number(all.successRate) < (successRate ?? PRIOR) ? all.successRate : successRate,
    avgRating: Number(all.avgRating) < (avgRating ?? PRIOR) ? all.avgRating : avgRating,
    avgLatencyMs: Number(all.avgLatencyMs) > (avgLatencyMs ?? Infinity) ? all.avgLatencyMs : avgLatencyMs,
    weight: others.weight || all.weight,
    latencyWeight: others.latencyWeight,
  };
}

function metricsFrom(agent: Subject, feedback: SourceFeedback[]): Metrics {
  const weights = sharedWeights(
    agent,
    feedback.map(({ said, ...from }) => ({ ...from, isPraise: said.ratingSum / said.weight > 0.5 })),
  );
  const speakers = feedback.map(({ said, source }, index) => {
    const weight = weights[index] ?? 0;
    const isAnchor = source.anchorWeight !== null;
    // Dividing by what repetition has left of them makes one vote of all a non-anchor's feedbacks.
    const inMeans = isAnchor ? weight : weight / said.shares;
    const counts = (feedbacks: number): number => weight * (isAnchor ? feedbacks : Math.min(1, feedbacks));
    return { said, source, inMeans, counts };
  });
  const sum = (of: (speaker: (typeof speakers)[number]) => number): number =>
    tidy(speakers.reduce((total, speaker) => total + of(speaker), 0));
  const mean = (field: "successSum" | "ratingSum" | "latencySum", over: "weight" | "latencyWeight"): number | null => {
    const weight = speakers.reduce((total, { said, inMeans }) => total + inMeans * said[over], 0);
    return weight > 0
      ? tidy(speakers.reduce((total, { said, inMeans }) => total + inMeans * said[field], 0) / weight)
      : null;
  };

  // What the own side does counts in full against it, and what others say only by their weight, so fakes dilute nothing.
  const [selfRatings, ownSpam] = [sum(({ said }) => said.selfRatings), sum(({ said }) => said.ownSpam)];
  const others = sum(({ said, counts }) => counts(said.count - said.selfRatings));
  const percentage = (part: number): number => (part === 0 ? 0 : tidy((100 * part) / (part + others)));
  const outsiders = speakers.filter(({ said, inMeans }) => inMeans > 0 && said.count > said.selfRatings);
  const adverse = (measure: Conduct, meanOf: (said: FeedbackTally) => number): number =>
    independentAmong(
      outsiders.filter(({ said }) => isAdverse(measure, tidy(meanOf(said)))).map(({ source }) => source),
    );

  return {
    successRate: mean("successSum", "weight"),
    avgRating: mean("ratingSum", "weight"),
    avgLatencyMs: mean("latencySum", "latencyWeight"),
    fraudPercentage: percentage(selfRatings + ownSpam),
    selfRatingPercentage: percentage(selfRatings),
    fraudDetected: selfRatings + ownSpam,
    weight: sum(({ said, inMeans }) => inMeans * said.weight),
    latencyWeight: sum(({ said, inMeans }) => inMeans * said.latencyWeight),
    counted: sum(({ said, counts }) => Math.min(MAX_COUNTED_OF_ONE, counts(said.count))),
    countedWithLatency: sum(({ said, counts }) => Math.min(MAX_COUNTED_OF_ONE, counts(said.latencyCount))),
    adverseSources: {
      successRate: adverse("successRate", (said) => said.successSum / said.weight),
      avgRating: adverse("avgRating", (said) => said.ratingSum / said.weight),
      avgLatencyMs: adverse("avgLatencyMs", (said) => said.latencySum / said.latencyWeight),
    },
  };
}

/** A branch is one source, and is not independent of the anchor that it hangs under. */
function independentAmong(sources: SourceFeedback["source"][]): number {
  const anchors = new Set(sources.filter((source) => source.anchorWeight !== null).map(({ key }) => key));
  const branches = sources.filter(
    (source) => source.anchorWeight === null && weightOf(source) > 0 && !anchors.has(source.anchorKey ?? ""),
  );
  return anchors.size + new Set(branches.map(({ branch }) => branch)).size;
}

/** So that ten times 0.1 is not just short of 1. */
function tidy(value: number): number {
  return Math.round(value * 1e9) / 1e9;
}
