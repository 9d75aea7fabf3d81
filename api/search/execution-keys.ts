import { createPrivateKey, createPublicKey, type KeyObject, randomUUID } from "node:crypto";
import { eq } from "drizzle-orm";
import { calculateJwkThumbprint, SignJWT } from "jose";
import { EXECUTION_KEY_TYPE } from "../../sdk/src/execution-key.ts";
import { type Db, HOUR_MS, keyOf, only, type Vault } from "../core/index.ts";
import { keyRotation } from "./tables.ts";

const LIFE_SECONDS = 300;
/** Time to replace every replica, and for the last key of the old ones to expire. */
const OVERLAP_MS = HOUR_MS;
/** What precedes the 32 bytes of an Ed25519 seed in PKCS #8. */
const PKCS8_PREFIX = Buffer.from("302e020100300506032b657004220420", "hex");

export interface SigningKey {
  kty: string;
  crv: string;
  x: string;
  kid: string;
  alg: string;
  use: string;
}

interface Pair {
  privateKey: KeyObject;
  publicKey: Promise<SigningKey>;
}

function pairOf(seed: Uint8Array): Pair {
  const privateKey = createPrivateKey({ key: Buffer.concat([PKCS8_PREFIX, seed]), format: "der", type: "pkcs8" });
  const jwk = { kty: "OKP", crv: "Ed25519", x: createPublicKey(privateKey).export({ format: "jwk" }).x ?? "" };
  return {
    privateKey,
    publicKey: calculateJwkThumbprint(jwk).then((kid) => ({ ...jwk, kid, alg: "EdDSA", use: "sig" })),
  };
}

/** Signs execution keys. The key follows from SECRET_KEY, so every replica has the same one and none is stored. */
export class ExecutionKeys {
  readonly #current: Pair;
  readonly #old: Pair[];
  readonly #issuer: string;

  constructor(vault: Vault, issuer: string) {
    const [current, ...old] = vault.keysFor("execution keys");
    this.#issuer = issuer;
    this.#current = pairOf(current);
    this.#old = old.map(pairOf);
  }

  /** An old key may have leaked, so it is published only while what it signed before the rotation can be in use. */
  async publicKeys(db: Db, now: Date): Promise<SigningKey[]> {
    const current = await this.#current.publicKey;
    if (this.#old.length === 0) return [current];
    const since = await this.noteInUse(db, now);
    const old = now.getTime() - since.getTime() < OVERLAP_MS ? this.#old : [];
    return [current, ...(await Promise.all(old.map(({ publicKey }) => publicKey)))];
  }

  /** Gives the time since when the current key has been used beside these old ones. */
  async noteInUse(db: Db, now: Date): Promise<Date> {
    const kids = await Promise.all([this.#current, ...this.#old].map(async ({ publicKey }) => (await publicKey).kid));
    const keys = keyOf(kids.join());
    await db.insert(keyRotation).values({ keys, since: now }).onConflictDoNothing();
    return only(await db.select().from(keyRotation).where(eq(keyRotation.keys, keys))).since;
  }

  async issue(agentId: string, consumer: string, now: Date): Promise<{ executionKey: string; keyExpiresAt: string }> {
    const iat = Math.floor(now.getTime() / 1000);
    const { alg, kid } = await this.#current.publicKey;
    const claims = { iss: this.#issuer, aud: agentId, sub: consumer, iat, exp: iat + LIFE_SECONDS, jti: randomUUID() };
    const executionKey = await new SignJWT(claims)
      .setProtectedHeader({ alg, kid, typ: EXECUTION_KEY_TYPE })
      .sign(this.#current.privateKey);
    return { executionKey, keyExpiresAt: new Date(claims.exp * 1000).toISOString() };
  }
}
