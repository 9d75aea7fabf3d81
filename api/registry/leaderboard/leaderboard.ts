import { z } from "@hono/zod-openapi";
import { and, desc, eq, isNull, not, or, sql } from "drizzle-orm";
import { agent, type AgentRow, indexNotReady, readHead } from "../../chain/index.ts";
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
import { agentTally, judge, type Judgement, rankedFigures, rankedScores, Score } from "../../trust/index.ts";
import { HEAD_TIME, matching, RankCursor, RowsPassed } from "../records/lists.ts";
import { showSummary } from "../records/present.ts";
import { Capability, ChainAgentSummary } from "../records/schemas.ts";

const LeaderboardEntry = z
  .object({
    position: z.int(),
    agentId: z.string(),
    ...Score.pick({ verdict: true, reliability: true, score: true, level: true, confidence: true }).partial().shape,
    ...ChainAgentSummary.partial().shape,
  })
  .openapi("LeaderboardEntry", {
    description:
      "With by=score it has the verdict, reliability and the decayed score. An agent that is on chain has its record's summary.",
  });

export type LeaderboardEntry = z.infer<typeof LeaderboardEntry>;

type BoardQuery = PageQuery & { capability?: string };

const ScoreCursor = z.tuple([z.number(), z.guid(), RowsPassed]);

/**
 * One more than a page of the agents that are not barred. A query can leave out most, but only the verdict knows of
 * every bar, such as one under another spelling.
 */
async function unbarred<Row extends { agentId: string }>(
  db: Db,
  limit: number,
  read: (after: Row | undefined, count: number) => Promise<Row[]>,
  now: Date,
): Promise<(Row & { judged: Judgement })[]> {
  const kept: (Row & { judged: Judgement })[] = [];
  let after: Row | undefined;
  do {
    const rows = await read(after, limit + 1);
    const judged = await Promise.all(rows.map(async (row) => ({ ...row, judged: await judge(db, row.agentId, now) })));
    kept.push(...judged.filter((row) => row.judged.barred === null));
    after = rows[limit];
  } while (after && kept.length <= limit);
  return kept;
}

/** Agents by their running sum. It orders them as their scores do, and still tells apart those that the clamp hides. */
export async function listByScore(db: Db, query: BoardQuery, now: Date): Promise<Page<LeaderboardEntry>> {
  const [total, key, passed = 0] = readCursor(query.cursor, ScoreCursor) ?? [];
  const hasCapability = await matching(db, { capability: query.capability });
  // With coalesce, the planner would take such records for rare, and sort all that have the capability.
  const { chainCounts, chainAttribution } = agentTally;
  const isAgentsRecord = sql`${chainCounts} and (${chainAttribution} is null or ${chainAttribution} in ('own', 'first'))`;
  type Row = { agentId: string; tally: typeof agentTally.$inferSelect; agent: AgentRow | null; time: number };
  function read(after: Row | undefined, count: number): Promise<Row[]> {
    const from = after?.tally ?? { total, key };
    return db
      .select({ agentId: agentTally.id, tally: agentTally, agent, time: HEAD_TIME })
      .from(agentTally)
      .leftJoin(agent, and(eq(agent.id, agentTally.chainHash), isAgentsRecord))
      .where(
        and(
          sql`${agentTally.isRanked}`,
          or(isNull(agent.state), eq(agent.state, "active")),
          hasCapability,
          from.total === undefined
            ? undefined
            : sql`(${agentTally.total}, ${agentTally.key}) < (${from.total}, ${from.key})`,
        ),
      )
      .orderBy(desc(agentTally.total), desc(agentTally.key))
      .limit(count);
  }

  const rows = await unbarred(db, query.limit, read, now);
  const page = toPage(rows, query.limit, ({ tally }) => [tally.total, tally.key, passed + query.limit]);
  const items = page.items.map(({ agentId, tally, agent, time, judged: { verdict, reliability } }, index) => ({
    position: passed + index + 1,
    agentId,
    verdict,
    reliability,
    ...rankedFigures(tally, now),
    ...(agent && showSummary(agent, time)),
  }));
  return { ...page, items };
}

/** Active records by falling trust score, the older first among equals. */
export async function listByTrustScore(
  db: Db,
  query: BoardQuery,
  now: Date,
): Promise<Page<LeaderboardEntry & ChainAgentSummary>> {
  const [trustScore, seniority, passed = 0] = readCursor(query.cursor, RankCursor) ?? [];
  const isListed = and(
    await matching(db, { capability: query.capability, state: "active" }),
    not(agent.revokedByController),
    not(agent.revokedByReporter),
  );
  type Row = { agentId: string; agent: AgentRow; time: number };
  function read(after: Row | undefined, count: number): Promise<Row[]> {
    const from = after?.agent ?? { trustScore, seniority };
    const isBelow = sql`(${agent.trustScore}, ${agent.seniority}) < (${from.trustScore}, ${from.seniority})`;
    return db
      .select({ agentId: agent.did, agent, time: HEAD_TIME })
      .from(agent)
      .where(and(isListed, from.trustScore === undefined ? undefined : isBelow))
      .orderBy(desc(agent.trustScore), desc(agent.seniority))
      .limit(count);
  }

  const rows = await unbarred(db, query.limit, read, now);
  if (rows.length === 0 && !(await readHead(db))) throw indexNotReady();
  const page = toPage(rows, query.limit, (row) => [row.agent.trustScore, row.agent.seniority, passed + query.limit]);
  const items = page.items.map((row, index) => ({
    position: passed + index + 1,
    agentId: row.agentId,
    ...showSummary(row.agent, row.time),
  }));
  return { ...page, items };
}

export const leaderboardRoute: Endpoint = endpoint({
  operationId: "getLeaderboard",
  method: "get",
  path: "/trust-registry/leaderboard",
  summary: "Agents, best first",
  description:
    "By trustScore: the agents that are active on chain. By score: those too, and agents off chain with evidence that counts. Barred agents are left out of both.",
  access: "public",
  readsChain: true,
  query: z.object({
    by: anyCase(["trustScore", "score"]).default("trustScore"),
    capability: Capability.optional(),
    ...PAGE_QUERY,
  }),
  replies: { 200: z.object({ agents: z.array(LeaderboardEntry), nextCursor: NextCursor }) },
  async handle({ db, query, now }) {
    const { items, nextCursor } = await (query.by === "score" ? listByScore : listByTrustScore)(db, query, now);
    return ok({ agents: items, nextCursor });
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
