import { z } from "@hono/zod-openapi";
import { and, count, eq, gt, sql, sum } from "drizzle-orm";
import { type Announce, DAY_MS, type Db } from "../../core/index.ts";
import { receipt, receiptChain } from "./tables.ts";
import { sweepTiers } from "./tiers.ts";

const BANDS = 10;

export const Stats = z
  .object({
    totalAgents: z.int().describe("Those with a receipt"),
    totalActions: z.int(),
    agentsByTier: z.object({ 0: z.int(), 1: z.int(), 2: z.int(), 3: z.int() }),
    recentActions: z.int().describe("Receipts of the last 24 hours"),
    trustScoreDistribution: z
      .array(z.object({ from: z.number(), to: z.number(), count: z.int() }))
      .describe("Agents by composite, in tenths"),
  })
  .openapi("Stats");

export async function statsOf(
  db: Db,
  accountId: string,
  announce: Announce,
  now: Date,
): Promise<z.infer<typeof Stats>> {
  await sweepTiers(db, announce, now, accountId);
  const band = sql<number>`least(floor(${receiptChain.composite}::numeric * ${sql.raw(String(BANDS))}), ${sql.raw(String(BANDS - 1))})::int`;
  const groups = await db
    .select({ tier: receiptChain.tier, band, agents: count(), actions: sum(receiptChain.receipts).mapWith(Number) })
    .from(receiptChain)
    .where(eq(receiptChain.accountId, accountId))
    .groupBy(receiptChain.tier, band);
  const agentsIn = (isIn: (group: (typeof groups)[number]) => boolean): number =>
    groups.filter(isIn).reduce((total, { agents }) => total + agents, 0);
  const inTier = (wanted: number): number => agentsIn(({ tier }) => tier === wanted);

  return {
    totalAgents: agentsIn(() => true),
    totalActions: groups.reduce((total, { actions }) => total + actions, 0),
    agentsByTier: { 0: inTier(0), 1: inTier(1), 2: inTier(2), 3: inTier(3) },
    recentActions: await db.$count(
      receipt,
      and(eq(receipt.accountId, accountId), gt(receipt.timestamp, new Date(now.getTime() - DAY_MS))),
    ),
    trustScoreDistribution: Array.from({ length: BANDS }, (_, index) => ({
      from: index / BANDS,
      to: (index + 1) / BANDS,
      count: agentsIn((group) => group.band === index),
    })),
  };
}
