import { INCIDENT_MS } from "../../trust/evidence/points.ts";

export const THRESHOLDS = { blockBelow: 35, reviewBelow: 55 } as const;
export const DECISIONS = ["allow", "review", "block"] as const;

const AMOUNT_RISKS = [
  { fromUsd: 10_000, risk: 15 },
  { fromUsd: 1000, risk: 5 },
];
const FLAG_RISKS = { newPayee: 5, firstTimeCounterparty: 5, highPrivilegeAction: 15, exposesApiKeys: 20 } as const;
const MAX_RISK = 60;

export type Payment = { amountUsd: number } & Record<keyof typeof FLAG_RISKS, boolean>;

export interface Verdict {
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

export function decide(
  agent: { score: number; barred: string | null; incidentAt: Date | null },
  payment: Payment,
  now: Date,
): Verdict {
  const riskPenalty = riskOf(payment);
  const adjustedScore = Math.max(0, agent.score - riskPenalty);
  const verdict = (decision: Verdict["decision"], reason: string): Verdict => ({
    decision,
    reason,
    adjustedScore,
    riskPenalty,
  });
  const sum = `A score of ${agent.score} less a risk of ${riskPenalty} leaves ${adjustedScore}`;

  if (agent.barred) return verdict("block", `The agent ${agent.barred}.`);
  if (adjustedScore < THRESHOLDS.blockBelow)
    return verdict("block", `${sum}, which is below ${THRESHOLDS.blockBelow}.`);
  // A long good record can hide a grave event behind the clamp at 100.
  if (agent.incidentAt && now.getTime() - agent.incidentAt.getTime() <= INCIDENT_MS) {
    return verdict(
      "review",
      `${sum}, and there was an incident within the last 7 days, at ${agent.incidentAt.toISOString()}.`,
    );
  }
  if (adjustedScore < THRESHOLDS.reviewBelow)
    return verdict("review", `${sum}, which is below ${THRESHOLDS.reviewBelow}.`);
  return verdict("allow", `${sum}, which is ${THRESHOLDS.reviewBelow} or more.`);
}
