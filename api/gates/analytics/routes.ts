import { z } from "@hono/zod-openapi";
import { and, desc, eq, gt, sql, sum } from "drizzle-orm";
import { VERIFICATION_LEVELS } from "../../../sdk/src/enums.ts";
import { describeAgent } from "../../agents/index.ts";
import {
  AgentId,
  anyCase,
  DAY_MS,
  type Db,
  endpoint,
  type EndpointGroup,
  ok,
  only,
  queryInt,
} from "../../core/index.ts";
import { findTokenAgent } from "../../intake/index.ts";
import { traffic } from "./tables.ts";
import { dayOf, IS_NAMED, KEPT_DAYS, storeVisits } from "./traffic.ts";

const TOP_AGENTS = 10;

const Endpoint = z.string().min(1).max(256);

const Analytics = z
  .object({
    totalRequests: z.int().describe("From agents whose signature was good"),
    refusedRequests: z.int().describe("Those of them that missed a requirement"),
    uniqueAgents: z.int(),
    topAgents: z.array(
      z.object({
        agentId: z.string(),
        name: z.string().nullable().describe("Null unless it has a public one"),
        requests: z.int(),
      }),
    ),
    levelDistribution: z
      .record(z.enum(VERIFICATION_LEVELS), z.int())
      .describe("Requests by the agent's verification level"),
  })
  .openapi("Analytics");

async function nameOf(db: Db, agentId: string, now: Date): Promise<string | null> {
  const { profile } = await describeAgent(db, agentId, now);
  return (profile ?? (await findTokenAgent(db, agentId))?.file)?.name ?? null;
}

export const analyticsRoutes: EndpointGroup = {
  tag: "Analytics",
  description: "The traffic that an account's `requireAgent` middleware has seen.",
  endpoints: [
    endpoint({
      operationId: "reportTraffic",
      method: "post",
      path: "/analytics",
      summary: "Report a batch of visits. The middleware does this.",
      description:
        "A day holds as many combinations of endpoint, agent and level as the plan has events a month. Further ones count only in the totals.",
      access: "key",
      body: z.object({
        visits: z
          .array(
            z.object({
              endpoint: Endpoint,
              agentId: AgentId,
              verificationLevel: anyCase(VERIFICATION_LEVELS),
              allowed: z.boolean(),
              count: z.int().min(1).max(10_000_000).default(1),
            }),
          )
          .min(1)
          .max(100),
      }),
      replies: { 200: z.object({ recorded: z.int() }) },
      async handle({ db, caller, body: { visits }, now }) {
        await storeVisits(db, caller, visits, now);
        return ok({ recorded: visits.reduce((total, { count }) => total + count, 0) });
      },
    }),
    endpoint({
      operationId: "getAnalytics",
      method: "get",
      path: "/analytics",
      summary: "Which agents have called this account's endpoints",
      access: "key",
      query: z.object({
        endpoint: Endpoint.optional().describe("All, if left out"),
        days: queryInt(1, KEPT_DAYS).default(30).describe("UTC days, today included"),
      }),
      replies: { 200: Analytics },
      async handle({ db, caller, query, now }) {
        const matches = and(
          eq(traffic.accountId, caller.accountId),
          gt(traffic.day, dayOf(now.getTime() - query.days * DAY_MS)),
          query.endpoint === undefined ? undefined : eq(traffic.endpoint, query.endpoint),
        );
        const requests = sum(traffic.requests).mapWith(Number);
        const totals = only(
          await db
            .select({
              requests,
              refused: sum(traffic.refused).mapWith(Number),
              agents: sql`count(distinct ${traffic.agentKey}) filter (where ${IS_NAMED})`.mapWith(Number),
            })
            .from(traffic)
            .where(matches),
        );
        const topAgents = await db
          .select({ agentId: traffic.agentId, requests })
          .from(traffic)
          .where(and(matches, IS_NAMED))
          .groupBy(traffic.agentId)
          .orderBy(desc(requests), traffic.agentId)
          .limit(TOP_AGENTS);
        const byLevel = await db
          .select({ level: traffic.level, requests })
          .from(traffic)
          .where(matches)
          .groupBy(traffic.level);

        const levelDistribution = { unverified: 0, bronze: 0, silver: 0, gold: 0, trusted: 0 };
        for (const row of byLevel) levelDistribution[row.level] = row.requests;
        return ok({
          totalRequests: totals.requests ?? 0,
          refusedRequests: totals.refused ?? 0,
          uniqueAgents: totals.agents,
          topAgents: await Promise.all(
            topAgents.map(async (top) => ({ ...top, name: await nameOf(db, top.agentId, now) })),
          ),
          levelDistribution,
        });
      },
    }),
  ],
};
