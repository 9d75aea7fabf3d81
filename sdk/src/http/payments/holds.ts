// Asks the registry to hold each payment's amount, and tells it how the payment ended.
import { pause } from "../../rest/send.ts";
import type { Input, Output } from "../../rest/types.ts";
import type { Terms, Trail } from "./demand.ts";
import { authorizationOf, type Outcome } from "./outcome.ts";
import type { End, Guard } from "./purchase.ts";
import { isFinal, PaymentRefused, uncheckable, undecided } from "./refusal.ts";
import { newIdempotencyKey, type Registry } from "./registry.ts";
import { Reports } from "./reports.ts";
import { within } from "./within.ts";

const REVIEW_POLL_MS = 500;
const MOST_PATH_LENGTH = 2000;
const MICROS_PER_DOLLAR = 1_000_000;

type Asking = NonNullable<Input<"askPayment">["body"]>;
type Answer = Output<"askPayment">;
type Payment = Answer["payment"];

export interface HoldOptions {
  waitForReviewMs: number;
  onError: ((error: unknown) => void) | undefined;
  onWarning: (text: string) => void;
}

export class Holds implements Guard {
  readonly reports: Reports;
  readonly timeoutMs: number;
  readonly #registry: Registry;
  readonly #options: HoldOptions;
  readonly #warned = new Set<string>();

  constructor(registry: Registry, options: HoldOptions) {
    this.reports = new Reports(options.onError);
    this.timeoutMs = registry.timeoutMs;
    this.#registry = registry;
    this.#options = options;
  }

  async clear({ url, via }: Trail, terms: Terms, signal: AbortSignal | undefined): Promise<End> {
    const [{ origin, pathname }, { network, asset, amount, wallet, recipients }] = [new URL(url), terms];
    if (amount === undefined) throw uncheckable("unreadable_demand", "The seller's price is no whole number of units");
    // A query may hold secrets.
    const body = { url: origin + pathname.slice(0, MOST_PATH_LENGTH), via, network, asset, amount, wallet, recipients };
    const about = [origin, wallet.toLowerCase()];
    const deadline = Date.now() + this.#options.waitForReviewMs;
    for (;;) {
      const answer = await this.#ask(body, about, signal);
      if (answer.decision === "allow") return this.#endOf(answer.payment, about);
      const status = answer.decision === "review" ? await this.#review(answer.payment, deadline, signal) : undefined;
      if (status !== "approved") throw refusalOf(answer, status === "denied");
    }
  }

  async #ask(body: Asking, about: string[], signal: AbortSignal | undefined): Promise<Answer> {
    const asking = { body, idempotencyKey: newIdempotencyKey() };
    const [tries, givenUp] = [{ taken: 0 }, new AbortController()];
    try {
      await within(this.reports.deliver(about), this.timeoutMs, signal);
      const answering = this.#registry.hasty(tries).askPayment({ ...asking, signal: givenUp.signal });
      return this.#heed(await within(answering, this.timeoutMs, signal));
    } catch (error) {
      // No further try may start once those that were made are counted.
      givenUp.abort();
      if (tries.taken > 0) this.#release(asking, about);
      signal?.throwIfAborted();
      this.#options.onError?.(error);
      throw undecided(error);
    }
  }

  /** An ask whose answer was lost may hold money. A repeat under its key finds the hold, so that it can be ended. */
  #release(asking: Input<"askPayment">, about: string[]): void {
    const [{ patient }, idempotencyKey] = [this.#registry, newIdempotencyKey()];
    this.reports.add(about, async () => {
      const { decision, payment } = await patient.askPayment(asking);
      if (decision === "allow")
        await patient.endPayment({ path: { id: payment.id }, body: { result: "not_sent" }, idempotencyKey });
    });
  }

  /** Waits for a person, and gives the status that the payment then has. */
  async #review({ id, status }: Payment, deadline: number, signal: AbortSignal | undefined): Promise<string> {
    while (status === "in_review" && Date.now() < deadline) {
      signal?.throwIfAborted();
      await pause(Math.min(REVIEW_POLL_MS, deadline - Date.now()), signal);
      try {
        const reading = this.#registry.hasty().getPayment({ path: { id } });
        ({ status } = (await within(reading, this.timeoutMs, signal)).payment);
      } catch (error) {
        signal?.throwIfAborted();
        this.#options.onError?.(error);
        if (isFinal(error)) throw undecided(error);
      }
    }
    return status;
  }

  #endOf(payment: Payment, about: string[]): End {
    let sendEarlier: (() => Promise<void>) | undefined;
    return (outcome) => {
      const report = { path: { id: payment.id }, body: bodyOf(payment, outcome), idempotencyKey: newIdempotencyKey() };
      const before = sendEarlier;
      // A delivery must not overtake the failure that corrects it. Sending it twice does no harm.
      sendEarlier = async () => {
        await before?.();
        this.#heed(await this.#registry.patient.endPayment(report));
      };
      this.reports.add(about, sendEarlier);
    };
  }

  #heed<Warned extends object>(answer: Warned): Warned {
    for (const text of (answer as { warnings?: string[] }).warnings ?? []) {
      if (!this.#warned.has(text)) this.#options.onWarning(text);
      this.#warned.add(text);
    }
    return answer;
  }
}

function refusalOf({ decision, reasons, payment: { id }, limitUsd }: Answer, isDenied: boolean): PaymentRefused {
  const grounds = { refusedBy: "registry", paymentId: id, limitUsd } as const;
  if (isDenied) return new PaymentRefused("denied", `A person has denied the payment ${id}.`, grounds);
  const [code, why] = [reasons[0]?.code ?? decision, reasons.map(({ text }) => text).join(" ")];
  return decision === "review"
    ? new PaymentRefused(code, `The registry holds this payment for review, as ${id}. ${why}`, { ...grounds, decision })
    : new PaymentRefused(code, `The registry stopped this payment. ${why}`, grounds);
}

function bodyOf(held: Payment, { result, httpStatus, receipt, payload }: Outcome): Input<"endPayment">["body"] {
  const told = { result, transaction: receipt?.transaction, ...(Number(httpStatus) >= 100 && { httpStatus }) };
  // A seller that denies the charge, or is silent, can still settle. Only the chain can say that it did not.
  return receipt?.isSettled
    ? { ...told, charged: true, amountUsd: smallerAmountUsd(held, receipt.amount) }
    : { ...told, authorization: payload && authorizationOf(payload) };
}

/** What fewer units than were held are worth, at the price of the hold. */
function smallerAmountUsd({ amount, amountUsd }: Payment, units: string | undefined): number | undefined {
  if (units === undefined || amount === null || amountUsd === null || BigInt(units) >= BigInt(amount)) return undefined;
  const heldMicros = BigInt(Math.round(amountUsd * MICROS_PER_DOLLAR));
  return Number((heldMicros * BigInt(units)) / BigInt(amount)) / MICROS_PER_DOLLAR;
}
