import {
  type Abi,
  type Address,
  BaseError,
  type Client,
  ContractFunctionRevertedError,
  decodeErrorResult,
  type Hex,
  zeroAddress,
} from "viem";
import { readContract } from "viem/actions";
import { agentTrustRegistryAbi as abi, auditReportValidatorAbi } from "./abi.generated.ts";
import { canonicalAgentId, canonicalDid, InvalidAgentIdError } from "./agent-id.ts";
import {
  AGENT_STATES,
  type AgentState,
  ATTESTATION_TYPES,
  type AttestationType,
  AUTONOMY_LEVELS,
  type AutonomyLevel,
  enumName,
  enumValue,
  type Proof,
  PROOFS,
  VALIDATOR_TYPES,
  type ValidatorType,
} from "./enums.ts";
import { type TrustBand, trustBand } from "./rules/score.ts";

export interface ReadTarget {
  /** The address of the registry's proxy. */
  registry: Address;
  /** The latest block if left out. */
  blockNumber?: bigint;
}

export interface Agent {
  agentDid: string;
  /** Empty once the curator has taken that DID from whoever put the agent under it. */
  operatorDid: string;
  trustScore: number;
  trustLevel: TrustBand["level"];
  state: AgentState;
  autonomyLevel: AutonomyLevel;
  registeredAt: Date;
  lastUpdated: Date;
  totalActions: number;
  successfulActions: number;
  capabilities: readonly string[];
}

export interface Holding {
  /** An agent's controller, an operator DID's owner, or the account a reclaimed DID is kept for. */
  holder: Address | null;
  /** How often the curator has reclaimed the DID. */
  generation: number;
  proof: Proof;
}

export interface Validator {
  address: Address;
  type: ValidatorType;
  isHook: boolean;
}

export interface Revert extends ContractFunctionRevertedError {
  hook?: { errorName: string; args: readonly unknown[] };
}

export interface Attestation {
  type: AttestationType;
  score: number;
  /** Null for a peer review or a rating. */
  expiresAt: Date | null;
}

/** An agent's record with its enums named, or null if the DID is not registered. Any spelling of the DID works. */
export async function getAgent(client: Client, query: ReadTarget & { agentDid: string }): Promise<Agent | null> {
  const args = [canonicalDid(query.agentDid)] as const;
  try {
    const { autonomy, ...record } = await readContract(client, { ...at(query), functionName: "getAgent", args });
    return {
      ...record,
      trustLevel: trustBand(record.trustScore).level,
      state: enumName(AGENT_STATES, record.state),
      autonomyLevel: enumName(AUTONOMY_LEVELS, autonomy),
      registeredAt: new Date(Number(record.registeredAt) * 1000),
      lastUpdated: new Date(Number(record.lastUpdated) * 1000),
      totalActions: Number(record.totalActions),
      successfulActions: Number(record.successfulActions),
    };
  } catch (error) {
    if (revertOf(error)?.data?.errorName === "UnknownAgent") return null;
    throw error;
  }
}

/** Whether an agent is active, has a valid delegation and meets both minimums. False for an unknown or malformed id. */
export async function isTrusted(
  client: Client,
  query: ReadTarget & { agentDid: string; minScore?: number; minLevel?: AutonomyLevel },
): Promise<boolean> {
  const minLevel = enumValue(AUTONOMY_LEVELS, query.minLevel ?? "Intern");
  try {
    const args = [canonicalAgentId(query.agentDid), query.minScore ?? 0, minLevel] as const;
    return await readContract(client, { ...at(query), functionName: "isTrusted", args });
  } catch (error) {
    if (error instanceof InvalidAgentIdError) return false;
    throw error;
  }
}

/** Who holds a DID as an agent or as an operator, and whether that is proven. */
export async function getHolding(
  client: Client,
  query: ReadTarget & { did: string; as: "agent" | "operator" },
): Promise<Holding> {
  const functionName = query.as === "agent" ? "getAgentHolding" : "getOperatorHolding";
  const args = [canonicalDid(query.did)] as const;
  const { holder, generation, proof } = await readContract(client, { ...at(query), functionName, args });
  return { holder: holder === zeroAddress ? null : holder, generation, proof: enumName(PROOFS, proof) };
}

/** A listed validator, or null. */
export async function getValidator(
  client: Client,
  query: ReadTarget & { validatorDid: string },
): Promise<Validator | null> {
  const args = [canonicalDid(query.validatorDid)] as const;
  const [address, type, isHook] = await readContract(client, { ...at(query), functionName: "getValidator", args });
  return address === zeroAddress ? null : { address, type: enumName(VALIDATOR_TYPES, type), isHook };
}

/** The attestation of this validator or reviewing agent that counts for the agent now, or null. It needs version 3. */
export async function getAttestation(
  client: Client,
  query: ReadTarget & { agentDid: string; validatorDid: string },
): Promise<Attestation | null> {
  const args = [canonicalDid(query.agentDid), canonicalDid(query.validatorDid)] as const;
  const found = await readContract(client, { ...at(query), functionName: "getAttestation", args });
  if (!found.stands) return null;
  const expiresAt = found.expiresAt === 0n ? null : new Date(Number(found.expiresAt) * 1000);
  return { type: enumName(ATTESTATION_TYPES, found.attestationType), score: found.score, expiresAt };
}

/**
 * The contract's own error inside one of viem's, if the call reverted. Where a hook did, `data` is still the registry's
 * `HookReverted`. `hook` then has the hook's own error, which `reason` and the message name too.
 * @param hookAbi Of a hook other than the example.
 */
export function revertOf(error: unknown, hookAbi: Abi = []): Revert | undefined {
  const cause = error instanceof BaseError && error.walk((inner) => inner instanceof ContractFunctionRevertedError);
  if (!(cause instanceof ContractFunctionRevertedError)) return undefined;
  if (cause.data?.errorName !== "HookReverted") return cause;
  const hook = decodeHookError(cause.data.args?.[0] as Hex, hookAbi);
  if (!hook) return cause;
  const reason = `${hook.errorName}(${hook.args.join(", ")})`;
  const message = `The validator's hook reverted with ${reason}.`;
  return Object.assign(cause, { hook, reason, message, shortMessage: message });
}

function decodeHookError(data: Hex, hookAbi: Abi): Revert["hook"] {
  try {
    const { errorName, args = [] } = decodeErrorResult({ abi: [...hookAbi, ...auditReportValidatorAbi] as Abi, data });
    return { errorName, args };
  } catch {
    return undefined;
  }
}

function at(target: ReadTarget): { abi: typeof abi; address: Address; blockNumber: bigint | undefined } {
  return { abi, address: target.registry, blockNumber: target.blockNumber };
}
