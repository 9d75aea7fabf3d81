import { z } from "@hono/zod-openapi";
import { sql } from "drizzle-orm";
import { v7 as uuidv7 } from "uuid";
import { takeChecks } from "../accounts/index.ts";
import {
  AgentId,
  type Announce,
  type Caller,
  created,
  DAY_MS,
  dollarsOf,
  endpoint,
  type Endpoint,
  invalidField,
  MAX_MICROS,
  only,
  Problem,
  type Reply,
  textOfUsd,
  Time,
  Usd,
  type Writer,
} from "../core/index.ts";
import { VerdictAnswer } from "../trust/index.ts";
import { Books } from "./books.ts";
import type { PaymentChains } from "./chains.ts";
import { Account, HttpUrl, Network, sellerAt, sellerNamed, tokenOf, walletNameOf } from "./fields.ts";
import { Reasons, ShownPayment, showPayment, showReasons } from "./present.ts";
import { decide } from "./rules/decide.ts";
import { priceOf, worthOf } from "./rules/prices.ts";
import { DECISIONS } from "./rules/reasons.ts";
import type { Payment } from "./tables.ts";
import type { Vetted, Vetter } from "./vetting.ts";

const WHOLE_UNITS = "Expected a whole number of the token's units, as text if it is large";
const MOST_OTHERS = 5;
const REVIEW_MS = DAY_MS;

// A misspelt field that was ignored could be a recipient that nobody checked.
const Asking = z.strictObject({
  url: HttpUrl.optional()
    .describe("The URL that demanded the payment. Its origin is the seller, and its query is not stored.")
    .openapi({ example: "https://api.example.com/weather" }),
  wallet: Account.optional().describe("The address that is paid, or its CAIP-10 name or did:pkh"),
  agentId: AgentId.optional().describe("The agent that is paid, if you know its id"),
  amountUsd: Usd.optional(),
  network: Network.optional(),
  asset: Account.optional().describe("The token's address, or its CAIP-19 name"),
  amount: z
    .union([z.string().regex(/^\d{1,78}$/, WHOLE_UNITS), z.int().min(0, WHOLE_UNITS)], WHOLE_UNITS)
    .transform((units) => String(BigInt(units)))
    .optional()
    .describe("In the token's units. With `network` and `asset`, in place of `amountUsd`."),
  via: z.array(HttpUrl).max(MOST_OTHERS).default([]).describe("The origins that redirected to the seller"),
  recipients: z.array(Account).max(MOST_OTHERS).default([]).describe("Any other wallets that the scheme pays"),
});

const Answer = z.object({
  payment: ShownPayment,
  decision: z.enum(DECISIONS).describe("Pay only on `allow`, and then report the outcome"),
  limitUsd: z.number().describe("The most that this seller could be paid now, before this payment"),
  reasons: Reasons,
  pausedUntil: Time.nullable(),
  verdict: VerdictAnswer,
});

type Terms = Pick<
  Payment,
  "accountId" | "seller" | "url" | "wallet" | "agentId" | "network" | "asset" | "units" | "amount"
>;

interface Asked {
  caller: Caller;
  terms: Terms;
  vetted: Vetted;
  now: Date;
}

function termsOf({ accountId }: Caller, body: z.infer<typeof Asking>): Terms {
  const { url, agentId = null, amount: units = null, amountUsd: amount = null } = body;
  const { network = null, asset = null } = body.asset === undefined ? body : tokenOf(body.asset, body.network, "asset");
  const wallet = body.wallet === undefined ? null : walletNameOf(body.wallet, network ?? undefined, "wallet");
  const seller = url === undefined ? (wallet ?? (agentId && sellerNamed(agentId))) : sellerAt(url);
  if (seller === null) throw invalidField("url", "Give at least one of url, wallet and agentId");
  if ((amount === null) === (units === null))
    throw invalidField("amountUsd", "Give either amountUsd, or network, asset and amount");
  if (units !== null && asset === null)
    throw invalidField(network === null ? "network" : "asset", "A token is named by its network and its asset");
  return {
    accountId,
    seller,
    url: url === undefined ? null : seller + new URL(url).pathname,
    wallet,
    agentId,
    network,
    asset,
    units,
    amount,
  };
}

function amountOf(books: Books, terms: Terms): number | null | Problem {
  const price = terms.units !== null && priceOf(books.policy(terms.accountId), terms);
  const amount = price ? worthOf(BigInt(terms.units ?? 0), price) : terms.amount;
  return amount !== null && amount > MAX_MICROS
    ? invalidField("amount", `It cannot be worth more than ${textOfUsd(MAX_MICROS)}`)
    : amount;
}

