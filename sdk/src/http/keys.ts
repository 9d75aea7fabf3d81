import { calculateJwkThumbprint, exportJWK, generateKeyPair, importJWK, importPKCS8, type JWK } from "jose";

/** The key types that can sign requests, by their curve. */
export const KEY_TYPES = {
  Ed25519: { jose: "Ed25519", http: "ed25519", webCrypto: { name: "Ed25519" } },
  "P-256": { jose: "ES256", http: "ecdsa-p256-sha256", webCrypto: { name: "ECDSA", hash: "SHA-256" } },
} as const;

export type Curve = keyof typeof KEY_TYPES;

export interface PublicKey {
  kty: string;
  crv: Curve;
  x: string;
  y?: string;
}

export interface AgentKeyPair {
  /** Goes into the agent's profile. */
  publicKey: PublicKey;
  /** Stays with the agent. */
  privateKey: JWK;
  /** The JWK thumbprint, by which signatures name the key. */
  keyId: string;
}

export async function generateAgentKey(curve: Curve = "Ed25519"): Promise<AgentKeyPair> {
  const privateKey = await exportJWK((await generateKeyPair(KEY_TYPES[curve].jose, { extractable: true })).privateKey);
  const publicKey = publicPartOf(privateKey);
  return { publicKey, privateKey, keyId: await keyIdOf(publicKey) };
}

export function keyIdOf(key: PublicKey): Promise<string> {
  return calculateJwkThumbprint(key);
}

export function publicPartOf({ kty, crv, x, y }: JWK): PublicKey {
  if (kty === undefined || x === undefined || (crv !== "Ed25519" && crv !== "P-256"))
    throw new TypeError("Expected an Ed25519 or P-256 key");
  return crv === "P-256" ? { kty, crv, x, y } : { kty, crv, x };
}

export async function importKey(key: JWK): Promise<CryptoKey> {
  const publicPart = publicPartOf(key);
  return (await importJWK({ ...publicPart, d: key.d }, KEY_TYPES[publicPart.crv].jose)) as CryptoKey;
}

/** Reads a private key that is a JWK or PKCS #8 PEM. */
export async function readPrivateKey(key: JWK | string): Promise<JWK> {
  if (typeof key !== "string") {
    if (key.d === undefined) throw new TypeError("Signing needs the private key, and this JWK has no d");
    return key;
  }
  for (const { jose } of Object.values(KEY_TYPES)) {
    const imported = await importPKCS8(key.trim(), jose, { extractable: true }).catch(() => undefined);
    if (imported) return exportJWK(imported);
  }
  throw new TypeError("Expected an Ed25519 or P-256 private key, as a JWK or in PKCS #8 PEM");
}
