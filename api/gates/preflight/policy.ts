import { meetsVerdict, type VerdictLevel } from "../../../sdk/src/enums.ts";
import { type Judgement, POOR_SCORE } from "../../trust/index.ts";

export const THRESHOLDS = { blockBelow: POOR_SCORE, reviewBelow: 55 } as const;
export const DECISIONS = ["allow", "review", "block"] as const;

const AMOUNT_RISKS = [
  { fromUsd: 10_000, risk: 15 },
  { fromUsd: 1000, risk: 5 },
];
const FLAG_RISKS = { newPayee: 5, firstTimeCounterparty: 5, highPrivilegeAction: 15, exposesApiKeys: 20 } as const;
const MAX_RISK = 60;

export type Payment = { amountUsd: number } & Record<keyof typeof FLAG_RISKS, boolean>;

export interface Ruling {
  decision: (typeof DECISIONS)[number];
  reason: string;
  adjustedScore: number;
  riskPenalty: number;
}

export function riskOf(payment: Payment): number {
  const flags = Object.entries(FLAG_RISKS).map(([flag, risk]) => (payment[flag as keyof typeof FLAG_RISKS] ? risk : 0));
  const amount = AMOUNT_RISKS.find(({ fromUsd }) => payment.amountUsd >= fromUsd)?.risk ?? 0;
  return Math.min(
    MAX_RISK,
    flags.reduce((sum: number, risk) => sum + risk, amount),
  );
}

/** @param doubt Why something against the agent may not be known yet. */
export function decide(
  agent: Pick<Judgement, "score" | "verdict" | "barred" | "incidentAt">,
  payment: Payment,
  minVerdict?: VerdictLevel,
  doubt?: string,
): Ruling {
  const riskPenalty = riskOf(payment);
  const adjustedScore = Math.max(0, agent.score - riskPenalty);
  const missing = agent.verdict.reasons.find(({ code }) => code === "no_such_token");
  const ruling = (decision: Ruling["decision"], reason: string): Ruling => ({
    decision,
    reason: missing && !reason.includes(missing.text) ? `${missing.text} ${reason}` : reason,
    adjustedScore,
    riskPenalty,
  });
  const sum = `A score of ${agent.score} less a risk of ${riskPenalty} leaves ${adjustedScore}`;

  if (agent.barred) return ruling("block", `The agent ${agent.barred}.`);
  if (adjustedScore < THRESHOLDS.blockBelow) return ruling("block", `${sum}, which is below ${THRESHOLDS.blockBelow}.`);
  const { level, reasons } = agent.verdict;
  const judged = `the verdict is ${level}: ${reasons[0]?.text}`;
  if (level === "poor") return ruling("block", `${sum}, but ${judged}`);
  if (minVerdict && !meetsVerdict(level, minVerdict))
    return ruling("block", `${sum}. At least ${minVerdict} was asked for, and ${judged}`);
  if (missing) return ruling("review", `${sum}.`);
  if (doubt) return ruling("review", `${sum}, but ${doubt}.`);
  // A long good record can hide a grave event behind the clamp at 100.
  if (agent.incidentAt) {
    return ruling(
      "review",
      `${sum}, and there was an incident within the last 7 days, at ${agent.incidentAt.toISOString()}.`,
    );
  }
  if (adjustedScore < THRESHOLDS.reviewBelow)
    return ruling("review", `${sum}, which is below ${THRESHOLDS.reviewBelow}.`);
  if (level === "caution") return ruling("review", `${sum}, but ${judged}`);
  return ruling("allow", `${sum}, which is ${THRESHOLDS.reviewBelow} or more.`);
}
