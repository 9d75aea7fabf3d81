import type { x402Client } from "@x402/core/client";
import { Holds } from "./holds.ts";
import { fetchThrough, type PayingFetch, type PurchaseOptions } from "./purchase.ts";
import { connect, type RegistryOptions } from "./registry.ts";

export interface PayingFetchOptions extends RegistryOptions, PurchaseOptions {
  /** How long a payment that is held for review waits for a person. 0 by default. */
  waitForReviewMs?: number;
  /** Told once of each thing that the registry warns of, such as a network with no node. `console.warn` by default. */
  onWarning?: (text: string) => void;
}

/**
 * A fetch that pays x402 demands within the limits of the account's spending policy, and reports how each went.
 * A payment that is not made throws a `PaymentRefused`.
 */
export function payingFetch(client: x402Client, options: PayingFetchOptions): PayingFetch {
  const { accept, fetch, waitForReviewMs = 0, onError, onWarning = console.warn } = options;
  if (typeof waitForReviewMs !== "number" || !(waitForReviewMs >= 0))
    throw new TypeError("payingFetch needs waitForReviewMs to be a number of milliseconds");
  const holds = new Holds(connect("payingFetch", options), { waitForReviewMs, onError, onWarning });
  return fetchThrough(holds, client, { accept, fetch });
}
