import { z } from "@hono/zod-openapi";
import { eq, sql } from "drizzle-orm";
import { formatUnits } from "viem";
import { erc8004ReviewerId } from "../../../sdk/src/erc8004.ts";
import { arrayOf, type Db, type Page, pageOf, type PageQuery, Time } from "../../core/index.ts";
import { isFeedbackLog } from "./feedback-log.ts";
import { appliedLog, type TokenAgent } from "./tables.ts";
import { ratingOf, type TagScale } from "./tags.ts";

const RESPONSES_SHOWN = 5;

const Response = z.object({
  responder: z.string(),
  byOwner: z.boolean().describe("Whether it is from the agent's present owner or wallet. Anyone can respond."),
  uri: z.string(),
  hash: z.string(),
  createdAt: Time,
});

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
    responses: z.array(Response).describe(`Up to ${RESPONSES_SHOWN}: the owner's first, and then the newest`),
    transactionHash: z.string(),
    createdAt: Time,
  })
  .openapi("Erc8004Feedback");

export type Erc8004Feedback = z.infer<typeof Erc8004Feedback>;

export async function listFeedback(
  db: Db,
  agent: TokenAgent,
  scales: TagScale[],
  query: PageQuery,
): Promise<Page<Erc8004Feedback>> {
  const where = [eq(appliedLog.agentKey, agent.agentKey), sql`is_feedback and facts ->> 'name' = 'NewFeedback'`];
  const page = await pageOf(db.select().from(appliedLog), query, {
    by: [appliedLog.sequence, (row) => row.sequence],
    where,
  });
  const responses = await responsesTo(db, agent, page.items);
  const items = page.items.filter(isFeedbackLog).map(({ facts, ...log }): Erc8004Feedback => {
    const { index, tag1, tag2, endpoint, uri: feedbackUri, hash: feedbackHash } = facts;
    const rating = log.isRevoked ? "revoked" : ratingOf(scales, facts);
    return {
      reviewer: erc8004ReviewerId(log.chainId, log.address),
      ...{
        index,
        value: formatUnits(BigInt(facts.value), facts.decimals),
        tag1,
        tag2,
        endpoint,
        feedbackUri,
        feedbackHash,
      },
      ...(typeof rating === "number" ? { status: "scored", rating } : { status: rating, rating: null }),
      selfRating: log.isSelfRating === true,
      responses: responses.get(log.sequence) ?? [],
      transactionHash: log.transactionHash,
      createdAt: log.time.toISOString(),
    };
  });
  return { ...page, items };
}

/** By the sequence of the feedback. */
async function responsesTo(
  db: Db,
  { agentKey, chainId, owner, wallet }: TokenAgent,
  feedback: { sequence: number }[],
): Promise<Map<number, z.infer<typeof Response>[]>> {
  const sequences = feedback.map(({ sequence }) => sequence);
  const { rows } = await db.execute<{ sequence: number; responses: z.infer<typeof Response>[] | null }>(sql`
    select f.sequence, (select json_agg(shown) from (
        select r.facts ->> 'responder' as responder, r.facts ->> 'uri' as uri, r.facts ->> 'hash' as hash, r.time as "createdAt",
          (r.facts ->> 'responder' in (${owner}, ${wallet})) is true as "byOwner"
        from ${appliedLog} r where r.agent_key = ${agentKey} and r.address = f.address
          and r.facts ->> 'index' = f.facts ->> 'index' and r.facts ->> 'name' = 'ResponseAppended'
        order by "byOwner" desc, r.sequence desc limit ${RESPONSES_SHOWN}) shown) as responses
    from ${appliedLog} f where f.chain_id = ${chainId} and f.sequence = any(${arrayOf(sequences, "float8")})`);
  return new Map(
    rows.map(({ sequence, responses }) => [
      sequence,
      (responses ?? []).map((one) => ({ ...one, createdAt: new Date(one.createdAt).toISOString() })),
    ]),
  );
}
