import { createHmac } from "node:crypto";
import { sha256, type Vault } from "../../core/index.ts";
import type { Receipt, ReceiptChain } from "./tables.ts";

export type Unsigned = Omit<Receipt, "receiptHash" | "signature">;

/** Signs receipts and the ends of their chains, with a key that is not in the database. */
export class Notary {
  readonly #key: Uint8Array;

  constructor(vault: Vault) {
    this.#key = vault.keyFor("receipts");
  }

  /** The hash needs no secret, so whoever holds receipts can check their chain. */
  sign(agentId: string, unsigned: Unsigned): Receipt {
    const { accountId, sequence, id, action, result, timestamp, previousHash } = unsigned;
    const receiptHash = sha256(
      JSON.stringify([accountId, agentId, sequence, id, action, result, timestamp, previousHash]),
    );
    return { ...unsigned, receiptHash, signature: this.#mac(receiptHash) };
  }

  sealOf({
    accountId,
    agentId,
    receipts,
    earned,
    weightedResults,
    totalWeight,
    lastHash,
  }: Omit<ReceiptChain, "seal">): string {
    return this.#mac(
      JSON.stringify(["end", accountId, agentId, receipts, earned, weightedResults, totalWeight, lastHash]),
    );
  }

  #mac(text: string): string {
    return createHmac("sha256", this.#key).update(text).digest("hex");
  }
}
