import { concat, encodeAbiParameters, toFunctionSelector, toHex } from "viem";
import { agentTrustRegistryAbi } from "../../../sdk/src/index.ts";

/** Calldata for the registry. A string may be given as bytes, since JavaScript's strings cannot hold invalid UTF-8. */
export function encodeCall(functionName: string, args: unknown[]) {
  const item = agentTrustRegistryAbi.find((entry) => entry.type === "function" && entry.name === functionName);
  const inputs = item.inputs.map((input, i) => (args[i] instanceof Uint8Array ? { type: "bytes" } : input));
  const values = args.map((arg) => (arg instanceof Uint8Array ? toHex(arg) : arg));
  return concat([toFunctionSelector(item), encodeAbiParameters(inputs, values)]);
}
