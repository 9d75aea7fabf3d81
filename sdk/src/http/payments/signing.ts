// Has an x402 client sign once, and only what was cleared.
import type { x402Client } from "@x402/core/client";
import type { PaymentPayload, PaymentRequired, PaymentRequirements } from "@x402/core/types";
import { type Terms, termsOf, wholeNumber } from "./demand.ts";
import { refusedByClient, uncheckable } from "./refusal.ts";

interface Signing {
  clear: (terms: Terms) => Promise<void>;
  chosen?: PaymentRequirements;
  signed?: PaymentPayload;
}

// Hooks cannot be removed, and all calls share them. So a client gets them once, and they find a call by its demand.
const hooked = new WeakSet<x402Client>();
const signings = new WeakMap<PaymentRequired, Signing>();

function addHooks(client: x402Client): void {
  hooked.add(client);
  client.onBeforePaymentCreation(async ({ paymentRequired, selectedRequirements }) => {
    const signing = signings.get(paymentRequired);
    if (!signing) return;
    if (signing.chosen) throw uncheckable("not_as_cleared", "A hook of your x402 client tried to sign a second time");
    signing.chosen = selectedRequirements;
    await signing.clear(termsOf(paymentRequired, selectedRequirements));
  });
  client.onAfterPaymentCreation(({ paymentRequired, paymentPayload }) => {
    const signing = signings.get(paymentRequired);
    if (signing) signing.signed = paymentPayload;
    return Promise.resolve();
  });
}

/** @param clear Is told which of the seller's offers the client chose, and throws if that may not be signed. */
export async function signOnce(
  client: x402Client,
  demand: PaymentRequired,
  clear: (terms: Terms) => Promise<void>,
): Promise<PaymentPayload> {
  if (!hooked.has(client)) addHooks(client);
  let cleared: Terms | undefined;
  const signing: Signing = { clear: (terms) => clear((cleared = terms)) };
  signings.set(demand, signing);
  const payload = await client.createPaymentPayload(demand).catch((error: unknown) => {
    throw signing.chosen ? error : refusedByClient(error);
  });

  // Other hooks can change the offer after it was cleared, or answer a failure with a payment of their own.
  const { value = cleared?.amount } = (payload.payload.authorization ?? {}) as { value?: unknown };
  const isAsCleared =
    signing.chosen &&
    payload === signing.signed &&
    JSON.stringify(termsOf(demand, signing.chosen)) === JSON.stringify(cleared) &&
    wholeNumber(value) === cleared?.amount;
  if (!isAsCleared) throw uncheckable("not_as_cleared", "Your x402 client signed another payment than was checked");
  return payload;
}
