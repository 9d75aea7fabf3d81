import { z } from "@hono/zod-openapi";
import { and, eq } from "drizzle-orm";
import { alias } from "drizzle-orm/pg-core";
import { type Db, keyOf } from "../../core/index.ts";
import { decayed } from "../evidence/decay.ts";
import { type Source, source, sourceTally } from "../evidence/tables.ts";
import { HAS_WEIGHT, votesOn, weightOf, weightToward } from "../evidence/votes.ts";
import { readTally } from "../scores/read-tally.ts";
import { Confidence, ScoreValue } from "../scores/schemas.ts";
import { judge } from "../verdict/judge.ts";
import { SOURCE_NAME, sourceNames } from "./names.ts";

const SOURCES_SHOWN = 100;

export const Explanation = z
  .object({
    agentId: z.string(),
    score: ScoreValue,
    confidence: Confidence,
    sources: z
      .array(
        z.object({
          source: z.string(),
          name: z.string().describe(SOURCE_NAME),
          weight: z.number().describe("What it counts for with this agent"),
          reason: z.string(),
          reasonWithNames: z.string().describe("The same, with a name in place of any id"),
          evidence: z.int().describe("How many pieces it gave"),
          points: z.number().describe("What they add to the score now"),
        }),
      )
      .describe(`Those that count, by how far they move the score. At most ${SOURCES_SHOWN}.`),
    countedSources: z.int(),
    chainPoints: z.number().describe("What attestations and penalties add"),
    discounted: z.object({
      evidence: z.int().describe("All pieces that move nothing: the next three together"),
      fromSourcesWithoutWeight: z.int(),
      praiseOwedToTheAgent: z.int(),
      fromOwnSide: z.int().describe("Which counts only where it lowers the score"),
      repeats: z.int().describe("Further pieces of sources that have one vote"),
    }),
  })
  .openapi("Explanation");

export type Explanation = z.infer<typeof Explanation>;

export const voucher = alias(source, "voucher");
const tidy = (value: number): number => Math.round(value * 1e4) / 1e4;

/** Unlike a score read, this goes through the agent's sources that have weight. */
export async function explainScore(db: Db, agentId: string, now: Date): Promise<Explanation> {
  const agentKey = keyOf(agentId);
  const { score, confidence, chainSum } = await judge(db, agentId, now);
  const spoken = await db
    .select({ said: sourceTally, source, voucherId: voucher.id })
    .from(sourceTally)
    .innerJoin(source, and(eq(source.key, sourceTally.sourceKey), HAS_WEIGHT))
    .leftJoin(voucher, eq(voucher.key, source.voucherKey))
    .where(eq(sourceTally.agentKey, agentKey));
  const tally = await readTally(db, agentId);

  const agent = { key: agentKey, ownerKey: null, sideKeys: null, ...tally };
  const votes = votesOn(agent, spoken);
  const all = spoken.map((said, index) => ({
    ...said,
    weight: votes[index]?.isInScore ? votes[index].weight : 0,
    points: decayed(votes[index]?.contribution ?? 0, now),
  }));
  const counted = all
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => Math.abs(b.points) - Math.abs(a.points) || (a.source.key < b.source.key ? -1 : 1));
  const piecesOf = (some: typeof all): number => some.reduce((sum, { said }) => sum + said.count, 0);
  const single = counted.filter((said) => said.source.anchorWeight === null);
  const fromSourcesWithoutWeight = (tally?.count ?? 0) - piecesOf(all);
  const fromOwnSide = piecesOf(all.filter(({ said, weight }) => said.isOwnSide && weight === 0));
  const praiseOwedToTheAgent = piecesOf(all) - piecesOf(counted) - fromOwnSide;
  const shown = counted.slice(0, SOURCES_SHOWN);
  const nameOf = await sourceNames(
    db,
    shown.flatMap((said) => [said.source.id, said.voucherId ?? []].flat()),
  );

  return {
    agentId,
    score,
    confidence,
    sources: shown.map(({ source: from, said, voucherId, weight, points }) => {
      const toward = weightToward(from, agent, said.sum > 0);
      const side = said.isOwnSide ? " It is of the agent's own side, and counts because that lowers the score." : "";
      return {
        source: from.id,
        name: nameOf(from.id),
        weight: tidy(weight),
        reason: reasonFor(from, voucherId, toward, weight) + side,
        reasonWithNames: reasonFor(from, voucherId && nameOf(voucherId), toward, weight) + side,
        evidence: said.count,
        points: tidy(points),
      };
    }),
    countedSources: counted.length,
    chainPoints: tidy(decayed(chainSum, now)),
    discounted: {
      evidence: fromSourcesWithoutWeight + praiseOwedToTheAgent + fromOwnSide,
      fromSourcesWithoutWeight,
      praiseOwedToTheAgent,
      fromOwnSide,
      repeats: piecesOf(single) - single.length,
    },
  };
}

export function reasonFor(from: Source, voucherId: string | null, toward = weightOf(from), shared = toward): string {
  if (from.beforeBar) return "It is barred as an agent, and has no weight until that is lifted.";
  if (from.anchorWeight === 0) return "The admin has silenced it.";
  if (from.anchorWeight !== null) return `An anchor, with the weight ${from.anchorWeight}.`;
  if (from.earnedWeight === 0) return "No vouch from an anchor reaches it.";
  const notes = [`It has earned ${from.earnedWeight}, most of it from ${voucherId}.`];
  if (toward < from.earnedWeight) notes.push("What it has from this agent or its side is left out.");
  if (shared < toward - 1e-9) notes.push("It shares one vote with others under the same voucher.");
  return notes.join(" ");
}
