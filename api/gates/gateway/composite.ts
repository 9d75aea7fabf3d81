import { DAY_MS } from "../../core/index.ts";

export const RESULTS = ["success", "failure", "violation"] as const;
export const TIER_NAMES = ["Untrusted", "Limited", "Trusted", "Privileged"] as const;
export const IDENTITY_PARTS = ["name", "provider", "configHash", "capabilities"] as const;
const CONFIG_WINDOW_MS = 30 * DAY_MS;

export type Result = (typeof RESULTS)[number];

const RESULT_VALUES: Record<Result, number> = { success: 1, failure: 0.3, violation: -1 };
/** What a receipt weighs against the next newer one. */
const RECENCY = 0.95;
const COST_OF_CONFIG_CHANGE = 0.2;
const START = 0.1;
const MAX_EARNED = 100;

export interface TrustSettings {
  /** Where tiers 1, 2 and 3 start. */
  thresholds: [number, number, number];
  weights: { identity: number; config: number; behavior: number };
}

export const DEFAULT_SETTINGS: TrustSettings = {
  thresholds: [0.2, 0.5, 0.8],
  weights: { identity: 0.3, config: 0.2, behavior: 0.5 },
};

/** All that an agent's receipts come to. */
export interface Conduct {
  receipts: number;
  earned: number;
  weightedResults: number;
  totalWeight: number;
}

export const NO_CONDUCT: Conduct = { receipts: 0, earned: 0, weightedResults: 0, totalWeight: 0 };

export interface ProfileSigns {
  /** Which of {@link IDENTITY_PARTS} the profile has. */
  identity: string[];
  /** In milliseconds. */
  configChangedAt: number[];
}

export interface Composite {
  identityScore: number;
  configScore: number;
  behaviorScore: number;
  compositeScore: number;
  ceiling: number;
  configChanges: number;
  tier: number;
}

export function withResult(conduct: Conduct, result: Result): Conduct {
  const { receipts, earned, weightedResults, totalWeight } = conduct;
  return {
    receipts: receipts + 1,
    earned: result === "success" ? Math.min(MAX_EARNED, earned + 1) : result === "violation" ? earned / 2 : earned,
    weightedResults: RESULT_VALUES[result] + RECENCY * weightedResults,
    totalWeight: 1 + RECENCY * totalWeight,
  };
}

export function compositeOf(
  conduct: Conduct,
  signs: ProfileSigns,
  { thresholds, weights }: TrustSettings,
  now: Date,
): Composite {
  const configChanges = signs.configChangedAt.filter((time) => now.getTime() - time < CONFIG_WINDOW_MS).length;
  const identityScore = signs.identity.length / IDENTITY_PARTS.length;
  const configScore = tidy(Math.max(0, 1 - COST_OF_CONFIG_CHANGE * configChanges));
  const behaviorScore =
    conduct.receipts === 0 ? 0 : tidy(Math.min(1, Math.max(0, conduct.weightedResults / conduct.totalWeight)));
  const ceiling = tidy(START + ((1 - START) * conduct.earned) / MAX_EARNED);

  const weighted = weights.identity * identityScore + weights.config * configScore + weights.behavior * behaviorScore;
  const compositeScore = conduct.receipts === 0 ? START : tidy(Math.min(weighted, ceiling));
  const tier = thresholds.filter((threshold) => compositeScore >= threshold).length;
  return { identityScore, configScore, behaviorScore, compositeScore, ceiling, configChanges, tier };
}

/** When a change of configuration next stops counting. */
export function nextConfigExpiry({ configChangedAt }: ProfileSigns, now: Date): Date | null {
  const ends = configChangedAt.map((time) => time + CONFIG_WINDOW_MS).filter((end) => end > now.getTime());
  return ends.length === 0 ? null : new Date(Math.min(...ends));
}

export function thresholdOf({ thresholds }: TrustSettings, tier: number): number {
  return thresholds[tier - 1] ?? 0;
}

/** So that 0.3 + 0.5 does not fall just short of a threshold of 0.8. */
function tidy(value: number): number {
  return Math.round(value * 1e12) / 1e12;
}
