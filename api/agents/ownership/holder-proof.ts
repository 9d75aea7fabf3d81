import { ECDH, verify } from "node:crypto";
import { base58 } from "@scure/base";
import { type Address, type Hex, isHex, verifyMessage } from "viem";
import { publicKeyToAddress } from "viem/accounts";
import { walletOfDid } from "../../../sdk/src/agent-id.ts";
import { claimMessage } from "../../../sdk/src/claim.ts";
import { type PublicKey, publicPartOf } from "../../../sdk/src/http/keys.ts";
import type { Chain } from "../../chain/index.ts";
import { invalidField } from "../../core/index.ts";
import { keyObjectOf } from "../profiles/public-key.ts";
import type { ClaimProof } from "../profiles/schemas.ts";

const MAX_PROOF_LIFE_SECONDS = 3600;
const SELF_NAMING = /^(did:(key|jwk|ethr|pkh):|erc8004:|0x[0-9a-f]{40}$)/;

/** Whoever an id itself names. `unprovable` is a kind of key that cannot be checked here. */
export type Holder = { wallet: Address } | { key: PublicKey } | { unprovable: true };

export function holderNamedBy(agentId: string): Holder | undefined {
  if (!SELF_NAMING.test(agentId)) return undefined;
  const wallet = agentId.startsWith("0x") ? (agentId as Address) : walletOfDid(agentId);
  if (wallet) return { wallet };
  try {
    const id = agentId.slice(agentId.lastIndexOf(":") + 1);
    if (agentId.startsWith("did:jwk:"))
      return { key: publicPartOf(JSON.parse(Buffer.from(id, "base64url").toString()) as object) };
    if (agentId.startsWith("did:key:z")) return holderOfMultikey(Buffer.from(base58.decode(id.slice(1))));
    if (agentId.startsWith("did:ethr:")) return walletOfPoint(Buffer.from(id.slice(2), "hex"));
  } catch {
    // Not a key of a type that is known here.
  }
  return { unprovable: true };
}

function holderOfMultikey(bytes: Buffer): Holder {
  const [codec, point] = [bytes.subarray(0, 2).toString("hex"), bytes.subarray(2)];
  if (codec === "ed01") return { key: { kty: "OKP", crv: "Ed25519", x: point.toString("base64url") } };
  if (codec === "e701") return walletOfPoint(point);
  if (codec !== "8024") return { unprovable: true };
  const whole = ECDH.convertKey(point, "prime256v1") as Buffer;
  return {
    key: {
      kty: "EC",
      crv: "P-256",
      x: whole.subarray(1, 33).toString("base64url"),
      y: whole.subarray(33).toString("base64url"),
    },
  };
}

function walletOfPoint(point: Buffer): Holder {
  return {
    wallet: publicKeyToAddress(
      `0x${(ECDH.convertKey(point, "secp256k1") as Buffer).toString("hex")}`,
    ).toLowerCase() as Address,
  };
}

/** Gives the test of whether a proof is a holder's, for this account and this id. */
export function proofChecker(
  chain: Chain,
  claim: { accountId: string; agentId: string },
  proof: ClaimProof | undefined,
  now: Date,
): (holder: Holder) => Promise<boolean> {
  if (!proof) return () => Promise.resolve(false);
  const life = proof.expiresAt - now.getTime() / 1000;
  if (life <= 0 || life > MAX_PROOF_LIFE_SECONDS)
    throw invalidField("proof.expiresAt", "Must be within the next hour, in Unix seconds");
  const message = claimMessage({ ...claim, expiresAt: proof.expiresAt });

  return async (holder) => {
    if ("key" in holder) return isKeysSignature(holder.key, message, proof.signature);
    if (!("wallet" in holder) || !isHex(proof.signature)) return false;
    const signed: { address: Address; message: string; signature: Hex } = {
      address: holder.wallet,
      message,
      signature: proof.signature,
    };
    if (await verifyMessage(signed).catch(() => false)) return true;
    // Only a contract wallet needs the node.
    return (
      (await chain.client.getCode({ address: holder.wallet })) !== undefined &&
      chain.client.verifyMessage(signed).catch(() => false)
    );
  };
}

function isKeysSignature(key: PublicKey, message: string, signature: string): boolean {
  try {
    const verifier = { key: keyObjectOf(key), dsaEncoding: "ieee-p1363" } as const;
    return verify(
      key.crv === "P-256" ? "sha256" : null,
      Buffer.from(message),
      verifier,
      Buffer.from(signature, "base64url"),
    );
  } catch {
    return false;
  }
}
