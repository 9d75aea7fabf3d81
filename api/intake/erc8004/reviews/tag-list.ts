import { z } from "@hono/zod-openapi";
import { sql } from "drizzle-orm";
import { type Db, type Page, type PageQuery, readCursor, toPage } from "../../../core/index.ts";
import type { TagScale } from "../tags.ts";
import { givenValue, tagUse } from "./tables.ts";

export const Erc8004Tag = z
  .object({
    tag: z.string(),
    feedbacks: z.int(),
    reviewers: z.int(),
    lowest: z.number(),
    highest: z.number(),
    scale: z.object({ worst: z.number(), best: z.number() }).nullable().describe("Null if the tag is not scored"),
  })
  .openapi("Erc8004Tag");

export type Erc8004Tag = z.infer<typeof Erc8004Tag>;

/** The commonest first. */
export async function listTags(db: Db, scales: TagScale[], { cursor, limit }: PageQuery): Promise<Page<Erc8004Tag>> {
  const after = readCursor(cursor, z.tuple([z.int32(), z.string()]));
  const { rows } = await db.execute<Omit<Erc8004Tag, "scale">>(sql`
    select page.*, range.* from (
      select tag, sum(count)::int as feedbacks, count(*)::int as reviewers from ${tagUse} group by tag
      ${after && sql`having (sum(count), tag) < (${after[0]}, ${after[1]})`}
      order by 2 desc, 1 desc limit ${limit + 1}) page,
    lateral (select min(value)::float8 as lowest, max(value)::float8 as highest from ${givenValue} where tag = page.tag) range
    order by 2 desc, 1 desc`);
  const tags = rows.map((row) => {
    const scale = scales.find(({ tag }) => tag === row.tag);
    return { ...row, scale: scale ? { worst: scale.worst, best: scale.best } : null };
  });
  return toPage(tags, limit, ({ feedbacks, tag }) => [feedbacks, tag]);
}
