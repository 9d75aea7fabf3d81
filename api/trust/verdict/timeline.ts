import { z } from "@hono/zod-openapi";
import { eq } from "drizzle-orm";
import { VERDICT_LEVELS } from "../../../sdk/src/enums.ts";
import {
  AgentIdPath,
  type Db,
  type Endpoint,
  endpoint,
  keyOf,
  listed,
  NextCursor,
  type Page,
  PAGE_QUERY,
  pageOf,
  type PageQuery,
  Time,
} from "../../core/index.ts";
import { requireKnownAgent } from "./known.ts";
import { VerdictAnswer } from "./schemas.ts";
import { verdictChange } from "./tables.ts";
import { inWords } from "./verdict.ts";

const TimelineEntry = z
  .object({
    sequence: z
      .int()
      .describe("1 for the agent's first change, and one more with each. `verdict.changed` has the same."),
    createdAt: Time.describe("When the registry noticed the change"),
    previousLevel: z.enum(VERDICT_LEVELS).nullable().describe("Null for the first verdict after an upgrade from 0.1.0"),
    level: z.enum(VERDICT_LEVELS).describe("The level from then on"),
    reasons: VerdictAnswer.shape.reasons.describe("As they were then, the gravest first"),
  })
  .openapi("TimelineEntry");

export type TimelineEntry = z.infer<typeof TimelineEntry>;

export async function listVerdictChanges(db: Db, agentId: string, query: PageQuery): Promise<Page<TimelineEntry>> {
  const page = await pageOf(db.select().from(verdictChange), query, {
    by: [verdictChange.sequence, (row) => row.sequence],
    where: [eq(verdictChange.agentKey, keyOf(agentId))],
  });
  const items = page.items.map((row) => {
    const { sequence, at, previousLevel } = row;
    return { sequence, createdAt: at.toISOString(), previousLevel, ...inWords(row) };
  });
  return { ...page, items };
}

export const timelineRoute: Endpoint = endpoint({
  operationId: "getTimeline",
  method: "get",
  path: "/agents/{id}/timeline",
  summary: "Each change of an agent's verdict, newest first",
  description: "What happens on chain shows here once it is confirmed.",
  access: "public",
  params: AgentIdPath,
  query: z.object(PAGE_QUERY),
  replies: { 200: z.object({ timeline: z.array(TimelineEntry).describe("Newest first"), nextCursor: NextCursor }) },
  problems: [404],
  async handle({ db, params, query }) {
    await requireKnownAgent(db, params.id);
    return listed("timeline", await listVerdictChanges(db, params.id, query));
  },
});
