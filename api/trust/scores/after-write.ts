import { z } from "@hono/zod-openapi";
import { isDid } from "../../../sdk/src/agent-id.ts";
import { findChainRecord } from "../../chain/index.ts";
import { type Db, harmlessly } from "../../core/index.ts";
import type { AgentTally, ChainSummary } from "../evidence/tables.ts";
import { countedChain } from "../evidence/tally-edit.ts";
import { countedPartOf } from "../on-chain/counted.ts";
import { assess } from "./assessment.ts";
import { Level, ScoreValue } from "./schemas.ts";

export const ShortScore = z.object({ value: ScoreValue, level: Level, explanation: z.string() }).openapi("ShortScore");

/** The score for the answer to a write. The write stands even if the index is away, so the copy then has to do. */
export async function scoreAfterWrite(db: Db, tally: AgentTally, now: Date): Promise<z.infer<typeof ShortScore>> {
  const current = async (reader: Db): Promise<ChainSummary | null> =>
    (await countedPartOf(reader, tally.id, tally, await findChainRecord(reader, tally.id), now)).chain;
  const chain = isDid(tally.id) ? await harmlessly(db, current).catch(() => countedChain(tally)) : null;
  const { score, level, explanation } = assess(tally, chain, now);
  return { value: score, level, explanation };
}
