import { z } from "@hono/zod-openapi";
import { Time } from "../../core/index.ts";
import { MAX_QUALITY_POINTS, qualityPointsOf, qualityOf } from "./quality.ts";
import { quarantineRiskOf, STATUSES, warningsOf } from "./rules.ts";
import type { Standing } from "./tables.ts";

const Mean = z.number().nullable();

export const Health = z
  .object({
    agentId: z.string(),
    status: z.enum(STATUSES),
    reason: z.string().nullable(),
    since: Time.nullable(),
    healthScore: z.int().describe("0 to 100: the four factors of search that come from feedback. 57 with none."),
    metrics: z.object({
      successRate: Mean.describe(
        "0 to 1. Like the other means it is weighted, and null while no feedback with weight bears on it.",
      ),
      avgRating: Mean,
      avgLatencyMs: Mean,
      totalFeedbacks: z.int().describe("All, with weight or without"),
      countedFeedbacks: z.number().describe("As the minimums for a quarantine count them"),
      fraudDetected: z.int().describe("Acts of fraud by the agent's own side"),
      fraudPercentage: z.number(),
      selfRatingPercentage: z.number(),
    }),
    warnings: z.array(z.string()),
    quarantineRisk: z.enum(["low", "medium", "high"]),
  })
  .openapi("AgentHealth");

export function showHealth(standing: Standing): z.infer<typeof Health> {
  const { agentId, status, reason, since, totalFeedbacks, metrics } = standing;
  const { weight, latencyWeight, counted, countedWithLatency, adverseSources, ...shown } = metrics;
  return {
    agentId,
    status,
    reason,
    since: since?.toISOString() ?? null,
    healthScore: Math.round((100 * qualityPointsOf(qualityOf(metrics))) / MAX_QUALITY_POINTS),
    metrics: { ...shown, totalFeedbacks, countedFeedbacks: counted },
    warnings: warningsOf(metrics),
    quarantineRisk: status === "active" ? quarantineRiskOf(metrics) : "high",
  };
}
