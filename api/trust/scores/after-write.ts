import { z } from "@hono/zod-openapi";
import { isDid } from "../../../sdk/src/agent-id.ts";
import { type Chain, findChainRecord } from "../../chain/index.ts";
import { type Db, harmlessly } from "../../core/index.ts";
import { noteFirstEvidence } from "../evidence/past.ts";
import type { AgentTally, ChainSummary } from "../evidence/tables.ts";
import { countedChain } from "../evidence/tally-edit.ts";
import { countedPartOf } from "../on-chain/counted.ts";
import { assess } from "./assessment.ts";
import { Level, ScoreValue } from "./schemas.ts";

export const ShortScore = z.object({ value: ScoreValue, level: Level, explanation: z.string() }).openapi("ShortScore");

/** The score for the answer to a write. The write stands even if the index is away, so the copy then has to do. */
export type ScoreAfterWrite = (db: Db, tally: AgentTally, now: Date) => Promise<z.infer<typeof ShortScore>>;

export function scoresAfterWrites(node: Chain | undefined): ScoreAfterWrite {
  return async (db, tally, now) => {
    async function current(reader: Db): Promise<ChainSummary | null> {
      if (node) await noteFirstEvidence(reader, tally, node);
      return (await countedPartOf(reader, tally.id, tally, await findChainRecord(reader, tally.id), now)).chain;
    }
    const chain = isDid(tally.id) ? await harmlessly(db, current).catch(() => countedChain(tally)) : null;
    const { score, level, explanation } = assess(tally, chain, now);
    return { value: score, level, explanation };
  };
}
