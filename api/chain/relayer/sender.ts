import { and, asc, eq, gte, lt, max, type SQL, sql } from "drizzle-orm";
import {
  type Hex,
  keccak256,
  type LocalAccount,
  parseTransaction,
  type TransactionReceipt,
  TransactionReceiptNotFoundError,
} from "viem";
import { refundEvent } from "../../accounts/index.ts";
import { type Db, errorSummary, Problem } from "../../core/index.ts";
import type { Chain } from "../reader/chain.ts";
import { simulate } from "./simulate.ts";
import { chainWrite, type WriteRow } from "./tables.ts";

const BATCH_SIZE = 100;
const RAISE_FEE_AFTER_MS = 60_000;
/** A node behind a load balancer may know of a nonce before it can show the receipt. */
const RECEIPT_GRACE_MS = 10 * 60_000;

/** Sent and not yet known to be mined, or not yet sent. Written so that it matches the partial index. */
export const IS_OUTSTANDING: SQL = sql`${chainWrite.status} in ('queued', 'sent')`;

interface Fees {
  maxFeePerGas: bigint;
  maxPriorityFeePerGas: bigint;
}

/**
 * One round of moving writes towards the chain, by whoever holds the relayer's lock. It can be cut off at any line:
 * a transaction is stored before it is broadcast, and broadcasting the same bytes twice has no further effect.
 */
export class SendingRound {
  readonly #db: Db;
  readonly #chain: Chain;
  readonly #account: LocalAccount;
  readonly #deployment: string;
  readonly #mine: SQL | undefined;

  constructor(db: Db, chain: Chain, account: LocalAccount, deployment: string) {
    this.#db = db;
    this.#chain = chain;
    this.#account = account;
    this.#deployment = deployment;
    this.#mine = and(eq(chainWrite.deployment, deployment), eq(chainWrite.sender, account.address));
  }

  /** @returns Whether more writes are waiting to be signed. */
  async run(): Promise<boolean> {
    const knownToNode = await this.#nonce("pending");
    await this.#resendFrom(knownToNode);
    const signed = await this.#sendQueued(knownToNode);
    await this.#confirm();
    return signed === BATCH_SIZE;
  }

