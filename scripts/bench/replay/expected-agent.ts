/** An agent as the input files alone say it must be. */
export interface ExpectedAgent {
  /** As the file spells it. */
  did: string;
  operatorDid: string;
  capabilities: string[];
  totalActions: number;
  successfulActions: number;
}

const MATURITY_SECONDS = 180n * 86_400n;

/**
 * The documented score of an agent with nothing but actions: 20 for its delegation, its success term and its age.
 * It does not use the SDK's rules, since the indexer does.
 */
export function expectedScore({ totalActions, successfulActions }: ExpectedAgent, ageSeconds: number): number {
  const sample = BigInt(Math.max(totalActions, 10));
  const age = BigInt(Math.min(ageSeconds, Number(MATURITY_SECONDS)));
  const points = 20n * BigInt(successfulActions) * MATURITY_SECONDS + 10n * age * sample;
  return 20 + Number(points / (sample * MATURITY_SECONDS));
}
