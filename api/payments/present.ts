import { z } from "@hono/zod-openapi";
import { dollarsOf, Time } from "../core/index.ts";
import { effectOf } from "./rules/effect.ts";
import { DECISION_OF, DECISIONS, type Reason, textOfReason } from "./rules/reasons.ts";
import { type Payment, RESULTS, STATUSES } from "./tables.ts";

export const Reasons = z
  .array(z.object({ code: z.enum(Object.keys(DECISION_OF) as [Reason["code"]]), text: z.string() }))
  .describe("All that apply, the gravest first");

const text = (meaning: string): z.ZodNullable<z.ZodString> => z.string().nullable().describe(meaning);

export const ShownPayment = z
  .object({
    id: z.string(),
    status: z.enum(STATUSES),
    amountUsd: z.number().nullable().describe("What was asked for. Null if the asset has no price."),
    spentUsd: z.number().describe("What it counts for toward the day's spending"),
    seller: z.string().describe("The origin, or without a URL the wallet or the agent id"),
    url: text("Without its query"),
    wallet: text("An EVM address in lower case, or else a did:pkh"),
    agentId: text("As it was given"),
    network: text("Its CAIP-2 id"),
    asset: text("The token"),
    amount: text("In the token's units"),
    keyId: z.string().describe("Of the key that asked. A rotated pay key keeps its first id here."),
    keyName: text("Of a pay key"),
    decision: z.enum(DECISIONS),
    reasons: Reasons,
    result: z.enum(RESULTS).nullable(),
    charged: z.boolean().nullable().describe("Null while that is not known"),
    httpStatus: z.int().nullable(),
    transaction: text("As it was reported"),
    approvalId: text("The approval that this payment used"),
    usedBy: text("Of an approval, the payment that used it"),
    createdAt: Time,
    expiresAt: Time.nullable().describe("When a review, or an approval that is not used, expires"),
    endedAt: Time.nullable(),
  })
  .openapi("Payment");

export type ShownPayment = z.infer<typeof ShownPayment>;

export function showReasons(reasons: Reason[]): z.infer<typeof Reasons> {
  return reasons.map((reason) => ({ code: reason.code, text: textOfReason(reason) }));
}

export function showPayment(one: Payment): ShownPayment {
  const {
    id,
    status,
    seller,
    url,
    wallet,
    agentId,
    network,
    asset,
    keyId,
    keyName,
    decision,
    result,
    httpStatus,
    transaction,
  } = one;
  const [approvalId, usedBy] = decision === "allow" ? [one.linkedId, null] : [null, one.linkedId];
  return {
    ...{ id, status, amountUsd: dollarsOf(one.amount), spentUsd: dollarsOf(effectOf(one).spent) },
    ...{ seller, url, wallet, agentId, network, asset, amount: one.units, keyId, keyName },
    ...{
      decision,
      reasons: showReasons(one.reasons),
      result,
      charged: one.isCharged,
      httpStatus,
      transaction,
      approvalId,
      usedBy,
    },
    createdAt: one.askedAt.toISOString(),
    expiresAt: one.expiresAt?.toISOString() ?? null,
    endedAt: one.endedAt?.toISOString() ?? null,
  };
}
