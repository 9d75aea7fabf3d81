import { canonicalAgentId } from "../agent-id.ts";
import {
  AUTONOMY_LEVELS,
  type AutonomyLevel,
  enumValue,
  VERDICT_LEVELS,
  type VerdictLevel,
  VERIFICATION_LEVELS,
  type VerificationLevel,
} from "../enums.ts";
import { AgentRefusal } from "./signature.ts";

/** The caller, as the registry knows it. */
export interface VerifiedAgent {
  agentId: string;
  /** Null if its owner keeps it private. */
  name: string | null;
  /** Missing only if the registry is of a release that has none. */
  verdict?: { level: VerdictLevel; reasons: { code: string; text: string }[] };
  /** The decayed score, 0 to 100. */
  score: number;
  confidence: "none" | "low" | "medium" | "high";
  verificationLevel: VerificationLevel;
  /** Null if it is not on chain. */
  autonomyLevel: AutonomyLevel | null;
  /** Why nobody should deal with it. Null for any agent that reaches a handler. */
  barred: string | null;
}

export interface AgentRequirements {
  /** The least verdict that gets in. A new agent has `unknown`. Without this, only `barred` is refused. */
  minVerdict?: VerdictLevel;
  /** Of the decayed score. A new agent has 50. */
  minScore?: number;
  minLevel?: VerificationLevel;
  /** Any value needs a record on chain. */
  minAutonomy?: AutonomyLevel;
  /** If given, no other agent gets in. These must still meet the rest. */
  allowedAgents?: readonly string[];
  /** These get in whatever their score, verdict and levels, unless they are barred or blocked. */
  trustedAgents?: readonly string[];
  blockedAgents?: readonly string[];
}

/** Gives the check of an agent against the requirements. A mistake in them throws here, not at the first request. */
export function compileRequirements(needs: AgentRequirements): (agent: VerifiedAgent) => AgentRefusal | undefined {
  const { minScore = 0, minLevel = "unverified", minAutonomy, minVerdict } = needs;
  if (!(minScore >= 0 && minScore <= 100)) throw new RangeError(`minScore must be from 0 to 100, not ${minScore}`);
  const level = enumValue(VERIFICATION_LEVELS, minLevel);
  const autonomy = minAutonomy === undefined ? -1 : enumValue(AUTONOMY_LEVELS, minAutonomy);
  const grade = minVerdict === undefined ? -1 : enumValue(VERDICT_LEVELS, minVerdict);
  const allowed = needs.allowedAgents && new Set(needs.allowedAgents.map(canonicalAgentId));
  const trusted = new Set(needs.trustedAgents?.map(canonicalAgentId));
  const blocked = new Set(needs.blockedAgents?.map(canonicalAgentId));
  const refusal = (code: string, detail: string): AgentRefusal => new AgentRefusal(403, code, detail);

  return (agent) => {
    if (agent.barred) return refusal("agent_barred", `The agent ${agent.barred}`);
    if (blocked.has(agent.agentId)) return refusal("agent_blocked", "This service has blocked the agent");
    if (trusted.has(agent.agentId)) return undefined;
    if (allowed && !allowed.has(agent.agentId))
      return refusal("agent_not_allowed", "The agent is not on this service's list");
    if ((agent.verdict ? VERDICT_LEVELS.indexOf(agent.verdict.level) : -1) < grade) {
      const has = agent.verdict
        ? `the agent's is ${agent.verdict.level}. ${agent.verdict.reasons[0]?.text}`
        : "the registry gives none";
      return refusal("verdict_too_low", `This needs the verdict ${minVerdict}, and ${has}`);
    }
    if (!(agent.score >= minScore))
      return refusal("score_too_low", `This needs a score of ${minScore}, and the agent has ${agent.score}`);
    if (VERIFICATION_LEVELS.indexOf(agent.verificationLevel) < level) {
      return refusal(
        "level_too_low",
        `This needs the verification level ${minLevel}, and the agent is ${agent.verificationLevel}`,
      );
    }
    if ((agent.autonomyLevel ? AUTONOMY_LEVELS.indexOf(agent.autonomyLevel) : -1) < autonomy) {
      return refusal(
        "autonomy_too_low",
        `This needs the autonomy level ${minAutonomy}, and the agent is ${agent.autonomyLevel ?? "not on chain"}`,
      );
    }
    return undefined;
  };
}
