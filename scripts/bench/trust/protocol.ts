import type { Rating } from "./ratings.ts";

export const DAY = 86_400;
export const CUTS = [0.5, 0.6, 0.7, 0.8, 0.9];
const ANCHORS = 10;
const BINS = 5;
const OUTLOOK = 90 * DAY;

/** What is known at one moment, and how the users turn out. */
export interface Cut {
  time: number;
  past: Rating[];
  anchors: string[];
  good: string[];
  bad: string[];
  /** Whether each one's first rating after the cut is positive. */
  nextIsGood: Map<string, boolean>;
}

/** A user who was rated before the cut is bad if their ratings of the next 90 days sum below zero. */
export function cutAt(ratings: Rating[], share: number): Cut {
  const index = Math.floor(ratings.length * share);
  const [past, future] = [ratings.slice(0, index), ratings.slice(index)];
  const time = future[0]?.time ?? 0;
  const received = Map.groupBy(past, ({ rated }) => rated);
  const praise = (user: string): number => received.get(user)?.filter(({ value }) => value > 0).length ?? 0;
  const anchors = [...received.keys()].sort((a, b) => praise(b) - praise(a)).slice(0, ANCHORS);

  const outcomes = Map.groupBy(
    future.filter((rating) => rating.time <= time + OUTLOOK && received.has(rating.rated)),
    ({ rated }) => rated,
  );
  const isBad = (user: string): boolean => (outcomes.get(user) ?? []).reduce((sum, { value }) => sum + value, 0) < 0;
  const users = [...outcomes.keys()];
  const nextIsGood = new Map([...outcomes].map(([user, [next]]) => [user, (next?.value ?? 0) > 0]));
  return { time, past, anchors, nextIsGood, good: users.filter((user) => !isBad(user)), bad: users.filter(isBad) };
}

/** The chance that a good user scores above a bad one, with a tie as half. */
export function auc({ good, bad }: Cut, scoreOf: (user: string) => number): number {
  const badScores = bad.map(scoreOf);
  const wins = good
    .map(scoreOf)
    .reduce((sum, score) => sum + badScores.reduce((won, other) => won + (Math.sign(score - other) + 1) / 2, 0), 0);
  return wins / good.length / bad.length;
}

export interface Forecast {
  value: number;
  cameTrue: boolean;
}

/** The forecasts in five bins of equal size: what each bin expected, and what came. */
export function calibration(forecasts: Forecast[]): { error: number; bins: { expected: number; came: number }[] } {
  const sorted = forecasts.toSorted((a, b) => a.value - b.value);
  const bins = Array.from({ length: BINS }, (_, index) => {
    const bin = sorted.slice(
      Math.floor((index * sorted.length) / BINS),
      Math.floor(((index + 1) * sorted.length) / BINS),
    );
    return { expected: mean(bin.map(({ value }) => value)), came: mean(bin.map(({ cameTrue }) => Number(cameTrue))) };
  });
  return { error: mean(bins.map(({ expected, came }) => Math.abs(expected - came))), bins };
}

export function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The two scorers that the product is held against. */
export function baselines(
  ratings: Rating[],
  time: number,
): Record<"meanRating" | "unweighted", (user: string) => number> {
  const received = Map.groupBy(ratings, ({ rated }) => rated);
  const sumOf = (user: string, term: (rating: Rating) => number): number =>
    (received.get(user) ?? []).reduce((sum, rating) => sum + term(rating), 0);
  const points = ({ value, time: given }: Rating): number =>
    (value > 0 ? 5 : value < 0 ? -8 : 0) * 2 ** ((given - time) / (30 * DAY));
  return {
    meanRating: (user) => sumOf(user, ({ value }) => value) / sumOf(user, () => 1),
    unweighted: (user) => Math.round(Math.min(100, Math.max(0, 50 + sumOf(user, points)))),
  };
}
