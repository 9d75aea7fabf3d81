// The guard that goes by verdicts alone, and sets no limits.
import { type x402Client, x402HTTPClient } from "@x402/core/client";
import type { PaymentPayload, PaymentRequired } from "@x402/core/types";
import { enumName, enumValue, meetsVerdict, VERDICT_LEVELS, type VerdictLevel } from "../../enums.ts";
import { type Terms, termsOf, type Trail, trails } from "./demand.ts";
import { receiptOf, resultOf } from "./outcome.ts";
import { type End, fetchThrough, type Guard, type PayingFetch, type PurchaseOptions } from "./purchase.ts";
import { messageOf, PaymentRefused } from "./refusal.ts";
import { connect, type RegistryOptions } from "./registry.ts";
import { Reports } from "./reports.ts";
import { type Seller, Sellers } from "./sellers.ts";
import { within } from "./within.ts";

const CANNOT_REPORT =
  "guardPayments cannot report this payment, and checks only the URL that the seller names: it was not told which URL " +
  "was called. That is so under @x402/axios. Give what it returns to wrapFetchWithPayment, or use guardedFetch.";

export interface PaymentGuardOptions extends RegistryOptions {
  /** The least verdict that is paid. `unknown` by default, which pays a seller with no record. */
  minVerdict?: VerdictLevel;
  /** Whether to tell the registry how each paid request went. */
  report?: boolean;
  /** Whether to go by a verdict while the registry is behind the chain. */
  allowStale?: boolean;
}

class VerdictGuard implements Guard {
  readonly reports: Reports;
  readonly timeoutMs: number;
  readonly #options: PaymentGuardOptions;
  readonly #minVerdict: VerdictLevel;
  readonly #sellers: Sellers;

  constructor(user: string, options: PaymentGuardOptions) {
    const registry = connect(user, options);
    this.reports = new Reports(options.onError);
    this.timeoutMs = registry.timeoutMs;
    this.#options = options;
    this.#minVerdict = enumName(VERDICT_LEVELS, enumValue(VERDICT_LEVELS, options.minVerdict ?? "unknown"));
    this.#sellers = new Sellers(registry.hasty());
  }

  async clear(trail: Trail | undefined, terms: Terms, signal?: AbortSignal): Promise<End> {
    const seller = await within(this.#sellers.check(trail, terms), this.timeoutMs, signal).catch((cause: unknown) => {
      signal?.throwIfAborted();
      this.#options.onError?.(cause);
      const message = `The registry gave no verdict on the seller: ${messageOf(cause)}`;
      throw new PaymentRefused("no_answer", message, { refusedBy: "guard", cause });
    });
    this.#refuseIfUnfit(seller);
    return (outcome) => {
      if (this.#options.report) this.reports.add([], () => this.#sellers.report(seller, outcome));
    };
  }

  #refuseIfUnfit({ checks }: Seller): void {
    const grounds = { refusedBy: "registry" } as const;
    for (const { subject, answer } of checks) {
      const { level, reasons } = answer.verdict;
      if (level !== "barred" && meetsVerdict(level, this.#minVerdict)) continue;
      const message = `The verdict on ${subject} is ${level}, and at least ${this.#minVerdict} is needed. ${reasons[0]?.text}`;
      throw new PaymentRefused(level === "barred" || level === "poor" ? level : "below_min_verdict", message, grounds);
    }
    if (checks.some(({ answer }) => answer.stale) && !this.#options.allowStale)
      throw new PaymentRefused(
        "stale",
        "The registry is behind the chain, so the seller may have been barred.",
        grounds,
      );
  }
}

/** A fetch that pays x402 demands after the checks of {@link guardPayments}. It also sees redirects and bodies. */
export function guardedFetch(client: x402Client, options: PaymentGuardOptions & PurchaseOptions): PayingFetch {
  const { accept, fetch } = options;
  return fetchThrough(new VerdictGuard("guardedFetch", options), client, { accept, fetch });
}

/**
 * Makes an x402 client check each seller before it signs a payment. x402's wrappers hide redirects from it.
 * @returns The client to give to `wrapFetchWithPayment`. Only that one learns which URL was really called, and how the
 * request went.
 */
export function guardPayments(client: x402Client, options: PaymentGuardOptions): x402HTTPClient {
  const guard = new VerdictGuard("guardPayments", options);
  const endOf = new WeakMap<PaymentRequired | PaymentPayload, End>();
  let isWarned = false;

  client.onBeforePaymentCreation(async ({ paymentRequired, selectedRequirements }) => {
    const trail = trails.get(paymentRequired);
    if (options.report && !trail && !isWarned) {
      isWarned = true;
      if (options.onError) options.onError(new Error(CANNOT_REPORT));
      else console.warn(CANNOT_REPORT);
    }
    try {
      endOf.set(paymentRequired, await guard.clear(trail, termsOf(paymentRequired, selectedRequirements)));
      return undefined;
    } catch (error) {
      return { abort: true, reason: messageOf(error) };
    }
  });

  client.onAfterPaymentCreation(({ paymentRequired, paymentPayload }) => {
    const end = endOf.get(paymentRequired);
    if (end) endOf.set(paymentPayload, end);
    return Promise.resolve();
  });

  // No hook is told the status of the paid request.
  class Reporting extends x402HTTPClient {
    override async processPaymentResult(
      ...[payload, getHeader, httpStatus]: Parameters<x402HTTPClient["processPaymentResult"]>
    ): ReturnType<x402HTTPClient["processPaymentResult"]> {
      endOf.get(payload)?.({ result: resultOf(httpStatus), httpStatus, receipt: receiptOf(getHeader), payload });
      // Its caller has no other way to wait for the report. `onError` is told if that fails.
      await within(guard.reports.deliver(), guard.timeoutMs).catch(() => undefined);
      return super.processPaymentResult(payload, getHeader, httpStatus);
    }
  }

  return new Reporting(client).onPaymentRequired(({ paymentRequired, requestUrl }) => {
    if (requestUrl) trails.set(paymentRequired, { url: requestUrl, via: [] });
    return Promise.resolve();
  });
}
