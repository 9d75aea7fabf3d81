import {
  type Abi,
  type Address,
  type ContractFunctionArgs,
  type ContractFunctionName,
  encodeFunctionData,
  type Hex,
} from "viem";
import { agentTrustRegistryAbi } from "../../../sdk/src/abi.generated.ts";
import { Problem } from "../../core/index.ts";
import type { Chain } from "../reader/chain.ts";
import { revertDataOf } from "../node-errors.ts";
import { invalidSignerIn, refusalOf } from "./refusals.ts";
import { signatureFault } from "../wallets/signature-faults.ts";
import { MAX_GAS } from "./terms.ts";

const abi: Abi = agentTrustRegistryAbi;

type RegistryAbi = typeof agentTrustRegistryAbi;
type WriteName = ContractFunctionName<RegistryAbi, "nonpayable">;

export interface RegistryCall {
  functionName: string;
  calldata: Hex;
}

export function registryCall<Name extends WriteName>(
  functionName: Name,
  ...args: ContractFunctionArgs<RegistryAbi, "nonpayable", Name> & readonly unknown[]
): RegistryCall {
  const call: { functionName: string; args: readonly unknown[] } = { functionName, args };
  return { functionName, calldata: encodeFunctionData({ abi, ...call }) };
}

/** The gas that the call would take now, or at that block. Throws a Problem if the registry would refuse it. */
export async function simulate(chain: Chain, from: Address, calldata: Hex, blockNumber?: number): Promise<bigint> {
  let gas: bigint;
  try {
    const at = blockNumber === undefined ? {} : { blockNumber: BigInt(blockNumber) };
    const call = { account: from, to: chain.settings.registry, data: calldata };
    gas = await chain.client.estimateGas({ ...call, ...at, prepare: false });
  } catch (error) {
    const data = revertDataOf(error);
    if (data === undefined) throw error;
    const refusal = refusalOf(data);
    const signer = invalidSignerIn(data);
    const fault = signer && (await signatureFault(chain, signer, calldata));
    throw fault ? new Problem(refusal.status, refusal.code, fault) : refusal;
  }
  if (gas > MAX_GAS)
    throw new Problem(400, "too_much_gas", `This call takes ${gas} gas, and the relayer pays for ${MAX_GAS} at most`);
  return gas;
}
