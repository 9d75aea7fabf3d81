import type { BroadcastAnswer } from "../node-errors.ts";

/** The largest honest call, a registration at every limit, takes about 6,000,000. A signer's contract could burn more. */
export const MAX_GAS = 8_000_000n;
const MAX_GAS_LIMIT = gasLimitFor(MAX_GAS);

/** What a transaction offers. */
export interface Terms {
  gas: bigint;
  maxFeePerGas: bigint;
  maxPriorityFeePerGas: bigint;
}

export interface Prices {
  baseFee: bigint;
  tip: bigint;
}

/** What is known of a transaction that is not mined yet. */
export interface Wait extends Prices {
  /** Whether several blocks have left it out. */
  isOverdue: boolean;
  refusal: BroadcastAnswer | undefined;
  /** The gas that it would take now, if that was asked and the call would pass. */
  estimate: bigint | undefined;
}

/** The state may change before it is mined, and unused gas costs nothing. */
export function gasLimitFor(estimate: bigint): bigint {
  return (estimate * 3n) / 2n + 60_000n;
}

/** For a limit that has proved too low, whatever the estimate says. */
export function raisedGasLimit(limit: bigint, estimate: bigint): bigint {
  const raised = larger(limit * 2n, gasLimitFor(estimate));
  return raised < MAX_GAS_LIMIT ? raised : MAX_GAS_LIMIT;
}

/** A call through a proxy keeps a 64th of its gas at each level, so it never uses quite all of it. */
export function ranOutOfGas(limit: bigint, used: bigint, estimate: bigint): boolean {
  return used * 8n >= limit * 7n || estimate > limit;
}

/** Leaves room for the base fee to double. Only the base fee of its block is paid. */
export function termsFor(gas: bigint, { baseFee, tip }: Prices): Terms {
  return { gas, maxFeePerGas: baseFee * 2n + tip, maxPriorityFeePerGas: tip };
}

/** Follows the market up, and no further. Undefined if the transaction waits for a reason that no terms would mend. */
export function betterTerms(old: Terms, wait: Wait): Terms | undefined {
  const market = termsFor(betterGasLimit(old.gas, wait), wait);
  const isOutbid = wait.refusal === "fee too low" && old.maxFeePerGas < market.maxFeePerGas * 2n;
  const isTooCheap =
    old.maxFeePerGas < wait.baseFee + wait.tip || (wait.isOverdue && (old.maxPriorityFeePerGas < wait.tip || isOutbid));
  if (!isTooCheap && market.gas === old.gas) return undefined;
  // A node takes a replacement only if both fees are at least a tenth higher.
  const raised = (fee: keyof Terms): bigint => larger(market[fee], old[fee] + old[fee] / 8n + 1n);
  return { ...market, maxFeePerGas: raised("maxFeePerGas"), maxPriorityFeePerGas: raised("maxPriorityFeePerGas") };
}

function betterGasLimit(limit: bigint, { refusal, estimate }: Wait): bigint {
  if (refusal === "gas too low") return raisedGasLimit(limit, estimate ?? 0n);
  if (estimate === undefined) return limit;
  if (estimate > limit) return gasLimitFor(estimate);
  const tight = estimate + estimate / 10n;
  return refusal === "gas too high" && tight < limit ? tight : limit;
}

function larger(one: bigint, other: bigint): bigint {
  return one > other ? one : other;
}
