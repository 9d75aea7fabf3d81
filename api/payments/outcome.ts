import { z } from "@hono/zod-openapi";
import type { Hex } from "viem";
import {
  type Announce,
  anyCase,
  type Caller,
  type Endpoint,
  endpoint,
  EthAddress,
  invalidField,
  ok,
  only,
  PublicId,
  type Reply,
  Usd,
  type Writer,
} from "../core/index.ts";
import { Books } from "./books.ts";
import type { Confirmer } from "./confirm.ts";
import { ShownPayment, showPayment } from "./present.ts";
import { findPayment, isFor, noSuchPayment } from "./read.ts";
import { ended, type Outcome, refusalOf } from "./rules/ending.ts";
import { RESULTS } from "./tables.ts";

// A misspelt `charged` that was ignored would leave a loss unnoticed.
const Reported = z.strictObject({
  result: anyCase(RESULTS).describe(
    "`delivered`: an answer that you accept. `failed`: a 5xx, a broken connection, a time-out or junk. `rejected`: a 4xx, or a redirect that leads nowhere. `not_sent`: nothing was signed.",
  ),
  charged: z
    .boolean()
    .optional()
    .describe("Only if you know. A seller's receipt is enough for true, but its denial is no proof of false."),
  httpStatus: z.int().min(100).max(999).optional().describe("Of the seller's answer"),
  amountUsd: Usd.optional().describe(
    "What the seller says that it took, if that is less. It lowers only what a delivery earns.",
  ),
  transaction: z
    .string()
    .trim()
    .regex(/^[-.:+/=\w]{1,256}$/, "Expected a transaction's hash or signature")
    .optional()
    .describe("From the seller's receipt"),
  authorization: z
    .object({
      payer: EthAddress,
      nonce: z
        .string()
        .regex(/^0x[\da-f]{64}$/i, "Expected 0x and 64 hex digits")
        .transform((nonce) => nonce.toLowerCase() as Hex),
      validBefore: z.union([z.string().regex(/^\d{1,78}$/), z.int().min(0)], "Expected Unix seconds").transform(Number),
    })
    .optional()
    .describe("EIP-3009's, by which the chain can tell whether a failed payment was charged"),
});

const Answer = z.object({ payment: ShownPayment });

interface Told {
  caller: Caller;
  id: string;
  outcome: Outcome;
  canAskChain: boolean;
  now: Date;
}

export function outcomeRoute(confirmer: Confirmer, announce: Announce): Endpoint {
  const write: Writer<Told, Reply<{ 200: typeof Answer }>> = async (tx, all) => {
    const [{ now }, accountIds] = [only(all.slice(-1)), all.map(({ caller }) => caller.accountId)];
    const books = await Books.open(tx, accountIds, now, { paymentIds: all.map(({ id }) => id) });
    const answers = all.map(({ caller, id, outcome, canAskChain }) => {
      const [before, { seenAt }] = [books.payment(caller.accountId, id), books.buyer(caller.accountId)];
      if (!before || !isFor(caller, before)) return noSuchPayment(id);
      const refusal = refusalOf(before, outcome, seenAt);
      if (refusal) return refusal;
      const after = ended(before, outcome, seenAt);
      return ok({
        payment: showPayment(books.record({ ...after, awaitsChain: after.status === "open" && canAskChain })),
      });
    });
    await books.save(announce, now);
    return answers;
  };

  return endpoint({
    operationId: "endPayment",
    method: "post",
    path: "/payments/{id}/outcome",
    summary: "Say how a payment went",
    description: "A failure with no `charged` stays open until the chain decides. It uses no quota.",
    access: "key",
    isForPayKeys: true,
    followsCheck: true,
    sharesCommits: "across accounts",
    params: z.object({ id: PublicId }),
    body: Reported,
    replies: { 200: Answer },
    problems: [404],
    async handle({ db, caller, params: { id }, body: { amountUsd: reported, ...body }, now, commit, warnings }) {
      if (body.result === "not_sent" && body.charged)
        throw invalidField("charged", "A payment that was not sent cannot have been charged");
      const outcome: Outcome = { ...body, reported };
      const isOpenQuestion = body.charged === undefined && ["failed", "rejected"].includes(body.result);
      const stored =
        (isOpenQuestion || (body.transaction && body.authorization)) && (await findPayment(db, caller, id));
      const { canAsk = false, ...found } =
        stored && !refusalOf(stored, outcome, now) ? await confirmer.atOnce(db, stored, outcome, warnings) : {};
      return commit(write, { caller, id, outcome: { ...outcome, ...found }, canAskChain: canAsk, now });
    },
  });
}
