// One call to a seller, from the first request to the last byte of the paid answer. Both guards pay through it.
import { type x402Client, x402HTTPClient } from "@x402/core/client";
import type { PaymentPayload, PaymentRequired } from "@x402/core/types";
import { watchBody } from "./body.ts";
import { MOST_OTHERS, readDemand, type Terms, type Trail, trails } from "./demand.ts";
import { type Outcome, receiptOf, type Result, resultOf } from "./outcome.ts";
import { type Arrival, discard, type Hop, Journey } from "./redirects.ts";
import { uncheckable } from "./refusal.ts";
import type { Reports } from "./reports.ts";
import { signOnce } from "./signing.ts";
import { within } from "./within.ts";

export interface PayingFetch {
  (input: RequestInfo | URL, init?: RequestInit): Promise<Response>;
  /** Waits until the registry has heard how the calls that have returned went. Throws if it cannot be told. */
  flush(): Promise<void>;
}

export interface PurchaseOptions {
  /** Is given a copy of each paid answer that is no error. The call waits for it. False, or a throw, is a failure. */
  accept?: (response: Response) => boolean | Promise<boolean>;
  /** For the calls to sellers. */
  fetch?: typeof fetch;
}

/** Takes a payment's outcome. A second one can only turn a delivery into a failure. */
export type End = (outcome: Outcome) => void;

export interface Guard {
  /** Throws unless the payment may be made. */
  clear(trail: Trail, terms: Terms, signal: AbortSignal | undefined): Promise<End>;
  reports: Reports;
  timeoutMs: number;
}

interface Buyer extends PurchaseOptions {
  client: x402Client;
  http: x402HTTPClient;
  guard: Guard;
  /** One for each paid body that is still on its way. */
  arriving: Set<Promise<void>>;
}

export function fetchThrough(guard: Guard, client: x402Client, options: PurchaseOptions): PayingFetch {
  if (!("onBeforePaymentCreation" in client)) throw new TypeError("Expected an x402Client, and not a wrapper of one");
  const buyer: Buyer = { ...options, client, guard, http: new x402HTTPClient(client), arriving: new Set() };
  async function flush(): Promise<void> {
    // A stream may never end. Its payment then stays open.
    await within(Promise.all(buyer.arriving), guard.timeoutMs).catch(() => undefined);
    await guard.reports.deliver();
  }
  const buy = async (input: RequestInfo | URL, init?: RequestInit): Promise<Response> =>
    purchase(buyer, new Journey(buyer.fetch ?? fetch, input, init));
  return Object.assign(buy, { flush });
}

async function purchase(buyer: Buyer, journey: Journey): Promise<Response> {
  const { hop, response, passed } = await journey.start();
  if (response.status !== 402) return journey.located(response, hop);
  const demand = await readDemand(buyer.http, response).finally(() => journey.signal?.throwIfAborted());
  const trail = { url: hop.url.href, via: [...new Set(passed)].filter((origin) => origin !== hop.url.origin) };
  if (trail.via.length > MOST_OTHERS)
    throw uncheckable("too_many_redirects", `More than ${MOST_OTHERS} origins redirected to the seller`);
  if (hop.headers.has("payment-signature") || hop.headers.has("x-payment"))
    throw uncheckable("already_signed", "The request came with a payment of its own");
  trails.set(demand, trail);

  // An extension of the client may get in without paying, as by signing in.
  const pass = await buyer.http.handlePaymentRequired(demand, trail.url);
  if (pass) {
    const tried = await journey.follow(hop, await journey.send(hop, pass));
    if (tried.response.status !== 402) return journey.located(tried.response, tried.hop);
    discard(tried.response);
  }

  const first = await pay(buyer, journey, hop, demand, trail);
  if (!first.wantsRetry) return first.response;
  // The seller still has the first signature, so the retry is a payment of its own.
  discard(first.response);
  return (await pay(buyer, journey, hop, demand, trail)).response;
}

async function sign(
  { client, http, guard }: Buyer,
  { signal }: Journey,
  demand: PaymentRequired,
  trail: Trail,
): Promise<{ payload: PaymentPayload; headers: Record<string, string>; end: End }> {
  let end: End | undefined;
  try {
    const payload = await signOnce(client, demand, async (terms) => {
      end = await guard.clear(trail, terms, signal);
    });
    signal?.throwIfAborted();
    return { payload, headers: http.encodePaymentSignatureHeader(payload), end: end as End };
  } catch (error) {
    end?.({ result: "not_sent" });
    throw error;
  }
}

async function pay(
  buyer: Buyer,
  journey: Journey,
  hop: Hop,
  demand: PaymentRequired,
  trail: Trail,
): Promise<{ response: Response; wantsRetry: boolean }> {
  const { payload, headers, end } = await sign(buyer, journey, demand, trail);
  const known: Omit<Outcome, "result"> = { payload };
  let answer: Response | undefined;
  let last: Arrival;
  let isRecovered: boolean;
  try {
    const exposing = { "Access-Control-Expose-Headers": "PAYMENT-RESPONSE,X-PAYMENT-RESPONSE" };
    answer = await journey.send(hop, { ...headers, ...exposing });
    const getHeader = answer.headers.get.bind(answer.headers);
    Object.assign(known, { httpStatus: answer.status, receipt: receiptOf(getHeader) });
    ({ recovered: isRecovered } = await buyer.http.processPaymentResult(payload, getHeader, answer.status));
    last = await journey.follow(hop, answer);
  } catch (error) {
    const leadsNowhere = answer && answer.status < 400 && resultOf(answer.status) === "rejected";
    end({ ...known, result: leadsNowhere && !journey.signal?.aborted ? "rejected" : "failed" });
    if (answer) discard(answer);
    throw error;
  }

  const response = journey.located(last.response, last.hop);
  const result = await judge(buyer, response, last.hop);
  const finish = (result: Result): void => end({ ...known, httpStatus: response.status, result });
  if (result === "delivered")
    return { response: journey.located(endWithBody(buyer, response, finish), last.hop), wantsRetry: false };
  finish(result);
  return { response, wantsRetry: isRecovered };
}

async function judge({ accept }: Buyer, response: Response, { headers }: Hop): Promise<Result> {
  const isUnchanged = response.status === 304 && (headers.has("if-none-match") || headers.has("if-modified-since"));
  const result = isUnchanged ? "delivered" : resultOf(response.status);
  // A redirect that the caller follows by itself may be the goods. Nobody else can tell.
  const isCallersRedirect = response.status < 400 && response.headers.has("location");
  if (!accept || (result !== "delivered" && !isCallersRedirect)) return result;
  const copy = response.clone();
  try {
    return (await accept(copy)) ? "delivered" : "failed";
  } catch {
    return "failed";
  } finally {
    discard(copy);
  }
}

function endWithBody({ arriving }: Buyer, response: Response, finish: (result: Result) => void): Response {
  let arrive: () => void;
  const arrival = new Promise<void>((resolve) => (arrive = resolve));
  arriving.add(arrival);
  return watchBody(response, (hasCome) => {
    finish(hasCome ? "delivered" : "failed");
    arriving.delete(arrival);
    arrive();
  });
}
