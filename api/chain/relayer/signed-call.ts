import { type Address, isAddressEqual } from "viem";
import { plainSignature } from "../../../sdk/src/key-signature.ts";
import { type Authorization, authorizationArg } from "../../../sdk/src/sign.ts";
import { revertDataOf } from "../node-errors.ts";
import { invalidSignerIn } from "./refusals.ts";
import type { Relayer } from "./relayer.ts";
import type { RegistryCall } from "./simulate.ts";

type Arguments<Given> = { [Place in keyof Given]: ReturnType<typeof authorizationArg> };

/**
 * The call with each signature in a form that the registry takes. One is rewritten only once the registry has refused
 * it, since a smart wallet may mean something else by a `v` of 0 or 1, as a Safe does.
 */
export async function signedCall<const Given extends readonly Authorization[]>(
  relayer: Relayer,
  given: Given,
  callWith: (authorizations: Arguments<Given>) => RegistryCall,
): Promise<RegistryCall> {
  const call = callWith(given.map(authorizationArg) as Arguments<Given>);
  const unusual = given.filter(({ signature }) => plainSignature(signature) !== signature);
  const refused = unusual.length > 0 ? await refusedSigner(relayer, call) : undefined;
  const faulty = unusual.find(({ signer }) => refused && isAddressEqual(signer, refused));
  if (!faulty) return call;
  const mended = given.map((one) => (one === faulty ? { ...one, signature: plainSignature(one.signature) } : one));
  return signedCall(relayer, mended as readonly Authorization[] as Given, callWith);
}

async function refusedSigner({ chain, address }: Relayer, { calldata }: RegistryCall): Promise<Address | undefined> {
  try {
    await chain.client.estimateGas({ account: address, to: chain.settings.registry, data: calldata, prepare: false });
    return undefined;
  } catch (error) {
    const data = revertDataOf(error);
    if (data === undefined) throw error;
    return invalidSignerIn(data);
  }
}
