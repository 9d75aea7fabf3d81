import { verify } from "node:crypto";
import { isHex } from "viem";
import { claimMessage } from "../../../sdk/src/claim.ts";
import { type PublicKey } from "../../../sdk/src/http/keys.ts";
import { type Chain, isWalletsSignature } from "../../chain/index.ts";
import { invalidField, plainHex } from "../../core/index.ts";
import { keyObjectOf } from "../profiles/public-key.ts";
import type { ClaimProof } from "../profiles/schemas.ts";
import type { Holder } from "./holders.ts";

const MAX_PROOF_LIFE_SECONDS = 3600;

/** Gives the test of whether a proof is a holder's, for this account and this id. */
export function proofChecker(
  chain: Chain | undefined,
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
    const signature = plainHex(proof.signature);
    return isHex(signature) && isWalletsSignature(chain, { address: holder.wallet, message, signature });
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
