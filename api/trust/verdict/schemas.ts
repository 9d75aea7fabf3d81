import { z } from "@hono/zod-openapi";
import { VERDICT_LEVELS } from "../../../sdk/src/enums.ts";
import { anyCase } from "../../core/index.ts";
import { REASON_CODES } from "./verdict.ts";

const Share = z.number().min(0).max(1);

export const VerdictAnswer = z
  .object({
    level: z.enum(VERDICT_LEVELS),
    reasons: z
      .array(
        z.object({
          code: z.enum(REASON_CODES),
          text: z.string(),
          under: z
            .string()
            .optional()
            .describe("The other spelling of the id that a bar or quarantine was decided about"),
        }),
      )
      .describe("All that apply, the gravest first"),
  })
  .openapi("Verdict", { description: "Whether to deal with the agent. It is the same on every route." });

export const ReliabilityAnswer = z
  .object({
    value: Share,
    low: Share,
    high: Share,
    good: z.number().describe("Weighted, and faded by age"),
    bad: z.number(),
  })
  .openapi("Reliability", { description: "The chance that the next dealing goes well, with a 90% interval" });

export const MinVerdict = anyCase(VERDICT_LEVELS).describe(`The least that will do, of ${VERDICT_LEVELS.join(" < ")}`);
