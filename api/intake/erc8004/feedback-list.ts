import { z } from "@hono/zod-openapi";
import { and, desc, eq, lt, sql } from "drizzle-orm";
import { formatUnits, zeroAddress } from "viem";
import { erc8004ReviewerId } from "../../../sdk/src/erc8004.ts";
import { type Db, keyOf, type Page, type PageQuery, readCursor, Time, toPage } from "../../core/index.ts";
import { appliedLog } from "./tables.ts";
import { ratingOf, type TagScale } from "./tags.ts";

export const Erc8004Feedback = z
  .object({
    reviewer: z.string(),
    index: z.string(),
    value: z.string().describe("A decimal number"),
    tag1: z.string(),
    tag2: z.string(),
    endpoint: z.string(),
    feedbackUri: z.string(),
    feedbackHash: z.string(),
    status: z
      .enum(["scored", "revoked", "unknown_tag", "out_of_range"])
      .describe("What is scored still counts only by its reviewer's weight"),
    rating: z.number().nullable().describe("0 to 1, if it is scored"),
    selfRating: z.boolean(),
    transactionHash: z.string(),
    createdAt: Time,
  })
  .openapi("Erc8004Feedback");

export type Erc8004Feedback = z.infer<typeof Erc8004Feedback>;

export async function listFeedback(
  db: Db,
  agentId: string,
  scales: TagScale[],
  { cursor, limit }: PageQuery,
): Promise<Page<Erc8004Feedback>> {
  const before = readCursor(cursor, z.number());
  const ofAgent = and(eq(appliedLog.agentKey, keyOf(agentId)), eq(appliedLog.isFeedback, true));
  const rows = await db
    .select()
    .from(appliedLog)
    .where(
      and(
        ofAgent,
        sql`facts ->> 'name' = 'NewFeedback'`,
        before === undefined ? undefined : lt(appliedLog.sequence, before),
      ),
    )
    .orderBy(desc(appliedLog.sequence))
    .limit(limit + 1);
  const page = toPage(rows, limit, ({ sequence }) => sequence);

  const items = page.items.flatMap(
    ({ chainId, facts, address, transactionHash, time, isRevoked, isSelfRating }): Erc8004Feedback[] => {
      if (facts.name !== "NewFeedback") return [];
      const { index, tag1, tag2, endpoint } = facts;
      const reviewer = address ?? zeroAddress;
      const rating = isRevoked ? "revoked" : ratingOf(scales, facts);
      return [
        {
          reviewer: erc8004ReviewerId(chainId, reviewer),
          index,
          value: formatUnits(BigInt(facts.value), facts.decimals),
          tag1,
          tag2,
          endpoint,
          feedbackUri: facts.uri,
          feedbackHash: facts.hash,
          ...(typeof rating === "number" ? { status: "scored", rating } : { status: rating, rating: null }),
          selfRating: isSelfRating === true,
          transactionHash,
          createdAt: time.toISOString(),
        },
      ];
    },
  );
  return { ...page, items };
}
