import jStat from "jstat";

/** With no outcomes the forecast is 1 / 1.1, since most dealings go well. */
const PRIOR = { good: 1, bad: 0.1 };
const INTERVAL = { low: 0.05, high: 0.95 };

/** The chance that the next dealing goes well, with its 90% interval and the weighted counts behind it. */
export interface Reliability {
  value: number;
  low: number;
  high: number;
  good: number;
  bad: number;
}

const tidy = (value: number): number => Math.round(value * 1e4) / 1e4;

const quantile = (share: number, good: number, bad: number): number => tidy(jStat.beta.inv(share, good + 1, bad + 1));

export function reliabilityOf(counts: { good: number; bad: number }): Reliability {
  const [good, bad] = [tidy(counts.good), tidy(counts.bad)];
  const value = tidy((good + PRIOR.good) / (good + bad + PRIOR.good + PRIOR.bad));
  return { value, low: quantile(INTERVAL.low, good, bad), high: quantile(INTERVAL.high, good, bad), good, bad };
}

/** Each figure at its lower value, with the counts behind the lower `value`. */
export function worseOf(a: Reliability, b: Reliability | undefined): Reliability {
  if (!b) return a;
  return { ...(b.value < a.value ? b : a), low: Math.min(a.low, b.low), high: Math.min(a.high, b.high) };
}
