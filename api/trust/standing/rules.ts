export const STATUSES = ["active", "quarantine", "banned"] as const;
export type Status = (typeof STATUSES)[number];

/** What an agent's feedback comes to, weighted. A mean is null while no feedback with weight bears on it. */
export interface Metrics {
  successRate: number | null;
  avgRating: number | null;
  avgLatencyMs: number | null;
  fraudPercentage: number;
  selfRatingPercentage: number;
  fraudDetected: number;
  /** The weight behind the means. */
  weight: number;
  latencyWeight: number;
  /** Feedbacks as the minimums count them. */
  counted: number;
  countedWithLatency: number;
  /** How many independent sources are, each by itself, past a quarantine's threshold. An older release did not say. */
  adverseSources?: Record<Conduct, number>;
}

export const NO_METRICS: Metrics = {
  successRate: null,
  avgRating: null,
  avgLatencyMs: null,
  fraudPercentage: 0,
  selfRatingPercentage: 0,
  fraudDetected: 0,
  weight: 0,
  latencyWeight: 0,
  counted: 0,
  countedWithLatency: 0,
  adverseSources: { successRate: 0, avgRating: 0, avgLatencyMs: 0 },
};

export type Conduct = "successRate" | "avgRating" | "avgLatencyMs";
export type Measure = Conduct | "fraudPercentage" | "selfRatingPercentage";
type Rule = { measure: Measure; feedbacks: number; sources: number } & ({ below: number } | { above: number });

// An agent's own side causes fraud, so that needs no second source.
const QUARANTINE: Rule[] = [
  { measure: "successRate", below: 0.4, feedbacks: 20, sources: 2 },
  { measure: "avgRating", below: 0.3, feedbacks: 15, sources: 2 },
  { measure: "avgLatencyMs", above: 30_000, feedbacks: 10, sources: 2 },
  { measure: "fraudPercentage", above: 50, feedbacks: 10, sources: 0 },
];

const BAN: Rule[] = [
  { measure: "successRate", below: 0.2, feedbacks: 40, sources: 3 },
  { measure: "avgRating", below: 0.15, feedbacks: 30, sources: 3 },
  { measure: "fraudPercentage", above: 70, feedbacks: 10, sources: 0 },
  { measure: "selfRatingPercentage", above: 80, feedbacks: 10, sources: 0 },
];

/** A little beyond the quarantine's thresholds, so that an agent on the line does not go in and out. */
const RELEASE = { successRate: 0.45, avgRating: 0.35, avgLatencyMs: 30_000, fraudPercentage: 40 };

/** One self-rating beside no other feedback is not "100% fraud". */
const FEWEST_FOR_A_SHARE = 10;

const LABELS: Record<Measure, (value: number) => string> = {
  successRate: (value) => `a success rate of ${Math.round(value * 1000) / 10}%`,
  avgRating: (value) => `a mean rating of ${Math.round(value * 1000) / 1000}`,
  avgLatencyMs: (value) => `a mean latency of ${Math.round(value)} ms`,
  fraudPercentage: (value) => `${Math.round(value * 10) / 10}% fraud by its own side`,
  selfRatingPercentage: (value) => `${Math.round(value * 10) / 10}% self-ratings`,
};

export function quarantineCause(metrics: Metrics): Measure | undefined {
  return causeUnder(QUARANTINE, metrics);
}

/** Whether one source's own mean would be grounds for a quarantine. */
export function isAdverse(measure: Conduct, mean: number): boolean {
  return QUARANTINE.some((rule) => rule.measure === measure && excessOf(rule, mean) > 0);
}

/** For an agent that the admin reactivated despite `before`. Only what has become worse since is a reason again. */
export function relapseCause(before: Metrics, metrics: Metrics): Measure | undefined {
  const burden = (rule: Rule, of: Metrics): number => {
    if (rule.measure === "fraudPercentage") return of.fraudDetected;
    const mean = of[rule.measure];
    return mean === null ? 0 : excessOf(rule, mean) * (rule.measure === "avgLatencyMs" ? of.latencyWeight : of.weight);
  };
  const worse = QUARANTINE.filter((rule) => burden(rule, metrics) > burden(rule, before) + 1e-6);
  return causeUnder(worse, metrics);
}

export function blamesOwnSide(cause: Measure | null): boolean {
  return cause === "fraudPercentage" || cause === "selfRatingPercentage";
}

export function banCause(metrics: Metrics): Measure | undefined {
  return causeUnder(BAN, metrics);
}

export function textOfCause(cause: Measure, metrics: Metrics): string {
  return `It has ${LABELS[cause](metrics[cause] ?? 0)}`;
}

/** Each measure that would keep the agent in quarantine. */
export function warningsOf(metrics: Metrics): string[] {
  const { successRate, avgRating, avgLatencyMs, fraudPercentage, fraudDetected } = metrics;
  const short: [Measure, boolean][] = [
    ["successRate", (successRate ?? 1) < RELEASE.successRate],
    ["avgRating", (avgRating ?? 1) < RELEASE.avgRating],
    ["avgLatencyMs", (avgLatencyMs ?? 0) > RELEASE.avgLatencyMs],
    ["fraudPercentage", fraudPercentage >= RELEASE.fraudPercentage],
  ];
  const textOf = (measure: Measure): string =>
    measure === "fraudPercentage" && fraudDetected < FEWEST_FOR_A_SHARE
      ? `Its own side has rated it ${fraudDetected === 1 ? "once" : `${fraudDetected} times`}`
      : textOfCause(measure, metrics);
  return short.filter(([, isShort]) => isShort).map(([measure]) => textOf(measure));
}

export function mayBeReleased(metrics: Metrics): boolean {
  return warningsOf(metrics).length === 0;
}

/** High once a threshold is passed with half of the feedbacks that a quarantine needs. */
export function quarantineRiskOf(metrics: Metrics): "low" | "medium" | "high" {
  if (QUARANTINE.some((rule) => isPast(rule, metrics) && evidenceFor(rule, metrics).feedbacks >= rule.feedbacks / 2))
    return "high";
  return mayBeReleased(metrics) ? "low" : "medium";
}

function causeUnder(rules: Rule[], metrics: Metrics): Measure | undefined {
  const rule = rules.find((candidate) => {
    const { feedbacks, sources } = evidenceFor(candidate, metrics);
    return isPast(candidate, metrics) && feedbacks >= candidate.feedbacks && sources >= candidate.sources;
  });
  return rule?.measure;
}

function isPast(rule: Rule, metrics: Metrics): boolean {
  const value = metrics[rule.measure];
  return value !== null && excessOf(rule, value) > 0;
}

function excessOf(rule: Rule, value: number): number {
  return "below" in rule ? rule.below - value : value - rule.above;
}

function evidenceFor({ measure }: Rule, metrics: Metrics): { feedbacks: number; sources: number } {
  const feedbacks = measure === "avgLatencyMs" ? metrics.countedWithLatency : metrics.counted;
  return { feedbacks, sources: metrics.adverseSources ? (metrics.adverseSources[measure as Conduct] ?? 0) : Infinity };
}
