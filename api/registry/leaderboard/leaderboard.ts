import { z } from "@hono/zod-openapi";
import { and, desc, eq, isNull, or, sql } from "drizzle-orm";
import { agent } from "../../chain/index.ts";
import {
  anyCase,
  type Db,
  type Endpoint,
  endpoint,
  NextCursor,
  ok,
  type Page,
  PAGE_QUERY,
  type PageQuery,
  readCursor,
  toPage,
} from "../../core/index.ts";
import { agentTally, rankedFigures, rankedScores, Score } from "../../trust/index.ts";
import { HEAD_TIME, listAgents, matching } from "../records/lists.ts";
import { showSummary } from "../records/present.ts";
import { Capability, ChainAgentSummary } from "../records/schemas.ts";

const LeaderboardEntry = z
  .object({
    position: z.int(),
    agentId: z.string(),
    ...Score.pick({ score: true, level: true, confidence: true }).partial().shape,
    ...ChainAgentSummary.partial().shape,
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
    .leftJoin(
      agent,
      and(
        eq(agent.id, agentTally.chainHash),
        agentTally.chainCounts,
        sql`coalesce(${agentTally.chainBearing}, 'own') in ('own', 'first')`,
      ),
    )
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
  const items = page.items.map(({ tally, agent, time }, index) => ({
    position: passed + index + 1,
    agentId: tally.id,
    ...rankedFigures(tally, now),
    ...(agent && showSummary(agent, time)),
  }));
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

export const BOARDS = ["score", "trustScore"] as const;

export type Board = (typeof BOARDS)[number];

/** How many of a leaderboard's agents have a score of 0 to 9, 10 to 19, and so on up to 90 to 100. */
export async function distributionOf(db: Db, by: Board, now: Date): Promise<number[]> {
  const scores = by === "score" ? rankedScores(now) : sql`select trust_score from ${agent} where state = 'active'`;
  const { rows } = await db.execute<{ band: number; agents: number }>(sql`
    select least(9, greatest(0, floor(score / 10)))::int as band, count(*)::int as agents from (${scores}) s(score) group by 1`);
  return Array.from({ length: 10 }, (_, band) => rows.find((row) => row.band === band)?.agents ?? 0);
}
