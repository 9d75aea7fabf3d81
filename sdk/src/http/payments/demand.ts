// Reads a demand for payment. All that it says is the seller's word: only the URLs that were called are facts.
import type { x402HTTPClient } from "@x402/core/client";
import { MAX_CONTROL_PLANE_RESPONSE_BYTES, readLimitedText } from "@x402/core/http";
import type { PaymentRequired, PaymentRequirements } from "@x402/core/types";
import { canonicalNetwork } from "../../networks.ts";
import { messageOf, uncheckable } from "./refusal.ts";

/** The registry checks so many redirecting origins, and so many further wallets. */
export const MOST_OTHERS = 5;

/** Fields of `extra` that name who else is paid. With no `feeRecipient`, the `captureAuthorizer` chooses one. */
const NAMES_RECIPIENT = /(recipients?|receivers?|payees?|^payTo|^captureAuthorizer)$/i;
const NOBODY = /^(0x0{40})?$/;

/** The way to a demand. */
export interface Trail {
  /** The URL that answered 402. */
  url: string;
  /** The other origins that redirected to it. */
  via: string[];
}

/** What a signature would pay, and to whom. */
export interface Terms {
  network: string;
  asset: string;
  /** In the token's units. Undefined if it is no whole number. */
  amount: string | undefined;
  wallet: string;
  recipients: string[];
  /** The URL that the seller says it is. */
  claimedUrl: unknown;
}

/** For the hooks of an x402 client, which are given only the demand. */
export const trails = new WeakMap<PaymentRequired, Trail>();

export async function readDemand(http: x402HTTPClient, response: Response): Promise<PaymentRequired> {
  try {
    const text = await readLimitedText(response, MAX_CONTROL_PLANE_RESPONSE_BYTES);
    // Version 2 has the demand in a header, and version 1 in the body.
    const body: unknown = response.headers.has("payment-required") ? undefined : JSON.parse(text);
    const demand = http.getPaymentRequiredResponse((name) => response.headers.get(name), body);
    if (!Array.isArray(demand.accepts)) throw new TypeError("It offers no way to pay");
    return demand;
  } catch (error) {
    throw uncheckable("unreadable_demand", `The seller's 402 is no x402 demand (${messageOf(error)})`, error);
  }
}

export function termsOf(demand: PaymentRequired, chosen: PaymentRequirements): Terms {
  const { network, asset, payTo, amount, maxAmountRequired, resource, extra } = chosen as Record<string, unknown>;
  if (typeof network !== "string" || typeof payTo !== "string")
    throw uncheckable("unreadable_demand", "The seller's demand names no network or no wallet");
  const recipients = [...new Set(recipientsIn(extra))].filter((other) => other !== payTo && !NOBODY.test(other));
  if (recipients.length > MOST_OTHERS)
    throw uncheckable("too_many_recipients", `The seller's demand pays more than ${MOST_OTHERS} further wallets`);
  return {
    network: canonicalNetwork(network) ?? network,
    asset: String(asset),
    // A demand can have both fields, and only that of its version is signed.
    amount: wholeNumber(demand.x402Version === 1 ? maxAmountRequired : amount),
    wallet: payTo,
    recipients,
    claimedUrl: (demand.resource as { url?: unknown } | undefined)?.url ?? resource,
  };
}

function recipientsIn(value: unknown, field = ""): string[] {
  if (typeof value === "string") return NAMES_RECIPIENT.test(field) ? [value] : [];
  if (Array.isArray(value)) return value.flatMap((item) => recipientsIn(item, field));
  return Object.entries(value ?? {}).flatMap(([name, inner]) => recipientsIn(inner, name));
}

/** The digits of a whole number that could fit in 256 bits. */
export function wholeNumber(value: unknown): string | undefined {
  const text = typeof value === "string" || Number.isSafeInteger(value) ? String(value).trim() : "";
  return /^\d{1,78}$/.test(text) ? text : undefined;
}