/** Decides a payment and holds its amount. */
async function settle(
  books: Books,
  { caller, terms, vetted }: Asked,
  amount: number | null,
): Promise<z.infer<typeof Answer>> {
  const [buyer, [seller, wallet]] = [books.buyer(caller.accountId), books.payees(terms)];
  const [now, { payKey }] = [buyer.seenAt, caller];
  const ruling = decide(
    { policy: books.policy(caller.accountId), buyer, payKey, seller, wallet, vetting: vetted, amount },
    now,
  );
  seller.level = vetted.level;
  const fresh: Payment = {
    ...{ ...terms, amount, id: `pay_${uuidv7().replaceAll("-", "")}`, sellerKey: seller.key, askedAt: now },
    ...{ keyId: payKey?.lineId ?? caller.keyId, keyName: payKey?.name ?? null, sharedAbout: vetted.sharedAbout },
    ...{ decision: ruling.decision, reasons: ruling.reasons, covered: ruling.covered, status: "open" },
    ...{
      result: null,
      isCharged: null,
      httpStatus: null,
      transaction: null,
      authorization: null,
      settled: null,
      reported: null,
    },
    ...{ endedAt: null, expiresAt: null, linkedId: null, awaitsChain: false, isShared: false, spent: 0, atRisk: 0 },
  };
  const payment =
    ruling.decision === "review"
      ? await review(books, fresh)
      : books.record(ruling.decision === "block" ? { ...fresh, status: "refused", endedAt: now } : fresh);
  const pause = ruling.reasons.find((reason) => reason.code === "paused");
  return {
    payment: showPayment(payment),
    decision: payment.decision,
    limitUsd: dollarsOf(ruling.limit),
    reasons: showReasons(payment.status === "in_review" ? ruling.reasons : payment.reasons),
    pausedUntil: pause ? new Date(pause.until).toISOString() : null,
    verdict: vetted.verdict,
  };
}

/** Uses an approval if there is one. Otherwise the payment waits for a person, as one item however often it is asked. */
async function review(books: Books, asked: Payment): Promise<Payment> {
  const { accountId, sellerKey, keyId, wallet, network, asset, units, amount, askedAt: now } = asked;
  const isAlike = sql`units is not distinct from ${units} and (units is not null or amount = ${amount})`;
  await books.find(
    sql`account_id = ${accountId} and seller_key = ${sellerKey} and expires_at is not null and (status = 'approved' or ${isAlike})`,
    now,
  );
  const waiting = books.payments.filter(
    (one) =>
      one.expiresAt &&
      one.accountId === accountId &&
      one.sellerKey === sellerKey &&
      one.keyId === keyId &&
      one.wallet === wallet,
  );
  const isSameToken = (one: Payment): boolean => one.network === network && one.asset === asset;
  const covers = (one: Payment): boolean =>
    one.units !== null && units !== null && isSameToken(one)
      ? BigInt(units) <= BigInt(one.units)
      : one.amount !== null && amount !== null && amount <= one.amount;

  // The smallest that will do, so that a larger one is left for its own payment.
  const [approval] = waiting
    .filter((one) => one.status === "approved" && covers(one))
    .sort((a, b) => Number(a.amount) - Number(b.amount));
  if (approval) {
    books.record({ ...approval, linkedId: asked.id, expiresAt: null, endedAt: now });
    return books.record({
      ...asked,
      decision: "allow",
      reasons: [{ code: "approved" }],
      covered: amount ?? 0,
      linkedId: approval.id,
    });
  }
  const same = waiting.find(
    (one) =>
      one.status === "in_review" &&
      isSameToken(one) &&
      one.units === units &&
      (units !== null || one.amount === amount),
  );
  return same ?? books.record({ ...asked, status: "in_review", expiresAt: new Date(now.getTime() + REVIEW_MS) });
}

export function askRoute(vetter: Vetter, chains: PaymentChains, announce: Announce): Endpoint {
  const write: Writer<Asked, Reply<{ 201: typeof Answer }>> = async (tx, all) => {
    const [{ now }, parties] = [only(all.slice(-1)), all.map(({ terms }) => terms)];
    const books = await Books.open(
      tx,
      parties.map(({ accountId }) => accountId),
      now,
      { parties },
    );
    const amounts = parties.map((terms) => amountOf(books, terms));
    const callers = all.flatMap(({ caller }, index) => (amounts[index] instanceof Problem ? [] : caller));
    const overQuota = await takeChecks(tx, callers, now);

    const answers = [];
    for (const [index, asked] of all.entries()) {
      const amount = amounts[index] as number | null | Problem;
      answers.push(
        amount instanceof Problem ? amount : (overQuota.shift() ?? created(await settle(books, asked, amount))),
      );
    }
    await books.save(announce, now);
    return answers;
  };

  return endpoint({
    operationId: "askPayment",
    method: "post",
    path: "/payments",
    summary: "Ask whether to make a payment, and hold its amount",
    description:
      "Give any of `url`, `wallet` and `agentId` that you know. A refusal is a 201 too, with its `decision`.",
    access: "key",
    isForPayKeys: true,
    meter: "check",
    sharesCommits: "across accounts",
    body: Asking,
    replies: { 201: Answer },
    async handle(call) {
      const { caller, body, now, commit, warnings } = call;
      const terms = termsOf(caller, body);
      const origin = body.url === undefined ? undefined : terms.seller;
      const vetted = await vetter.vet(call, {
        ...{ origin, wallet: terms.wallet ?? undefined, agentId: body.agentId },
        via: [...new Set(body.via.map(sellerAt))].filter((other) => other !== origin),
        recipients: [
          ...new Set(body.recipients.map((address) => walletNameOf(address, terms.network ?? undefined, "recipients"))),
        ],
      });
      if (terms.network !== null) warnings.push(...chains.warningsAbout(terms.network));
      return commit(write, { caller, terms, vetted, now });
    },
  });
}
