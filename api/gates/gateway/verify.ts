import { and, asc, eq, gt } from "drizzle-orm";
import { type Db, keyOf } from "../../core/index.ts";
import type { Notary } from "./notary.ts";
import { type Receipt, receipt, receiptChain } from "./tables.ts";

const PAGE_SIZE = 2000;

export interface Integrity {
  valid: boolean;
  length: number;
  brokenAt: number | null;
  reason: string | null;
}

/** Goes through a chain from its start, in one snapshot of the database. */
export function verifyChain(db: Db, notary: Notary, accountId: string, agentId: string): Promise<Integrity> {
  const agentKey = keyOf(agentId);
  const ofChain = and(eq(receipt.accountId, accountId), eq(receipt.agentKey, agentKey));

  async function verify(tx: Db): Promise<Integrity> {
    const length = await tx.$count(receipt, ofChain);
    const broken = (brokenAt: number, reason: string): Integrity => ({ valid: false, length, brokenAt, reason });

    let last: Receipt | undefined;
    for (let checked = 0; checked < length;) {
      const page = await tx
        .select()
        .from(receipt)
        .where(and(ofChain, last && gt(receipt.sequence, last.sequence)))
        .orderBy(asc(receipt.sequence))
        .limit(PAGE_SIZE);
      for (const stored of page) {
        checked += 1;
        if (stored.sequence !== checked) return broken(checked, "This receipt is missing");
        const expected = notary.sign(agentId, stored);
        if (expected.receiptHash !== stored.receiptHash) return broken(checked, "This receipt was edited or moved");
        if (!notary.isGenuine(stored))
          return broken(
            checked,
            "This receipt is forged, or was signed under a key that is neither SECRET_KEY nor in OLD_SECRET_KEYS",
          );
        if (stored.previousHash !== (last?.receiptHash ?? null))
          return broken(checked, "This receipt does not follow from the one before");
        last = stored;
      }
    }

    const [end] = await tx
      .select()
      .from(receiptChain)
      .where(and(eq(receiptChain.accountId, accountId), eq(receiptChain.agentKey, agentKey)));
    if (end ? !notary.isIntact({ ...end, agentId }) : length > 0)
      return broken(length + 1, "The record of the chain's end was edited or removed");
    if (end && end.lastHash !== (last?.receiptHash ?? null))
      return broken(Math.min(length, end.receipts) + 1, `The chain should have ${end.receipts} receipts`);
    return { valid: true, length, brokenAt: null, reason: null };
  }
  return db.transaction(verify, { isolationLevel: "repeatable read", accessMode: "read only" });
}
