// The verdict and reliability in a newcomer's words, for the pages and the command line alike.
import type { VerdictLevel } from "../../sdk/src/enums.ts";
import type { Judgement } from "../trust/index.ts";

export const ADVICE: Record<VerdictLevel, string> = {
  barred: "Do not deal with this agent. Every check refuses it.",
  poor: "Do not rely on this agent.",
  caution: "Look closely before you deal with this agent.",
  unknown: "Too little is known to judge this agent.",
  fair: "Nothing grave is known of this agent, but its record falls short of good.",
  good: "This agent has a proven record.",
};

/** Fewer weighted outcomes than this round to none. */
const LEAST_OUTCOMES = 0.05;
/** With a wider interval, the value says more of the prior than of the agent. */
const WIDEST_FOR_A_VALUE = 0.3;

export interface Forecast {
  /** "About 60%", or only the range. */
  headline: string;
  /** In whole percent, rounded outwards. */
  low: number;
  high: number;
  hasValue: boolean;
}

export const NO_FORECAST = "No outcome counts yet, so there is nothing to go by.";

/** Undefined without outcomes, when the figures would be the same for any agent. */
export function forecastOf({ value, good, bad, ...interval }: Judgement["reliability"]): Forecast | undefined {
  if (good + bad < LEAST_OUTCOMES) return undefined;
  const [low, high] = [Math.floor(interval.low * 100 + 1e-6), Math.ceil(interval.high * 100 - 1e-6)];
  const hasValue = interval.high - interval.low <= WIDEST_FOR_A_VALUE;
  const about = value >= 0.995 ? "Over 99%" : value < 0.005 ? "Under 1%" : `About ${Math.round(value * 100)}%`;
  return { headline: hasValue ? about : `${low}% to ${high}%`, low, high, hasValue };
}

/** A weighted count. One that is not nothing never shows as 0. */
export function amount(weighted: number): string {
  if (weighted > 0 && weighted < 0.05) return "under 0.1";
  return weighted.toLocaleString("en-US", { maximumFractionDigits: weighted < 10 ? 1 : 0 });
}

/** The API calls a source an anchor whenever the admin has set its weight, even to 0. */
export function weightInWords({ anchor, weight }: { anchor: boolean; weight: number }): string {
  if (anchor) return weight > 0 ? `Anchor, ${weight}` : "Silenced";
  return weight > 0 ? `Earned ${weight}` : "None";
}
