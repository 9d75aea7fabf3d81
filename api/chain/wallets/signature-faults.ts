import { type Address, decodeFunctionData, type Hex, isAddressEqual, isErc6492Signature, size } from "viem";
import { agentTrustRegistryAbi } from "../../../sdk/src/abi.generated.ts";
import type { Chain } from "../reader/chain.ts";

const EIP_7702_PREFIX = "0xef0100";
const KEY_SIGNATURE_BYTES = 65;

interface Signed {
  signer: Address;
  signature: Hex;
}

/** Why the registry cannot check this kind of wallet's signature. Undefined if the signature is simply wrong. */
export async function signatureFault(chain: Chain, signer: Address, calldata: Hex): Promise<string | undefined> {
  const { args } = decodeFunctionData({ abi: agentTrustRegistryAbi, data: calldata });
  const signed = ([args] as unknown[]).flat(2).find((arg) => isSigned(arg) && isAddressEqual(arg.signer, signer));
  if (!isSigned(signed)) return undefined;
  const code = await chain.client.getCode({ address: signer });

  if (isErc6492Signature(signed.signature))
    return code === undefined
      ? `${signer} is a smart wallet that is not deployed on this chain, and the registry cannot check its ERC-6492 signature. Deploy the wallet, and sign again.`
      : `This ERC-6492 signature is from before ${signer} was deployed, and the registry cannot check that form. Sign again.`;
  if (code?.startsWith(EIP_7702_PREFIX))
    return `${signer} is an EIP-7702 account, so the registry asks its code by ERC-1271, and that did not accept the signature. If the code has no ERC-1271, the account's own key is not enough: remove the delegation, delegate to code that has it, or call the registry from the account itself.`;
  if (code === undefined && size(signed.signature) !== KEY_SIGNATURE_BYTES)
    return `${signer} has no code on this chain, and the signature is not a key's 65 bytes. If it is a smart wallet, deploy the wallet, and sign again.`;
  return undefined;
}

function isSigned(arg: unknown): arg is Signed {
  return typeof arg === "object" && arg !== null && "signer" in arg && "signature" in arg;
}
