import { hkdfSync } from "node:crypto";
import { compactDecrypt, CompactEncrypt } from "jose";

/** Everything that hangs on SECRET_KEY. Each purpose gets its own key. */
export class Vault {
  readonly #secret: string;
  readonly #sealingKey: Uint8Array;

  constructor(secret: string) {
    this.#secret = secret;
    this.#sealingKey = this.keyFor("sealing");
  }

  keyFor(purpose: string): Uint8Array {
    return new Uint8Array(hkdfSync("sha256", this.#secret, "agent-trust-registry", purpose, 32));
  }

  seal(text: string): Promise<string> {
    return new CompactEncrypt(Buffer.from(text))
      .setProtectedHeader({ alg: "dir", enc: "A256GCM" })
      .encrypt(this.#sealingKey);
  }

  async open(sealed: string): Promise<string> {
    try {
      return Buffer.from((await compactDecrypt(sealed, this.#sealingKey)).plaintext).toString();
    } catch (cause) {
      throw new Error("A stored secret was encrypted under another SECRET_KEY", { cause });
    }
  }
}
