import { gte, inArray, isNotNull, ne } from "drizzle-orm";
import type { Outbox, SignedWrite } from "./outbox.ts";
import { chainWrite } from "./tables.ts";
import { indexedAmong } from "./write-status.ts";

/** A write that emits no log never shows in the index, and is not asked about for ever. */
const WATCH_FOR_MS = 60 * 60_000;

/** Mined writes that the index does not show. Asking it, and not the node, keeps an idle relayer free of RPC calls. */
export async function unindexedWrites(outbox: Outbox, amongNewest: number): Promise<string[]> {
  // A development chain can lose its last blocks at any later start.
  const since = outbox.node.isDevelopment ? 0 : Date.now() - WATCH_FOR_MS;
  const mined = (await outbox.newest(amongNewest)).filter(
    ({ status, signedAt }) => status === "mined" && (signedAt?.getTime() ?? 0) > since,
  );
  const indexed = await indexedAmong(outbox.db, mined);
  return mined.filter(({ transactionHash }) => !indexed.has(transactionHash ?? "")).map(({ id }) => id);
}

/** Looks again at concluded writes that the node's nonce or the index casts doubt on. Either may only be behind. */
export async function reopenUndone(outbox: Outbox, knownToNode: number, unindexed: string[]): Promise<void> {
  const wasMined = [isNotNull(chainWrite.blockNumber), ne(chainWrite.status, "sent")];
  for (const write of await outbox.signed(...wasMined, gte(chainWrite.nonce, knownToNode))) {
    // The same bytes can do no harm, and a chain that has become shorter may wait for just these.
    await outbox.broadcast(write);
    await reopenIfUndone(outbox, write);
  }
  if (unindexed.length === 0) return;
  const indexedBlock = await outbox.indexedBlock();
  for (const write of await outbox.signed(...wasMined, inArray(chainWrite.id, unindexed)))
    if ((write.blockNumber ?? 0) <= indexedBlock) await reopenIfUndone(outbox, write);
}

async function reopenIfUndone(outbox: Outbox, write: SignedWrite): Promise<void> {
  const { id, transactionHash, blockNumber } = write;
  const receipt = await outbox.node.receipt(write.attempts);
  const isUndone = receipt
    ? receipt.transactionHash !== transactionHash || Number(receipt.blockNumber) !== blockNumber
    : await outbox.node.isLeftOut(transactionHash, blockNumber ?? 0);
  if (!isUndone) return;
  outbox.log.warn({ writeId: id, blockNumber }, "A reorg took a relayed write out of its block");
  await outbox.update(write, { status: "sent", blockNumber: null, failure: null, signedAt: new Date() });
}
