import { createPrivateKey, createPublicKey, type KeyObject, randomUUID } from "node:crypto";
import { calculateJwkThumbprint, SignJWT } from "jose";
import { EXECUTION_KEY_TYPE } from "../../sdk/src/execution-key.ts";
import type { Vault } from "../core/index.ts";

const LIFE_SECONDS = 300;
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

/** Signs execution keys. The key follows from SECRET_KEY, so every replica has the same one and none is stored. */
export class ExecutionKeys {
  readonly publicKey: Promise<SigningKey>;
  readonly #privateKey: KeyObject;
  readonly #issuer: string;

  constructor(vault: Vault, issuer: string) {
    this.#issuer = issuer;
    this.#privateKey = createPrivateKey({
      key: Buffer.concat([PKCS8_PREFIX, vault.keyFor("execution keys")]),
      format: "der",
      type: "pkcs8",
    });
    const jwk = { kty: "OKP", crv: "Ed25519", x: createPublicKey(this.#privateKey).export({ format: "jwk" }).x ?? "" };
    this.publicKey = calculateJwkThumbprint(jwk).then((kid) => ({ ...jwk, kid, alg: "EdDSA", use: "sig" }));
  }

  async issue(agentId: string, consumer: string, now: Date): Promise<{ executionKey: string; keyExpiresAt: string }> {
    const iat = Math.floor(now.getTime() / 1000);
    const { alg, kid } = await this.publicKey;
    const claims = { iss: this.#issuer, aud: agentId, sub: consumer, iat, exp: iat + LIFE_SECONDS, jti: randomUUID() };
    const executionKey = await new SignJWT(claims)
      .setProtectedHeader({ alg, kid, typ: EXECUTION_KEY_TYPE })
      .sign(this.#privateKey);
    return { executionKey, keyExpiresAt: new Date(claims.exp * 1000).toISOString() };
  }
}
