import type { Hex, TransactionReceipt } from "viem";
import { Problem } from "../../core/index.ts";
import type { Outbox, SignedWrite } from "./outbox.ts";
import { gasLimitFor, raisedGasLimit, ranOutOfGas, termsFor } from "./terms.ts";
import { findInIndex } from "./write-status.ts";

/** Each costs the relayer its gas, and a signer's contract could bring them about on purpose. */
const MAX_RESENDS_FOR_GAS = 2;
const SEARCH_FOR_MS = 10 * 60_000;
const MINED = { status: "mined", exclusiveKey: null, delayReason: null } as const;

/**
 * Settles a write whose nonce the chain has used. It gets a new nonce only once a block shows that the old one went to
 * a transaction which did not do its work.
 */
export async function conclude(outbox: Outbox, write: SignedWrite): Promise<void> {
  const receipt = await outbox.node.receipt(write.attempts);
  if (!receipt) return concludeWithoutReceipt(outbox, write);
  if (receipt.status !== "success") return concludeReverted(outbox, write, receipt);
  await outbox.update(write, { ...placeOf(receipt), ...MINED });
}

async function concludeReverted(outbox: Outbox, write: SignedWrite, receipt: TransactionReceipt): Promise<void> {
  const place = placeOf(receipt);
  const estimate = await outbox.judge(write);
  if (estimate instanceof Problem) return outbox.fail(write, estimate, place);

  const { gas } = await outbox.chain.client.getTransaction({ hash: receipt.transactionHash });
  if (!ranOutOfGas(gas, receipt.gasUsed, estimate))
    return outbox.fail(write, new Problem(409, "chain_refused", "The transaction reverted"), place);
  const reverts = (write.reverts ?? 0) + 1;
  if (reverts > MAX_RESENDS_FOR_GAS) {
    const detail = `The transaction ran out of gas ${reverts} times, though each had more than the node's estimate`;
    return outbox.fail(write, new Problem(409, "chain_refused", detail), place);
  }
  if (!(await outbox.node.isSettled(receipt.blockNumber))) return;
  outbox.log.warn({ writeId: write.id, ...place }, "A relayed write ran out of gas, and is sent again with more");
  await sendAnew(outbox, { ...write, reverts }, raisedGasLimit(gas, estimate));
}

async function concludeWithoutReceipt(outbox: Outbox, write: SignedWrite): Promise<void> {
  // Whatever the node said against it is no longer why it waits.
  if (write.delayReason !== null) await outbox.update(write, { delayReason: null });
  const user = await outbox.node.userOf(write.nonce);
  if (!user) return concludeFromIndex(outbox, write);
  if (write.attempts.includes(user.hash) || !(await outbox.node.isSettled(user.blockNumber))) return;

  const estimate = await outbox.judge(write);
  outbox.log.warn(
    { writeId: write.id, nonce: write.nonce, takenBy: user.hash },
    "Another program used the relayer's nonce, so the write needs a new one. Send nothing else from that account.",
  );
  await (estimate instanceof Problem ? outbox.fail(write, estimate) : sendAnew(outbox, write, gasLimitFor(estimate)));
}

/** For a nonce that was used before the oldest state that the node keeps. The index then has the last word. */
async function concludeFromIndex(outbox: Outbox, write: SignedWrite): Promise<void> {
  if (Date.now() - write.signedAt.getTime() < SEARCH_FOR_MS) return;
  const nonce = await outbox.node.nonce(BigInt(await outbox.indexedBlock())).catch(() => 0);
  if (nonce <= write.nonce) return;
  const place = await findInIndex(outbox.db, write.attempts);
  if (place) return outbox.update(write, { ...place, ...MINED });
  const detail =
    "Something else sent a transaction from the relayer's account in this one's place. Send the request again.";
  outbox.log.warn({ writeId: write.id, nonce: write.nonce }, detail);
  await outbox.fail(write, new Problem(409, "nonce_taken", detail));
}

async function sendAnew(outbox: Outbox, write: SignedWrite, gas: bigint): Promise<void> {
  const [knownToNode, { head, baseFee }, tip] = await Promise.all([
    outbox.node.nonce("pending"),
    outbox.node.market(),
    outbox.chain.client.estimateMaxPriorityFeePerGas(),
  ]);
  const nonce = await outbox.nextNonce(knownToNode);
  await outbox.broadcast(await outbox.sign(write, nonce, termsFor(gas, { baseFee, tip }), head));
}

function placeOf({ transactionHash, blockNumber }: TransactionReceipt): { transactionHash: Hex; blockNumber: number } {
  return { transactionHash, blockNumber: Number(blockNumber) };
}
