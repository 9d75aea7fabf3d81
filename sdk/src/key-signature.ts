// Wallets write one ECDSA signature in several ways, and OpenZeppelin's contracts take only one of them.
import {
  type Address,
  compactSignatureToSignature,
  type Hex,
  isAddressEqual,
  numberToHex,
  parseCompactSignature,
  recoverAddress,
  serializeSignature,
} from "viem";

const CURVE_ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;
/** `r`, `s` and a `v` that is absent in EIP-2098's compact form, and may hold a chain id, as in EIP-155. */
const PARTS = /^0x([\da-f]{64})([\da-f]{64})((?:[\da-f]{2}){0,8})$/i;

/**
 * A key's signature as 65 bytes, with a low `s` and a `v` of 27 or 28. Anything else comes back as it is. A smart
 * wallet's signature can look like a key's and mean something else, so this is only ever a second reading of one.
 */
export function plainSignature(signature: Hex): Hex {
  const [, r, s, v] = PARTS.exec(signature) ?? [];
  if (r === undefined || s === undefined) return signature;
  try {
    if (!v) return serializeSignature(compactSignatureToSignature(parseCompactSignature(signature)));
    const [parity, given] = [parityOf(BigInt(`0x${v}`)), BigInt(`0x${s}`)];
    if (parity === undefined) return signature;
    const [low, yParity] = given > CURVE_ORDER / 2n ? [CURVE_ORDER - given, 1 - parity] : [given, parity];
    return serializeSignature({ r: `0x${r}`, s: numberToHex(low), yParity });
  } catch {
    // Its numbers are out of the curve's range.
    return signature;
  }
}

function parityOf(v: bigint): number | undefined {
  if (v <= 1n) return Number(v);
  return v === 27n || v === 28n || v >= 35n ? Number((v + 1n) % 2n) : undefined;
}

/** The plain form if the signer's own key signed the hash, and otherwise what the wallet gave. */
export async function signatureForContract(signer: Address, hash: Hex, signature: Hex): Promise<Hex> {
  const plain = plainSignature(signature);
  if (plain === signature) return signature;
  const key = await recoverAddress({ hash, signature: plain }).catch(() => undefined);
  return key && isAddressEqual(key, signer) ? plain : signature;
}
