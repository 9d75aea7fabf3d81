// What is known of how a payment went. Whatever a seller could have spoiled is left out unless it is well formed.
import { decodePaymentResponseHeader } from "@x402/core/http";
import type { PaymentPayload } from "@x402/core/types";
import { wholeNumber } from "./demand.ts";

export type Result = "delivered" | "failed" | "rejected" | "not_sent";

export interface Receipt {
  /** False is only the seller's word, or its silence. It can still settle. */
  isSettled: boolean;
  transaction?: string | undefined;
  /** In the token's units. */
  amount?: string | undefined;
}

export interface Outcome {
  result: Result;
  httpStatus?: number | undefined;
  receipt?: Receipt | undefined;
  /** What was sent. */
  payload?: PaymentPayload | undefined;
}

export function resultOf(status: number): Result {
  return status >= 500 ? "failed" : status >= 200 && status < 300 ? "delivered" : "rejected";
}

export function receiptOf(getHeader: (name: string) => string | null | undefined): Receipt {
  try {
    const header = getHeader("PAYMENT-RESPONSE") ?? getHeader("X-PAYMENT-RESPONSE") ?? "";
    const { success, transaction, amount, extra } = decodePaymentResponseHeader(header);
    const isSettled = success === true;
    return {
      isSettled,
      transaction: matching(transaction, /^[-.:+/=\w]{1,256}$/),
      // Batch settlement has this request's share in `extra`.
      amount: isSettled ? wholeNumber(extra?.chargedAmount ?? amount) : undefined,
    };
  } catch {
    return { isSettled: false };
  }
}

/** EIP-3009's, by which a chain can tell whether a payment was charged. Other ways to pay have none. */
export function authorizationOf({
  payload,
}: PaymentPayload): { payer: string; nonce: string; validBefore: string } | undefined {
  const signed = (payload.authorization ?? {}) as Record<string, unknown>;
  const payer = matching(signed.from, /^0x[\da-f]{40}$/i)?.toLowerCase();
  const [nonce, validBefore] = [matching(signed.nonce, /^0x[\da-f]{64}$/i), wholeNumber(signed.validBefore)];
  return payer && nonce && validBefore ? { payer, nonce, validBefore } : undefined;
}

function matching(value: unknown, pattern: RegExp): string | undefined {
  return typeof value === "string" && pattern.test(value) ? value : undefined;
}
