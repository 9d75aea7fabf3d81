import { z } from "@hono/zod-openapi";
import { AGENT_STATES, AUTONOMY_LEVELS } from "../../../sdk/src/enums.ts";
import type { ChainRecord } from "../../chain/index.ts";
import { orNull, Time } from "../../core/index.ts";
import { KINDS } from "../evidence/tables.ts";
import { ReliabilityAnswer, VerdictAnswer } from "../verdict/schemas.ts";
import { CONFIDENCES, SCORE_BANDS } from "./assessment.ts";

export const ScoreValue = z.int().min(0).max(100);
export const ScoreBand = z.enum(SCORE_BANDS);
export const Confidence = z.enum(CONFIDENCES).describe("How much independent evidence of weight is behind the score");

const HistoryItem = z.object({
  id: z.string(),
  kind: z.enum(KINDS),
  eventType: z.string(),
  details: z.string().nullable(),
  createdAt: Time,
});

export const OnChain = z
  .object({ trustScore: ScoreValue, autonomyLevel: z.enum(AUTONOMY_LEVELS), state: z.enum(AGENT_STATES) })
  .openapi("OnChain");

export const Score = z
  .object({
    agentId: z.string(),
    verdict: VerdictAnswer,
    reliability: ReliabilityAnswer,
    score: ScoreValue,
    level: ScoreBand,
    explanation: z.string().describe("Of the evidence that counts"),
    confidence: Confidence,
    breakdown: z
      .object({ positive30d: z.int(), neutral30d: z.int(), negative30d: z.int(), lifetimeEvents: z.int() })
      .describe("Of all that is stored, whether it counts or not"),
    history: z.array(HistoryItem).describe("The newest ten"),
    onChain: orNull(OnChain),
  })
  .openapi("Score");

export function showOnChain(record: ChainRecord | undefined): z.infer<typeof OnChain> | null {
  return record ? { trustScore: record.trustScore, autonomyLevel: record.autonomyLevel, state: record.state } : null;
}
