import { compactDecrypt, CompactEncrypt } from "jose";
import { hkdfSync } from "node:crypto";

/** Everything that hangs on SECRET_KEY. Each purpose gets its own key. An old secret opens and verifies, and no more. */
export class Vault {
  readonly #secrets: [current: string, ...old: string[]];
  readonly #sealingKeys: [Uint8Array, ...Uint8Array[]];
  #imported: CryptoKey | undefined;

  constructor(secret: string, oldSecrets: string[] = []) {
    this.#secrets = [secret, ...oldSecrets.filter((old) => old !== secret)];
    this.#sealingKeys = this.keysFor("sealing");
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

  async seal(text: string): Promise<string> {
    // jose would import raw bytes anew for each call.
    this.#imported ??= await crypto.subtle.importKey("raw", Buffer.from(this.#sealingKeys[0]), "AES-GCM", false, [
      "encrypt",
    ]);
    return new CompactEncrypt(Buffer.from(text))
      .setProtectedHeader({ alg: "dir", enc: "A256GCM" })
      .encrypt(this.#imported);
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
