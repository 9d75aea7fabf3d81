// How an outcome changes a payment.
import { DAY_MS, Problem } from "../../core/index.ts";
import type { Authorization, Payment, Result } from "../tables.ts";

/** For so long a delivery can still be called a failure. */
const COMPLAINT_DAYS = 7;

export interface Outcome {
  result: Result;
  /** What the caller or the chain knows. */
  charged?: boolean | undefined;
  httpStatus?: number | undefined;
  transaction?: string | undefined;
  authorization?: Authorization | undefined;
  /** The amount, by the seller's word and by the chain's. */
  reported?: number | undefined;
  settled?: number | undefined;
}

/** Why the payment cannot take this outcome, if it cannot. */
export function refusalOf({ id, status, result, endedAt }: Payment, outcome: Outcome, now: Date): Problem | undefined {
  const refuse = (code: string, why: string): Problem => new Problem(409, code, `${id} ${why}`);
  if (status === "open" || status === "unconfirmed")
    return outcome.result === "not_sent" && result !== null
      ? refuse(
          "payment_was_sent",
          `was reported as ${result}, so it was signed. If you know that it was not charged, say so with charged.`,
        )
      : undefined;
  if (!["delivered", "lost", "not_charged"].includes(status))
    return refuse("payment_not_open", `is ${status}, and was never allowed. To pay, ask again with POST /v1/payments.`);
  if (status !== "delivered" || outcome.result !== "failed")
    return refuse(
      "payment_ended",
      `has ended as ${status}. Only an unconfirmed payment, or a delivery that turns out to have failed, takes a second outcome.`,
    );
  const isLate = now.getTime() - Number(endedAt) > COMPLAINT_DAYS * DAY_MS;
  return isLate
    ? refuse(
        "payment_ended",
        `was delivered more than ${COMPLAINT_DAYS} days ago, and can no longer be called a failure.`,
      )
    : undefined;
}

/** The payment after an outcome that it can take. A failure with no word on the charge leaves its status as it is. */
export function ended(payment: Payment, outcome: Outcome, now: Date): Payment {
  const { result } = outcome;
  const isCharged =
    outcome.charged ?? payment.isCharged ?? { delivered: true, not_sent: false, failed: null, rejected: null }[result];
  const ifLess = (amount: number | undefined): number | null =>
    amount !== undefined && amount < Number(payment.amount) ? amount : null;
  const told = {
    ...payment,
    result,
    isCharged,
    httpStatus: outcome.httpStatus ?? payment.httpStatus,
    transaction: outcome.transaction ?? payment.transaction,
    authorization: outcome.authorization ?? payment.authorization,
    reported: ifLess(outcome.reported) ?? payment.reported,
    settled: ifLess(outcome.settled) ?? payment.settled,
  };
  if (isCharged === null) return told;
  const status = result === "delivered" ? "delivered" : isCharged ? "lost" : "not_charged";
  return { ...told, status, endedAt: now, awaitsChain: false };
}
