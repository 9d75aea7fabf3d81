import { compactDecrypt } from "jose";
import { createCipheriv, createSecretKey, hkdfSync, type KeyObject, randomBytes } from "node:crypto";

const JWE_HEADER = Buffer.from(JSON.stringify({ alg: "dir", enc: "A256GCM" })).toString("base64url");
const IV_BYTES = 12;

/** Everything that hangs on SECRET_KEY. Each purpose gets its own key. An old secret opens and verifies, and no more. */
export class Vault {
  readonly #secrets: [current: string, ...old: string[]];
  readonly #sealingKeys: [Uint8Array, ...Uint8Array[]];
  readonly #sealingKey: KeyObject;

  constructor(secret: string, oldSecrets: string[] = []) {
    this.#secrets = [secret, ...oldSecrets.filter((old) => old !== secret)];
    this.#sealingKeys = this.keysFor("sealing");
    this.#sealingKey = createSecretKey(this.#sealingKeys[0]);
  }

  keysFor(purpose: string): [current: Uint8Array, ...old: Uint8Array[]] {
    const derive = (secret: string): Uint8Array =>
      new Uint8Array(hkdfSync("sha256", secret, "agent-trust-registry", purpose, 32));
    const [current, ...old] = this.#secrets;
    return [derive(current), ...old.map(derive)];
  }

  get hasOldSecrets(): boolean {
    return this.#secrets.length > 1;
  }

  /**
   * Gives a compact JWE (RFC 7516), which jose opens. jose's own encryption goes through WebCrypto, which is too slow
   * for a batch of replies that are sealed while their transaction holds locks.
   */
  seal(text: string): string {
    const iv = randomBytes(IV_BYTES);
    const cipher = createCipheriv("aes-256-gcm", this.#sealingKey, iv).setAAD(Buffer.from(JWE_HEADER));
    const ciphertext = Buffer.concat([cipher.update(text, "utf8"), cipher.final()]);
    const parts = [iv, ciphertext, cipher.getAuthTag()].map((part) => part.toString("base64url"));
    return `${JWE_HEADER}..${parts.join(".")}`;
  }

  async open(sealed: string): Promise<string> {
    const opened = await this.#open(sealed);
    if (!opened)
      throw new Error("A stored secret was encrypted under another SECRET_KEY. Add that to OLD_SECRET_KEYS.");
    return opened.text;
  }

  /** The same secret under the current key, if an old one sealed it. */
  async resealed(sealed: string): Promise<string | undefined> {
    const opened = await this.#open(sealed);
    return opened?.isOld ? this.seal(opened.text) : undefined;
  }

  async #open(sealed: string): Promise<{ text: string; isOld: boolean } | undefined> {
    for (const [place, key] of this.#sealingKeys.entries()) {
      const decrypted = await compactDecrypt(sealed, key).catch(() => undefined);
      if (decrypted) return { text: Buffer.from(decrypted.plaintext).toString(), isOld: place > 0 };
    }
    return undefined;
  }
}
