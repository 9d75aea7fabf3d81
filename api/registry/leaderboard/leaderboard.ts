import { z } from "@hono/zod-openapi";
import { and, desc, eq, isNull, or, sql } from "drizzle-orm";
import { agent } from "../../chain/reader/views.ts";
import type { Db } from "../../core/database/database.ts";
import { type Endpoint, endpoint, ok } from "../../core/http/endpoint.ts";
import { anyCase } from "../../core/http/fields.ts";
import { NextCursor, type Page, PAGE_QUERY, type PageQuery, readCursor, toPage } from "../../core/http/paging.ts";
import { decayed, scoreOf } from "../../trust/evidence/decay.ts";
import { agentTally } from "../../trust/evidence/tables.ts";
import { countedChain } from "../../trust/evidence/tally-edit.ts";
import { HEAD_TIME, listAgents, matching } from "../records/lists.ts";
import { showSummary } from "../records/present.ts";
import { AgentSummary, Capability } from "../records/schemas.ts";
import { confidenceOf, levelOf } from "../../trust/scores/assessment.ts";
import { Confidence, Level, ScoreValue } from "../../trust/scores/schemas.ts";

const LeaderboardEntry = z
  .object({
    position: z.int(),
    agentId: z.string(),
    ...z.object({ score: ScoreValue, level: Level, confidence: Confidence }).partial().shape,
    ...AgentSummary.partial().shape,
  })
  .openapi("LeaderboardEntry", {
    description: "With by=score it has the decayed score. An agent that is on chain has its record's summary.",
  });

export type LeaderboardEntry = z.infer<typeof LeaderboardEntry>;

const ScoreCursor = z.tuple([z.number(), z.guid(), z.int().min(0)]);

/** Agents by their running sum. It orders them as their scores do, and still tells apart those that the clamp hides. */
export async function listByScore(
  db: Db,
  query: PageQuery & { capability?: string },
  now: Date,
): Promise<Page<LeaderboardEntry>> {
  const [total, key, passed = 0] = readCursor(query.cursor, ScoreCursor) ?? [];
  const rows = await db
    .select({ tally: agentTally, agent, time: HEAD_TIME })
    .from(agentTally)
    .leftJoin(agent, and(eq(agent.id, agentTally.chainHash), agentTally.chainCounts))
    .where(
      and(
        sql`${agentTally.isRanked}`,
        or(isNull(agent.state), eq(agent.state, "active")),
        await matching(db, { capability: query.capability }),
        total === undefined ? undefined : sql`(${agentTally.total}, ${agentTally.key}) < (${total}, ${key})`,
      ),
    )
    .orderBy(desc(agentTally.total), desc(agentTally.key))
    .limit(query.limit + 1);

  const page = toPage(rows, query.limit, ({ tally }) => [tally.total, tally.key, passed + query.limit]);
  const items = page.items.map(({ tally, agent, time }, index) => {
    const score = scoreOf(tally.total, now);
    const confidence = confidenceOf(decayed(tally.support + (countedChain(tally)?.support ?? 0), now));
    return {
      position: passed + index + 1,
      agentId: tally.id,
      score,
      level: levelOf(score),
      confidence,
      ...(agent && showSummary(agent, time)),
    };
  });
  return { ...page, items };
}

export const leaderboardRoute: Endpoint = endpoint({
  operationId: "getLeaderboard",
  method: "get",
  path: "/trust-registry/leaderboard",
  summary: "Agents, best first",
  description:
    "By trustScore: the agents that are active on chain. By score: those too, and agents off chain with evidence that counts.",
  access: "public",
  readsChain: true,
  query: z.object({
    by: anyCase(["trustScore", "score"]).default("trustScore"),
    capability: Capability.optional(),
    ...PAGE_QUERY,
  }),
  replies: { 200: z.object({ agents: z.array(LeaderboardEntry), nextCursor: NextCursor }) },
  async handle({ db, query, now }) {
    if (query.by === "score") {
      const { items, nextCursor } = await listByScore(db, query, now);
      return ok({ agents: items, nextCursor });
    }
    const { items, nextCursor } = await listAgents(db, { ...query, state: "active" });
    return ok({ agents: items.map((item) => ({ agentId: item.agentDid, ...item })), nextCursor });
  },
});
