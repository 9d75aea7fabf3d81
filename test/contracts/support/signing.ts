import { SIGNED_TYPES } from "../../../sdk/src/index.ts";
import { ethers, now, registry } from "./chain.ts";

const { chainId } = await ethers.provider.getNetwork();

/** An `Authorization` made with ethers. `overrides` may set its signer, nonce, deadline or domain. */
export async function authorize(account, type: string, fields: object, overrides = {}) {
  const { signer = account.address, deadline = (await now()) + 3600 } = overrides;
  const { nonce = await registry["nonces(address)"](signer) } = overrides;
  const domain = { name: "AgentTrustRegistry", version: "1", chainId, verifyingContract: registry.target };
  const signature = await account.signTypedData(
    { ...domain, ...overrides.domain },
    { [type]: SIGNED_TYPES[type] },
    { ...fields, nonce, deadline },
  );
  return { signer, nonce, deadline, signature };
}
