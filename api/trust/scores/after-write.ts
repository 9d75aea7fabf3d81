import { z } from "@hono/zod-openapi";
import { type Chain, findChainRecord } from "../../chain/index.ts";
import { type Db, harmlessly, pipelined } from "../../core/index.ts";
import { noteFirstEvidence } from "../evidence/past.ts";
import { type AgentTally, countedChain } from "../evidence/tables.ts";
import { countedPartOf, isCopied } from "../on-chain/counted.ts";
import { assess } from "./assessment.ts";
import { ScoreBand, ScoreValue } from "./schemas.ts";

export const ShortScore = z
  .object({ value: ScoreValue, level: ScoreBand, explanation: z.string() })
  .openapi("ShortScore");

const Counts = z
  .object({
    sourceWeight: z.number().describe("What its source counts for with this agent, from 0 to 1"),
    ownSide: z.boolean().describe("If so, it can lower the agent's figures and never raise them"),
    text: z.string(),
  })
  .openapi("Counts", { description: "How a piece of evidence counts" });

export function showCounts(isOwnSide: boolean, sourceWeight: number): z.infer<typeof Counts> {
  const text = isOwnSide
    ? "This is the word of the agent's own side, which can lower its figures and never raise them."
    : sourceWeight > 0
      ? `This counts with the weight ${Number(sourceWeight.toPrecision(3))}.`
      : "This is stored, and moves nothing while its source has no weight with this agent.";
  return { sourceWeight, ownSide: isOwnSide, text };
}

/** The scores for the answers to the writes of one transaction. */
export type ScoresAfterWrite = (tx: Db, tallies: AgentTally[], now: Date) => Promise<Effect["score"][]>;

/** A write stands even if the index is away, so the tally's copy of the record then has to do. */
export function scoresAfterWrites(pool: Db, node: Chain | undefined): ScoresAfterWrite {
  return async (tx, tallies, now) => {
    const firsts = tallies.filter(({ counted }) => counted?.count === 1);
    const [records] = await pipelined([
      // Beside the transaction, which a missing index would spoil.
      Promise.all(tallies.map(({ id }) => findChainRecord(pool, id).catch(() => "away" as const))),
      noteFirstEvidence(tx, firsts, node),
    ]);
    const scores = [];
    for (const [index, tally] of tallies.entries()) {
      const record = records[index];
      let chain = record ? countedChain(tally) : null;
      if (record && record !== "away" && !isCopied(tally, record)) {
        const reading = harmlessly(tx, (reader) => countedPartOf(reader, tally.id, tally, record, now));
        ({ chain } = await reading.catch(() => ({ chain })));
      }
      const { score, level, explanation } = assess(tally, chain, now);
      scores.push({ value: score, level, explanation });
    }
    return scores;
  };
}

/** What every answer to a new piece of evidence has. */
export const Effect = z.object({ counts: Counts, score: ShortScore });
export type Effect = z.infer<typeof Effect>;
