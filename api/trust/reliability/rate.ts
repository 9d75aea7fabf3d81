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

export function reliabilityOf(counts: { good: number; bad: number }): Reliability {
  const [good, bad] = [tidy(counts.good), tidy(counts.bad)];
  const point = (probability: number): number => tidy(jStat.beta.inv(probability, good + 1, bad + 1));
  const value = tidy((good + PRIOR.good) / (good + bad + PRIOR.good + PRIOR.bad));
  return { value, low: point(INTERVAL.low), high: point(INTERVAL.high), good, bad };
}

/** Each figure at its lower value, with the counts behind the lower `value`. */
export function worseOf(a: Reliability, b: Reliability = a): Reliability {
  return { ...(b.value < a.value ? b : a), low: Math.min(a.low, b.low), high: Math.min(a.high, b.high) };
}
