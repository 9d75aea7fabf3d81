import {
  type Abi,
  type Address,
  type ContractFunctionArgs,
  type ContractFunctionName,
  decodeFunctionData,
  encodeFunctionData,
  type Hex,
} from "viem";
import { agentTrustRegistryAbi } from "../../../sdk/src/abi.generated.ts";
import { Problem } from "../../core/index.ts";
import type { Chain } from "../reader/chain.ts";
import { refusalOf } from "./refusals.ts";

/** The largest honest call, a registration at every limit, takes about 6,000,000. A signer's contract could burn more. */
const MAX_GAS = 8_000_000n;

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

/** The gas that the call would take now. Throws a Problem if the registry would refuse it. */
export async function simulate(chain: Chain, from: Address, calldata: Hex): Promise<bigint> {
  let gas: bigint;
  try {
    gas = await chain.client.estimateContractGas({
      abi,
      address: chain.settings.registry,
      account: from,
      ...decodeFunctionData({ abi, data: calldata }),
    });
  } catch (error) {
    throw refusalOf(error) ?? error;
  }
  if (gas > MAX_GAS)
    throw new Problem(400, "too_much_gas", `This call takes ${gas} gas, and the relayer pays for ${MAX_GAS} at most`);
  return gas;
}
