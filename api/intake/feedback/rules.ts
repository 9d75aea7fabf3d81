import { type Entry, kindOf } from "../../trust/index.ts";

const SELF_RATING_WEIGHT = 0.1;
export const MAX_AN_HOUR = 10;

const LEAST_REPETITION_WEIGHT = 0.1;
const PATTERN = { feedbacks: 10, extremeShare: 0.8 };

export function feedbackPoints(rating: number, success: boolean): number {
  const points = (rating >= 0.5 ? 5 : 8) * (2 * rating - 1);
  return success ? points : Math.min(0, points);
}

/**
 * What a feedback is as evidence, through the API or on a chain.
 * @param share Its part in its source's mean, and `dealings` how much of one dealing it stands for.
 */
export function feedbackEntry(
  feedback: NonNullable<Entry["feedback"]>,
  { share, dealings, isDiscounted }: { share: number; dealings: number; isDiscounted: boolean },
): Omit<Entry, "channel" | "details" | "occurredAt"> {
  const points = feedbackPoints(feedback.rating, feedback.success);
  const weight = share * (isDiscounted ? SELF_RATING_WEIGHT : 1);
  const outcome = { goodShare: feedback.success ? dealings : 0, badShare: feedback.success ? 0 : dealings };
  return { kind: kindOf(points), eventType: "feedback", points, weight, share, ...outcome, feedback };
}

/** @param earlier How many feedbacks this source has given on this agent before. */
export function repetitionWeight(earlier: number): number {
  return Math.max(LEAST_REPETITION_WEIGHT, 1 / (1 + Math.log(1 + earlier)));
}

export function isExtreme(rating: number): boolean {
  return rating === 0 || rating === 1;
}

/** A source that hardly ever rates anything but 0 or 1 is worth a look. */
export function hasSuspectPattern({ feedbacks, extremes }: { feedbacks: number; extremes: number }): boolean {
  return feedbacks >= PATTERN.feedbacks && extremes / feedbacks > PATTERN.extremeShare;
}
