import { z } from "@hono/zod-openapi";
import { isDid } from "../../../sdk/src/agent-id.ts";
import { type Chain, findChainRecord } from "../../chain/index.ts";
import { type Db, harmlessly } from "../../core/index.ts";
import { noteFirstEvidence } from "../evidence/past.ts";
import type { AgentTally, ChainSummary } from "../evidence/tables.ts";
import { countedChain } from "../evidence/tally-edit.ts";
import { countedPartOf, isCopied } from "../on-chain/counted.ts";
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
    return shortScore(tally, chain, now);
  };
}

/** The same for a write that shares its transaction, and must not keep that waiting. */
export interface Scoring {
  /** Call it for one write at a time. */
  scoreOf: ScoreAfterWrite;
  afterCommit(): Promise<void>;
}

/** Reads the agent's record on the pool, before the transaction begins. */
export type BeginScoring = (db: Db, agentId: string) => Promise<Scoring>;

export function scoringAhead(node: Chain | undefined): BeginScoring {
  return async (db, agentId) => {
    const record = await findChainRecord(db, agentId).catch(() => "away" as const);
    let written: AgentTally | undefined;
    async function chainOf(tx: Db, tally: AgentTally, now: Date): Promise<ChainSummary | null> {
      if (record === "away") return countedChain(tally);
      const current = async (reader: Db): Promise<ChainSummary | null> =>
        (await countedPartOf(reader, agentId, tally, record, now)).chain;
      if (!record || isCopied(tally, record)) return current(tx);
      return harmlessly(tx, current).catch(() => countedChain(tally));
    }
    return {
      scoreOf: async (tx, tally, now) => shortScore((written = tally), await chainOf(tx, tally, now), now),
      async afterCommit() {
        if (node && written && isDid(agentId)) await noteFirstEvidence(db, written, node).catch(() => undefined);
      },
    };
  };
}

function shortScore(tally: AgentTally, chain: ChainSummary | null, now: Date): z.infer<typeof ShortScore> {
  const { score, level, explanation } = assess(tally, chain, now);
  return { value: score, level, explanation };
}
