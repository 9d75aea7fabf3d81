import { z } from "@hono/zod-openapi";
import { sql } from "drizzle-orm";
import { erc8004ReviewerId } from "../../../../sdk/src/erc8004.ts";
import { AgentId, type Db, keyOf, type Page, PAGE_QUERY, readCursor, Time, toPage } from "../../../core/index.ts";
import { source } from "../../../trust/index.ts";
import { ChainId } from "../browse.ts";
import { review } from "./tables.ts";

const said = {
  feedbacks: z.int(),
  scored: z.int(),
  badShare: z.number().nullable().describe("0 to 1: how much of what is scored is in the lower half of its scale"),
};

export const Erc8004Reviewer = z
  .object({
    id: z.string(),
    chainId: z.int(),
    address: z.string(),
    anchor: z.boolean(),
    weight: z.number(),
    agentsRated: z.int(),
    ...said,
    firstSeenAt: Time,
    onAgent: z
      .object({ ...said, selfRatings: z.int() })
      .nullable()
      .describe("Of the agent that was asked for"),
  })
  .openapi("Erc8004Reviewer");

export const ReviewerQuery = z.object({
  agentId: AgentId.optional().describe("Only its reviewers, those who said most of it first"),
  chainId: ChainId.optional(),
  ...PAGE_QUERY,
});

export type Erc8004Reviewer = z.infer<typeof Erc8004Reviewer>;
type Row = Omit<Erc8004Reviewer, "id" | "firstSeenAt"> & { key: string; rank: number; firstSeenMs: number };

const SAID = sql`sum(standing)::int as feedbacks, sum(scored)::int as scored,
  round(sum(bad)::numeric / nullif(sum(scored), 0), 4)::float8 as "badShare"`;

/** Those who have rated most agents first. */
export async function listReviewers(db: Db, query: z.infer<typeof ReviewerQuery>): Promise<Page<Erc8004Reviewer>> {
  const { agentId, chainId, cursor, limit } = query;
  const after = readCursor(cursor, z.tuple([z.int32(), z.guid()]));
  const agentKey = agentId === undefined ? null : keyOf(agentId);
  const rank = agentKey ? sql`sum(standing)` : sql`count(*)`;
  const { rows } = await db.execute<Row>(sql`
    select page.*, totals.*, coalesce(anchor_weight, earned_weight) as weight,
      anchor_weight is not null and before_bar -> 'anchorWeight' is distinct from 'null' as anchor,
      (select to_json(own) from (
        select ${SAID}, sum(self_ratings)::int as "selfRatings" from ${review}
        where agent_key = ${agentKey} and source_key = page.key having count(*) > 0) own) as "onAgent"
    from (
      select source_key as key, ${rank}::int as rank from ${review}
      where standing > 0 ${agentKey ? sql`and agent_key = ${agentKey}` : undefined}
        ${chainId === undefined ? undefined : sql`and chain_id = ${chainId}`}
      group by 1 ${after && sql`having (${rank}, source_key) < (${after[0]}, ${after[1]})`}
      order by 2 desc, 1 desc limit ${limit + 1}) page
    join ${source} using (key),
    lateral (
      select min(chain_id) as "chainId", min(address) as address, count(*) filter (where standing > 0)::int as "agentsRated",
        ${SAID}, date_part('epoch', min(first_at)) * 1000 as "firstSeenMs"
      from ${review} where source_key = page.key) totals
    order by rank desc, key desc`);
  const { items, nextCursor } = toPage(rows, limit, ({ rank, key }) => [rank, key]);
  return {
    items: items.map(({ key, rank, firstSeenMs, ...row }) => ({
      id: erc8004ReviewerId(row.chainId, row.address),
      ...row,
      firstSeenAt: new Date(Math.round(firstSeenMs)).toISOString(),
    })),
    nextCursor,
  };
}
