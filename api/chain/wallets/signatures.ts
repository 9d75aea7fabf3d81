import { type Address, createPublicClient, custom, type Hex, verifyMessage } from "viem";
import { plainSignature } from "../../../sdk/src/key-signature.ts";
import { revertDataOf } from "../node-errors.ts";
import type { Chain } from "../reader/chain.ts";

export interface SignedMessage {
  address: Address;
  message: string;
  signature: Hex;
}

/**
 * Whether the address's own key signed, whatever code it has, or its code accepts the signature: by ERC-1271, or by
 * ERC-6492 before it is deployed. Throws if the node cannot tell. With no chain, only a key can sign.
 */
export async function isWalletsSignature(chain: Chain | undefined, signed: SignedMessage): Promise<boolean> {
  const plain = { ...signed, signature: plainSignature(signed.signature) };
  if (await verifyMessage(plain).catch(() => false)) return true;
  if (!chain) return false;

  // viem answers false for any call that fails, so the node's own failures are caught on their way to it.
  const failures: unknown[] = [];
  const request = (call: never): Promise<unknown> =>
    chain.client.request(call).catch((error: unknown) => {
      if (revertDataOf(error) === undefined) failures.push(error);
      throw error;
    });
  const watched = createPublicClient({ transport: custom({ request }, { retryCount: 0 }), ccipRead: false });
  const accepts = (form: SignedMessage): Promise<boolean> => watched.verifyMessage(form).catch(() => false);
  const isValid = (await accepts(signed)) || (plain.signature !== signed.signature && (await accepts(plain)));
  if (!isValid && failures.length > 0) throw failures[0];
  return isValid;
}
