import type { Metrics, Status } from "./rules.ts";

export const PRIOR = 0.5;
const FAST_MS = 500;
const SLOW_MS = 30_000;

/** What feedback says of an agent, each from 0 to 1. */
export interface Quality {
  successRate: number;
  rating: number;
  honesty: number;
  latency: number;
}

const QUALITY_WEIGHTS: Quality = { successRate: 14, rating: 9, honesty: 4, latency: 3 };
export const MAX_QUALITY_POINTS = 30;

/** Three of them start from a prior of weight 1, so that one slight source cannot set them. */
export function qualityOf(metrics: Metrics): Quality {
  const withPrior = (value: number | null, weight: number): number =>
    (PRIOR + (value ?? PRIOR) * weight) / (1 + weight);
  const speed =
    metrics.avgLatencyMs === null
      ? null
      : Math.min(1, Math.max(0, (SLOW_MS - metrics.avgLatencyMs) / (SLOW_MS - FAST_MS)));
  return {
    successRate: withPrior(metrics.successRate, metrics.weight),
    rating: withPrior(metrics.avgRating, metrics.weight),
    honesty: 1 - metrics.fraudPercentage / 100,
    latency: withPrior(speed, metrics.latencyWeight),
  };
}

/** The four, weighted and added up. */
export function qualityPointsOf(quality: Quality): number {
  return (Object.keys(QUALITY_WEIGHTS) as (keyof Quality)[]).reduce(
    (sum, name) => sum + QUALITY_WEIGHTS[name] * quality[name],
    0,
  );
}

/** What search takes from a standing. */
export interface ListedQuality {
  quality: Quality;
  qualityPoints: number;
  isQuarantined: boolean;
}

export function listedQualityOf({ metrics, status }: { metrics: Metrics; status: Status }): ListedQuality {
  const quality = qualityOf(metrics);
  return { quality, qualityPoints: qualityPointsOf(quality), isQuarantined: status === "quarantine" };
}