  /** What the node lacks was lost in a crash, dropped from its pool, or undone by a reorg. */
  async #resendFrom(nonce: number): Promise<void> {
    const lost = await this.#db
      .select()
      .from(chainWrite)
      .where(and(this.#mine, gte(chainWrite.nonce, nonce)))
      .orderBy(asc(chainWrite.nonce))
      .limit(BATCH_SIZE);
    for (const write of lost) {
      if (write.status !== "sent")
        await this.#update(write, { status: "sent", blockNumber: null, failure: null, signedAt: new Date() });
      if (!(await this.#broadcast(write))) return;
    }
  }

  async #sendQueued(knownToNode: number): Promise<number> {
    const queued = await this.#db
      .select()
      .from(chainWrite)
      .where(and(IS_OUTSTANDING, eq(chainWrite.status, "queued")))
      .orderBy(asc(chainWrite.position))
      .limit(BATCH_SIZE);
    if (queued.length === 0) return 0;
    const [stored] = await this.#db
      .select({ nonce: max(chainWrite.nonce) })
      .from(chainWrite)
      .where(this.#mine);
    let nonce = Math.max(knownToNode, (stored?.nonce ?? -1) + 1);
    const fees = await this.#chain.client.estimateFeesPerGas();

    for (const write of queued) {
      const gas = await this.#gasFor(write);
      if (gas instanceof Problem) await this.#fail(write, gas);
      // The state may change before it is mined, and unused gas costs nothing.
      else await this.#broadcast(await this.#sign(write, nonce++, (gas * 3n) / 2n + 60_000n, fees));
    }
    return queued.length;
  }

  async #confirm(): Promise<void> {
    const sent = and(this.#mine, IS_OUTSTANDING);
    if ((await this.#db.$count(chainWrite, sent)) === 0) return;
    const mined = await this.#nonce("latest");
    for (const write of await this.#db
      .select()
      .from(chainWrite)
      .where(and(sent, lt(chainWrite.nonce, mined)))
      .limit(BATCH_SIZE)) {
      await this.#conclude(write);
    }
    const waiting = await this.#db
      .select()
      .from(chainWrite)
      .where(
        and(sent, gte(chainWrite.nonce, mined), lt(chainWrite.signedAt, new Date(Date.now() - RAISE_FEE_AFTER_MS))),
      )
      .orderBy(asc(chainWrite.nonce))
      .limit(BATCH_SIZE);
    if (waiting.length > 0) await this.#raiseFees(waiting);
  }

  async #conclude(write: WriteRow): Promise<void> {
    const receipt = await this.#receipt(write.attempts);
    if (!receipt) {
      if (Date.now() - (write.signedAt?.getTime() ?? 0) < RECEIPT_GRACE_MS) return;
      const detail =
        "Something else sent a transaction from the relayer's account in this one's place. Send the request again.";
      return this.#fail(write, new Problem(409, "nonce_taken", detail));
    }
    const place = { transactionHash: receipt.transactionHash, blockNumber: Number(receipt.blockNumber) };
    if (receipt.status === "success")
      return this.#update(write, { ...place, status: "mined", exclusiveKey: null, delayReason: null });

    await this.#update(write, place);
    const now = await this.#gasFor(write);
    await this.#fail(
      write,
      now instanceof Problem ? now : new Problem(409, "chain_refused", "The transaction reverted"),
    );
  }

  /** Follows the market up, and no further: a transaction that waits for another reason keeps its fee. */
  async #raiseFees(waiting: WriteRow[]): Promise<void> {
    const market = await this.#chain.client.estimateFeesPerGas();
    // A node takes a replacement only if both fees are at least a tenth higher.
    const raised = (old: bigint, current: bigint): bigint => (current > old + old / 8n ? current : old + old / 8n + 1n);
    for (const write of waiting) {
      const {
        nonce = 0,
        gas = 0n,
        maxFeePerGas = 0n,
        maxPriorityFeePerGas = 0n,
      } = parseTransaction(write.signedTransaction ?? "0x");
      if (market.maxFeePerGas <= maxFeePerGas && market.maxPriorityFeePerGas <= maxPriorityFeePerGas) continue;
      const fees = {
        maxFeePerGas: raised(maxFeePerGas, market.maxFeePerGas),
        maxPriorityFeePerGas: raised(maxPriorityFeePerGas, market.maxPriorityFeePerGas),
      };
      await this.#broadcast(await this.#sign(write, nonce, gas, fees));
    }
  }

  async #gasFor(write: WriteRow): Promise<bigint | Problem> {
    if (write.deployment !== this.#deployment) {
      return new Problem(409, "chain_replaced", "The chain was replaced before this write was sent");
    }
    try {
      return await simulate(this.#chain, this.#account.address, write.calldata);
    } catch (error) {
      if (error instanceof Problem) return error;
      throw error;
    }
  }

  async #sign(write: WriteRow, nonce: number, gas: bigint, fees: Fees): Promise<WriteRow> {
    const { chainId, registry } = this.#chain.settings;
    const signedTransaction = await this.#account.signTransaction({
      chainId,
      to: registry,
      data: write.calldata,
      nonce,
      gas,
      ...fees,
    });
    const transactionHash = keccak256(signedTransaction);
    const attempts = [transactionHash, ...write.attempts];
    const change = {
      status: "sent" as const,
      sender: this.#account.address,
      nonce,
      signedTransaction,
      transactionHash,
      attempts,
      signedAt: new Date(),
    };
    await this.#update(write, change);
    return { ...write, ...change };
  }

  /** A refusal is only noted. Whether the transaction got through is settled by the nonce and the receipt. */
  async #broadcast(write: WriteRow): Promise<boolean> {
    try {
      await this.#chain.client.sendRawTransaction({ serializedTransaction: write.signedTransaction ?? "0x" });
      return true;
    } catch (error) {
      await this.#update(write, { delayReason: errorSummary(error).replaceAll("\0", "").slice(0, 300).toWellFormed() });
      return false;
    }
  }

  async #receipt(hashes: Hex[]): Promise<TransactionReceipt | undefined> {
    for (const hash of hashes) {
      try {
        return await this.#chain.client.getTransactionReceipt({ hash });
      } catch (error) {
        if (!(error instanceof TransactionReceiptNotFoundError)) throw error;
      }
    }
    return undefined;
  }

  #nonce(blockTag: "pending" | "latest"): Promise<number> {
    return this.#chain.client.getTransactionCount({ address: this.#account.address, blockTag });
  }

  async #fail(write: WriteRow, { status, code, message }: Problem): Promise<void> {
    const change = {
      status: "failed",
      exclusiveKey: null,
      delayReason: null,
      failure: { status, code, detail: message },
    } as const;
    await this.#db.transaction(async (tx) => {
      // A write that cost no gas was only refused late, and a refusal uses no quota.
      if (write.accountId && write.nonce === null) await refundEvent(tx, write.accountId, write.createdAt);
      await tx.update(chainWrite).set(change).where(eq(chainWrite.id, write.id));
    });
  }

  async #update(write: WriteRow, change: Partial<WriteRow>): Promise<void> {
    await this.#db.update(chainWrite).set(change).where(eq(chainWrite.id, write.id));
  }
}

export function countOutstandingWrites(db: Db): Promise<number> {
  return db.$count(chainWrite, IS_OUTSTANDING);
}
