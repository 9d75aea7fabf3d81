import { createHmac } from "node:crypto";
import { sha256, type Vault } from "../../core/index.ts";
import type { Receipt, ReceiptChain } from "./tables.ts";

export type Unsigned = Omit<Receipt, "receiptHash" | "signature">;

/** Signs receipts and the ends of their chains, with a key that is not in the database. */
export class Notary {
  readonly #keys: [current: Uint8Array, ...old: Uint8Array[]];

  constructor(vault: Vault) {
    this.#keys = vault.keysFor("receipts");
  }

  /** The hash needs no secret, so whoever holds receipts can check their chain. */
  sign(agentId: string, unsigned: Unsigned): Receipt {
    const { accountId, sequence, id, action, result, timestamp, previousHash } = unsigned;
    const receiptHash = sha256(
      JSON.stringify([accountId, agentId, sequence, id, action, result, timestamp, previousHash]),
    );
    return { ...unsigned, receiptHash, signature: this.#mac(receiptHash) };
  }

  isGenuine({ receiptHash, signature }: Receipt): boolean {
    return this.#isMac(receiptHash, signature);
  }

  sealOf(end: Omit<ReceiptChain, "seal">): string {
    return this.#mac(textOf(end));
  }

  isIntact(end: ReceiptChain): boolean {
    return this.#isMac(textOf(end), end.seal);
  }

  #isMac(text: string, mac: string): boolean {
    return this.#keys.some((key) => this.#mac(text, key) === mac);
  }

  #mac(text: string, key = this.#keys[0]): string {
    return createHmac("sha256", key).update(text).digest("hex");
  }
}

function textOf(end: Omit<ReceiptChain, "seal">): string {
  const { accountId, agentId, receipts, earned, weightedResults, totalWeight, lastHash } = end;
  return JSON.stringify(["end", accountId, agentId, receipts, earned, weightedResults, totalWeight, lastHash]);
}
