// Each list is in the order of its Solidity enum, so a name's index is its value on chain.

export const AGENT_STATES = ["registered", "active", "suspended", "decommissioned"] as const;
export const AUTONOMY_LEVELS = ["Intern", "Junior", "Senior", "Principal"] as const;
export const VALIDATOR_TYPES = ["safety-auditor", "platform", "regulator", "rating-provider"] as const;
export const ATTESTATION_TYPES = [
  "safety-audit",
  "capability-verification",
  "compliance-certificate",
  "peer-review",
  "user-rating",
] as const;
export const PROOFS = ["claimed", "curator", "wallet"] as const;
export const PARTIES = ["controller", "reporter"] as const;
export const ADJUSTMENT_CAUSES = [
  "reporter",
  "failed-verification",
  "delegation-revoked",
  "suspension",
  "scope-violation",
  "complaint",
] as const;

export type AgentState = (typeof AGENT_STATES)[number];
export type AutonomyLevel = (typeof AUTONOMY_LEVELS)[number];
export type ValidatorType = (typeof VALIDATOR_TYPES)[number];
export type AttestationType = (typeof ATTESTATION_TYPES)[number];
export type Proof = (typeof PROOFS)[number];
export type Party = (typeof PARTIES)[number];
export type AdjustmentCause = (typeof ADJUSTMENT_CAUSES)[number];

/** The name of an enum value read from the chain. */
export function enumName<Name extends string>(names: readonly Name[], value: number): Name {
  const name = names[value];
  if (name === undefined) throw new RangeError(`${value} is not one of ${names.join(", ")}`);
  return name;
}

/** The on-chain value of an enum name, in any letter case. */
export function enumValue<Name extends string>(names: readonly Name[], name: NoInfer<Name>): number {
  const value = names.findIndex((candidate) => candidate.toLowerCase() === String(name).toLowerCase());
  if (value < 0) throw new RangeError(`"${name}" is not one of ${names.join(", ")}`);
  return value;
}

/** From lowest to highest. Unlike the lists above, this one is off chain. */
export const VERIFICATION_LEVELS = ["unverified", "bronze", "silver", "gold", "trusted"] as const;
export type VerificationLevel = (typeof VERIFICATION_LEVELS)[number];

/** From the worst to the best. */
export const VERDICT_LEVELS = ["barred", "poor", "caution", "unknown", "fair", "good"] as const;
export type VerdictLevel = (typeof VERDICT_LEVELS)[number];

/** Whether a verdict is at least as good as `minVerdict`. */
export function meetsVerdict(level: VerdictLevel, minVerdict: VerdictLevel): boolean {
  return VERDICT_LEVELS.indexOf(level) >= VERDICT_LEVELS.indexOf(minVerdict);
}
