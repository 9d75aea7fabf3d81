import { getAddress } from "viem";
import { AUTONOMY_LEVELS } from "../../../sdk/src/enums.ts";
import { unmetRequirements } from "../../../sdk/src/rules/autonomy.ts";
import { breakdownAt, isDelegated, type Standing, trustBand } from "../../../sdk/src/rules/score.ts";
import type { AgentRow, attestation, Head, validator } from "../../chain/index.ts";
import { isoFromSeconds } from "../../core/index.ts";
import type { Attestation, ChainAgent, ChainAgentSummary, Validator } from "./schemas.ts";

const DAY = 86_400;
export const SCORE_HISTORY_DAYS = 90;

export type AttestationFacts = Pick<
  typeof attestation.$inferSelect,
  "validatorDid" | "type" | "score" | "issuedAt" | "expiresAt" | "evidenceHash"
> & { validatorName: string | null };

export interface RecordFacts {
  agent: AgentRow & Standing;
  head: Pick<Head, "blockNumber" | "time">;
  operatorProven: boolean;
  attestations: AttestationFacts[];
  scoreDays: { day: number; score: number }[];
}

export function showSummary(agent: AgentRow, time: number): ChainAgentSummary {
  const { totalActions, successfulActions } = agent;
  return {
    agentDid: agent.did,
    operatorDid: agent.operatorDid,
    trustScore: agent.trustScore,
    trustLevel: trustBand(agent.trustScore).level,
    autonomyLevel: agent.autonomyLevel,
    state: agent.state,
    delegationValid: isDelegated(agent),
    proven: agent.proof !== "claimed",
    capabilities: agent.capabilities,
    stats: {
      totalActions,
      successfulActions,
      successRate: totalActions === 0 ? 0 : successfulActions / totalActions,
      registeredAt: isoFromSeconds(agent.registeredAt),
      daysSinceRegistration: Math.floor((time - agent.registeredAt) / DAY),
    },
  };
}

export function showChainAgent({ agent, head, operatorProven, attestations, scoreDays }: RecordFacts): ChainAgent {
  const breakdown = breakdownAt(agent, head.time);
  // Rounded down, so that the terms never add up to a point that the agent does not have.
  for (const term of ["verification", "delegation", "longevity", "success"] as const) {
    breakdown[term] = Math.floor(breakdown[term] * 1e4 + 1e-9) / 1e4;
  }
  return {
    ...showSummary(agent, head.time),
    controller: getAddress(agent.controller),
    proposedController: agent.proposedController && getAddress(agent.proposedController),
    proof: agent.proof,
    operatorProven,
    lastUpdated: isoFromSeconds(agent.updatedAt),
    attestations: attestations.map(showAttestation),
    attestationCount: agent.voteCount + agent.seats.filter((seat) => seat.endsAt > head.time).length,
    scoreHistory: scoreHistory(scoreDays, agent.trustScore, head.time),
    breakdown,
    nextLevel: nextLevel(agent, head.time),
    indexedBlock: head.blockNumber,
  };
}

export function showAttestation(facts: AttestationFacts): Attestation {
  return {
    validator: facts.validatorDid,
    validatorName: facts.validatorName,
    type: facts.type,
    score: facts.score,
    issuedAt: isoFromSeconds(facts.issuedAt),
    expiresAt: facts.expiresAt === null ? null : isoFromSeconds(facts.expiresAt),
    evidenceHash: facts.evidenceHash,
  };
}

export function showValidator(row: typeof validator.$inferSelect): Validator {
  const account = getAddress(row.account);
  return {
    validatorDid: row.did,
    name: row.name,
    type: row.type,
    address: row.isHook ? null : account,
    contractAddress: row.isHook ? account : null,
    addedAt: isoFromSeconds(row.addedAt),
  };
}

/** The stored days, led by today if time has moved the score since the last write. */
function scoreHistory(stored: RecordFacts["scoreDays"], score: number, time: number): ChainAgent["scoreHistory"] {
  const today = Math.floor(time / DAY);
  const days =
    stored[0]?.score === score ? stored : [{ day: today, score }, ...stored.filter(({ day }) => day < today)];
  return days
    .slice(0, SCORE_HISTORY_DAYS)
    .map(({ day, score }) => ({ date: isoFromSeconds(day * DAY).slice(0, 10), score }));
}

function nextLevel(agent: RecordFacts["agent"], time: number): ChainAgent["nextLevel"] {
  const level = AUTONOMY_LEVELS[AUTONOMY_LEVELS.indexOf(agent.autonomyLevel) + 1];
  if (level === undefined || agent.state === "decommissioned") return null;
  const missing = unmetRequirements(agent, level, time);
  return { level, eligible: missing.length === 0, needsOperatorApproval: level !== "Junior", missing };
}
