import { RegistryError } from "../../rest/errors.ts";

interface Grounds {
  refusedBy: PaymentRefused["refusedBy"];
  decision?: PaymentRefused["decision"];
  paymentId?: string;
  limitUsd?: number;
  cause?: unknown;
}

/** A payment was not made, and no signature has left this process. Branch on `code`. */
export class PaymentRefused extends Error {
  override readonly name = "PaymentRefused";
  /**
   * By `refusedBy`:
   * - `registry`: the code of the decision's first reason, such as `over_limit`; `denied`, if a person denied it; or
   *   the code of the registry's error, as for a wrong key or a used-up quota.
   * - `client`: `client_cap` for its own cap, or `client_refused` for its schemes, assets or policies.
   * - `guard`: `no_answer`, after which whatever the registry may have held is freed; `unreadable_demand`, for a 402
   *   that is no x402 demand or has no whole price; `too_many_redirects` or `too_many_recipients`, past five of either;
   *   `not_as_cleared`, if a hook of the client changed the payment; `hidden_redirect`, if your own `fetch` followed
   *   one; or `already_signed`, if the request came with a payment.
   */
  readonly code: string;
  /** `client` is the x402 client, by its own settings. `guard` is this SDK, when it cannot check a payment. */
  readonly refusedBy: "registry" | "client" | "guard";
  /** On `review`, a person can approve the payment by its `paymentId`. */
  readonly decision: "block" | "review";
  /** This and `limitUsd` are there if the registry decided on the payment. */
  readonly paymentId: string | undefined;
  readonly limitUsd: number | undefined;

  constructor(code: string, message: string, { refusedBy, decision = "block", paymentId, limitUsd, cause }: Grounds) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    this.refusedBy = refusedBy;
    this.decision = decision;
    this.paymentId = paymentId;
    this.limitUsd = limitUsd;
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** Whether the registry has refused a request, and would refuse it again. */
export function isFinal(error: unknown): error is RegistryError {
  return error instanceof RegistryError && error.status < 500 && ![408, 429].includes(error.status);
}

export function uncheckable(code: string, why: string, cause?: unknown): PaymentRefused {
  return new PaymentRefused(code, `${why}, so nothing was paid.`, { refusedBy: "guard", cause });
}

/** For a request to the registry that failed. */
export function undecided(cause: unknown): PaymentRefused {
  if (!(cause instanceof RegistryError) || cause.status >= 500)
    return uncheckable("no_answer", `The registry gave no answer (${messageOf(cause)})`, cause);
  const message = `The registry refused the request: ${cause.message}`;
  return new PaymentRefused(cause.code, message, { refusedBy: "registry", cause });
}

/** For an x402 client that would pay none of what a seller offers. Its errors differ only in their text. */
export function refusedByClient(cause: unknown): PaymentRefused {
  const said = messageOf(cause);
  const refuse = (code: string, why: string): PaymentRefused =>
    new PaymentRefused(code, `Your x402 client refused this payment, not the registry. ${why}`, {
      refusedBy: "client",
      cause,
    });
  if (/^All payment requirements were rejected by spendControls\.maxAmountPerPayment/.test(said))
    return refuse(
      "client_cap",
      "The price is over its own cap, which is $1 unless you set another. To lift that, give it spendControls: { maxAmountPerPayment: false }.",
    );
  const isAssetCap = /^All payment requirements were rejected by spendControls\.allowedAssets/.test(said);
  return refuse(isAssetCap ? "client_cap" : "client_refused", said);
}
