import { z } from "@hono/zod-openapi";
import { and, desc, eq, lt, sql } from "drizzle-orm";
import { formatUnits, zeroAddress } from "viem";
import { erc8004ReviewerId } from "../../../sdk/src/erc8004.ts";
import { arrayOf, type Db, type Page, type PageQuery, readCursor, Time, toPage } from "../../core/index.ts";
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
  { cursor, limit }: PageQuery,
): Promise<Page<Erc8004Feedback>> {
  const before = readCursor(cursor, z.number());
  const ofAgent = and(eq(appliedLog.agentKey, agent.agentKey), eq(appliedLog.isFeedback, true));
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

  const responses = await responsesTo(db, agent, page.items);

  const items = page.items.flatMap(
    ({ chainId, sequence, facts, address, transactionHash, time, isRevoked, isSelfRating }): Erc8004Feedback[] => {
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
          responses: responses.get(sequence) ?? [],
          transactionHash,
          createdAt: time.toISOString(),
        },
      ];
    },
  );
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
