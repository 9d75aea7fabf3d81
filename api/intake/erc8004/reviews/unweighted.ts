import { z } from "@hono/zod-openapi";
import { sql } from "drizzle-orm";
import { type Db, only } from "../../../core/index.ts";
import type { TagScale } from "../tags.ts";
import { givenValue, review } from "./tables.ts";

const TAGS_SHOWN = 20;

export const Unweighted = z
  .object({
    tags: z
      .array(z.object({ tag: z.string(), count: z.int(), median: z.number(), scored: z.boolean() }))
      .describe(`The ${TAGS_SHOWN} commonest. A tag is scored if it has a scale.`),
    reviewers: z.int(),
    busiestReviewerShare: z.number().nullable().describe("0 to 1, of all its feedback"),
    singleAgentReviewers: z.int().describe("Those who have reviewed no other agent on this chain"),
    selfRatings: z.int(),
  })
  .openapi("Erc8004Unweighted", {
    description: "Plain counts of the feedback that is not revoked. Anyone can give feedback, so anyone can move them.",
  });

export type Unweighted = z.infer<typeof Unweighted>;

export async function unweightedOf(db: Db, agentKey: string, scales: TagScale[]): Promise<Unweighted> {
  const { rows: tags } = await db.execute<{ tag: string; count: number; median: number }>(sql`
    select tag, total::int as count, avg(value)::float8 as median from (
      select *, sum(count) over (partition by tag order by value) as so_far, sum(count) over (partition by tag) as total
      from ${givenValue} where agent_key = ${agentKey}) ranked
    where 2 * so_far >= total and 2 * (so_far - count) <= total
    group by tag, total order by total desc, tag limit ${TAGS_SHOWN}`);
  const { rows } = await db.execute<Omit<Unweighted, "tags">>(sql`
    select count(*)::int as reviewers, round(max(standing)::numeric / sum(standing), 4)::float8 as "busiestReviewerShare",
      count(*) filter (where other.found is null)::int as "singleAgentReviewers",
      coalesce(sum(self_ratings), 0)::int as "selfRatings"
    from ${review} r left join lateral (
      select true as found from ${review} where source_key = r.source_key and agent_key <> r.agent_key and standing > 0 limit 1
    ) other on true
    where agent_key = ${agentKey} and standing > 0`);
  return { tags: tags.map((row) => ({ ...row, scored: scales.some(({ tag }) => tag === row.tag) })), ...only(rows) };
}
