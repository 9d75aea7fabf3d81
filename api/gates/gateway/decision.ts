import { AUTONOMY_LEVELS, type AutonomyLevel, meetsVerdict } from "../../../sdk/src/enums.ts";
import type { Verdict } from "../../trust/index.ts";
import { type Composite, TIER_NAMES } from "./composite.ts";
import type { Policy } from "./tables.ts";

/** What nobody thought of needs the most trust. */
export const NO_POLICY = { requiredTier: 3, requiredScore: null, requiredAutonomy: null, minVerdict: null } as const;

const STARTER_HINT = " POST /v1/policies/starter adds a first set of policies.";

export interface Applicant extends Pick<Composite, "tier" | "compositeScore"> {
  verdict: Verdict;
  barred: string | null;
  /** Null if it is not on chain. */
  autonomyLevel: AutonomyLevel | null;
}

export function decide(agent: Applicant, policy: Policy | null): { allowed: boolean; reason: string } {
  const { requiredTier, requiredScore, requiredAutonomy, minVerdict } = policy ?? NO_POLICY;
  const refuse = (reason: string): { allowed: false; reason: string } => ({ allowed: false, reason });
  const tier = (number: number): string => `tier ${number} (${TIER_NAMES[number]})`;
  const subject = policy ? "This action" : "An action with no policy";

  if (agent.barred) return refuse(`The agent ${agent.barred}.`);
  const { level, reasons } = agent.verdict;
  if (minVerdict && !meetsVerdict(level, minVerdict))
    return refuse(`${subject} needs the verdict ${minVerdict}, and the agent's is ${level}. ${reasons[0]?.text}`);
  if (agent.tier < requiredTier)
    return refuse(
      `${subject} needs ${tier(requiredTier)}, and the agent is in ${tier(agent.tier)}.${policy ? "" : STARTER_HINT}`,
    );
  if (requiredScore !== null && agent.compositeScore < requiredScore)
    return refuse(`${subject} needs a composite of ${requiredScore}, and the agent has ${agent.compositeScore}.`);
  if (
    requiredAutonomy &&
    (!agent.autonomyLevel || AUTONOMY_LEVELS.indexOf(agent.autonomyLevel) < AUTONOMY_LEVELS.indexOf(requiredAutonomy))
  ) {
    return refuse(
      `${subject} needs the autonomy level ${requiredAutonomy}, and the agent is ${agent.autonomyLevel ?? "not on chain"}.`,
    );
  }
  return { allowed: true, reason: `${subject} needs ${tier(requiredTier)}, and the agent is in ${tier(agent.tier)}.` };
}
