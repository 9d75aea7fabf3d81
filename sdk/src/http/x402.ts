import { type x402Client, x402HTTPClient } from "@x402/core/client";
import type { PaymentPayload, PaymentRequired } from "@x402/core/types";
import { enumName, enumValue, meetsVerdict, VERDICT_LEVELS, type VerdictLevel } from "../enums.ts";
import { createClient } from "../rest/client.ts";
import { type Seller, Sellers } from "./sellers.ts";

export interface PaymentGuardOptions {
  /** Such as http://127.0.0.1:8080. */
  registryUrl: string;
  apiKey: string;
  /** The least verdict that is paid. `unknown` by default, which pays a seller with no record. */
  minVerdict?: VerdictLevel;
  /** Whether to tell the registry how each paid request went. */
  report?: boolean;
  /** Whether to go by a verdict while the registry is behind the chain. */
  allowStale?: boolean;
  /** How long the registry has to answer. 10,000 by default. */
  timeoutMs?: number;
  /** Told when the registry fails. A report that fails does not fail the request. */
  onError?: (error: unknown) => void;
}

/**
 * Makes an x402 client check each seller before it signs a payment.
 * @returns The client to give to `wrapFetchWithPayment`. Only that one learns which URL was really called, and how the
 * request went.
 */
export function guardPayments(client: x402Client, options: PaymentGuardOptions): x402HTTPClient {
  const { registryUrl, apiKey, report = false, allowStale = false, timeoutMs = 10_000, onError } = options;
  if (!URL.canParse(registryUrl)) throw new TypeError("guardPayments needs registryUrl, such as http://127.0.0.1:8080");
  if (!apiKey) throw new TypeError("guardPayments needs apiKey");
  const minVerdict = enumName(VERDICT_LEVELS, enumValue(VERDICT_LEVELS, options.minVerdict ?? "unknown"));
  const sellers = new Sellers(createClient({ url: registryUrl, apiKey, retries: 1, maxWaitMs: 1000 }), timeoutMs);
  const calledUrls = new WeakMap<PaymentRequired, string>();
  const sellerOf = new WeakMap<PaymentRequired | PaymentPayload, Seller>();

  function objectionTo({ checks }: Seller): string | undefined {
    for (const { subject, answer } of checks) {
      const { level, reasons } = answer.verdict;
      if (level === "barred" || !meetsVerdict(level, minVerdict))
        return `The verdict on ${subject} is ${level}, and at least ${minVerdict} is needed. ${reasons[0]?.text}`;
    }
    const isStale = checks.some(({ answer }) => answer.stale);
    return isStale && !allowStale ? "The registry is behind the chain, so the seller may have been barred." : undefined;
  }

  client.onBeforePaymentCreation(async ({ paymentRequired, selectedRequirements }) => {
    const { payTo, network } = selectedRequirements;
    // Version 1 of x402 has the URL in each requirement.
    const claimedUrl =
      (paymentRequired.resource as { url?: unknown } | undefined)?.url ??
      (selectedRequirements as { resource?: unknown }).resource;
    let reason: string | undefined;
    try {
      const seller = await sellers.check({ payTo, network, claimedUrl, calledUrl: calledUrls.get(paymentRequired) });
      sellerOf.set(paymentRequired, seller);
      reason = objectionTo(seller);
    } catch (error) {
      onError?.(error);
      reason = `The registry gave no verdict on the seller: ${error instanceof Error ? error.message : String(error)}`;
    }
    return reason === undefined ? undefined : { abort: true, reason };
  });

  // No hook is told the status of the paid request.
  class Reporting extends x402HTTPClient {
    override async processPaymentResult(
      ...[payload, getHeader, status]: Parameters<x402HTTPClient["processPaymentResult"]>
    ): ReturnType<x402HTTPClient["processPaymentResult"]> {
      const result = await super.processPaymentResult(payload, getHeader, status);
      const seller = sellerOf.get(payload);
      if (report && seller)
        await sellers
          .report(seller, status, result.settleResponse?.success === true)
          .catch((error: unknown) => onError?.(error));
      return result;
    }
  }

  client.onAfterPaymentCreation(({ paymentRequired, paymentPayload }) => {
    const seller = sellerOf.get(paymentRequired);
    if (seller) sellerOf.set(paymentPayload, seller);
    return Promise.resolve();
  });
  return new Reporting(client).onPaymentRequired(({ paymentRequired, requestUrl }) => {
    calledUrls.set(paymentRequired, requestUrl);
    return Promise.resolve();
  });
}
