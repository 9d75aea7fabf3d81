import {
  type Address,
  type ContractFunctionArgs,
  type ContractFunctionName,
  type Hex,
  type TransactionReceipt,
  zeroHash,
} from "viem";
import { simulateContract, waitForTransactionReceipt, writeContract } from "viem/actions";
import { agentTrustRegistryAbi as abi } from "./abi.generated.ts";
import { canonicalDid } from "./agent-id.ts";
import { AUTONOMY_LEVELS, type AutonomyLevel, enumValue } from "./enums.ts";
import { type SigningClient, unixSeconds } from "./sign.ts";

type WriteName = ContractFunctionName<typeof abi, "nonpayable">;

export interface AgentTarget {
  /** The address of the registry's proxy. */
  registry: Address;
  agentDid: string;
}

/**
 * Calls any function of the registry, and waits until it is mined. It is simulated first, so that a refusal costs no
 * gas, and `revertOf` finds the contract's reason in the error.
 */
export async function writeRegistry<Name extends WriteName>(
  wallet: SigningClient,
  call: { registry: Address; functionName: Name; args: ContractFunctionArgs<typeof abi, "nonpayable", Name> },
): Promise<TransactionReceipt> {
  const {
    registry: address,
    functionName,
    args,
  } = call as { registry: Address; functionName: string; args: unknown[] };
  const request = {
    address,
    abi: abi as readonly unknown[],
    functionName,
    args,
    account: wallet.account,
    chain: wallet.chain ?? null,
  };
  await simulateContract(wallet, { ...request, chain: wallet.chain });
  const receipt = await waitForTransactionReceipt(wallet, { hash: await writeContract(wallet, request) });
  if (receipt.status !== "success") throw new Error(`${functionName} reverted in ${receipt.transactionHash}`);
  return receipt;
}

/** Registers an agent with the wallet as its controller. It is active unless `activate` is false. */
export function registerAgent(
  wallet: SigningClient,
  call: AgentTarget & { operatorDid: string; capabilities?: readonly string[]; activate?: boolean },
): Promise<TransactionReceipt> {
  const { registry, capabilities = [], activate = true } = call;
  const dids = { agentDid: canonicalDid(call.agentDid), operatorDid: canonicalDid(call.operatorDid) };
  // The sender's own consent needs no signature, and this form also activates in the same transaction.
  const registration = { ...dids, capabilities, controller: wallet.account.address, activate };
  return writeRegistry(wallet, { registry, functionName: "registerAgentBySig", args: [registration, []] });
}

export function promoteAgent(
  wallet: SigningClient,
  { registry, agentDid, targetLevel }: AgentTarget & { targetLevel: AutonomyLevel },
): Promise<TransactionReceipt> {
  const args = [canonicalDid(agentDid), enumValue(AUTONOMY_LEVELS, targetLevel)] as const;
  return writeRegistry(wallet, { registry, functionName: "promoteAgent", args });
}

/** As a reporter. */
export function recordActions(
  wallet: SigningClient,
  { registry, actions }: { registry: Address; actions: { agentDid: string; successes?: number; failures?: number }[] },
): Promise<TransactionReceipt> {
  const batches = actions.map(({ agentDid, successes = 0, failures = 0 }) => ({
    agentDid: canonicalDid(agentDid),
    successes,
    failures,
  }));
  return writeRegistry(wallet, { registry, functionName: "recordActions", args: [batches] });
}

/** As a validator, or as the controller of a reviewing agent. */
export function attest(
  wallet: SigningClient,
  call: AgentTarget & { validatorDid: string; score: number; expiresAt?: Date; evidenceHash?: Hex },
): Promise<TransactionReceipt> {
  const { registry, score, expiresAt, evidenceHash = zeroHash } = call;
  const dids = { agentDid: canonicalDid(call.agentDid), validatorDid: canonicalDid(call.validatorDid) };
  const request = { ...dids, score, expiresAt: BigInt(expiresAt ? unixSeconds(expiresAt) : 0), evidenceHash };
  return writeRegistry(wallet, { registry, functionName: "attest", args: [request] });
}

export function revokeAttestation(
  wallet: SigningClient,
  { registry, agentDid, validatorDid }: AgentTarget & { validatorDid: string },
): Promise<TransactionReceipt> {
  return writeRegistry(wallet, {
    registry,
    functionName: "revokeAttestation",
    args: [canonicalDid(agentDid), canonicalDid(validatorDid)],
  });
}
