import { and, asc, desc, eq, isNotNull, max, type SQL, sql } from "drizzle-orm";
import type { Logger } from "pino";
import { type Hex, keccak256, type LocalAccount } from "viem";
import { refundEvent } from "../../accounts/index.ts";
import { type Db, errorSummary, Problem } from "../../core/index.ts";
import type { Chain } from "../reader/chain.ts";
import { readHead } from "../reader/index-status.ts";
import { readBroadcastAnswer } from "../node-errors.ts";
import { NodeView } from "./node-view.ts";
import { simulate } from "./simulate.ts";
import { chainWrite, type WriteRow } from "./tables.ts";
import type { Terms } from "./terms.ts";
import type { Placed } from "./write-status.ts";

export const BATCH_SIZE = 100;

/** Sent and not yet known to be mined, or not yet sent. Written so that it matches the partial index. */
export const IS_OUTSTANDING: SQL = sql`${chainWrite.status} in ('queued', 'sent')`;

export type SignedWrite = WriteRow & { nonce: number; signedTransaction: Hex; transactionHash: Hex; signedAt: Date };

/**
 * The relayer's writes on one deployment, and the steps that one of them can take. Each step can be cut off at any
 * line: a transaction is stored before it is broadcast, and broadcasting the same bytes twice has no further effect.
 */
export class Outbox {
  readonly node: NodeView;
  readonly db: Db;
  readonly chain: Chain;
  readonly account: LocalAccount;
  readonly log: Logger;
  readonly #deployment: string;
  readonly #mine: SQL | undefined;

  constructor(db: Db, chain: Chain, account: LocalAccount, deployment: string, log: Logger) {
    this.node = new NodeView(chain, account.address);
    this.db = db;
    this.chain = chain;
    this.account = account;
    this.log = log;
    this.#deployment = deployment;
    this.#mine = and(eq(chainWrite.deployment, deployment), eq(chainWrite.sender, account.address));
  }

  /** In the order of their nonces. */
  async signed(...conditions: SQL[]): Promise<SignedWrite[]> {
    const where = and(this.#mine, ...conditions);
    const rows = await this.db.select().from(chainWrite).where(where).orderBy(asc(chainWrite.nonce)).limit(BATCH_SIZE);
    return rows as SignedWrite[];
  }

  async has(condition: SQL): Promise<boolean> {
    return (await this.db.$count(chainWrite, and(this.#mine, condition))) > 0;
  }

  /** The newest writes, without their calldata. */
  newest(count: number): Promise<(Placed & Pick<WriteRow, "id" | "signedAt">)[]> {
    const { id, status, transactionHash, blockNumber, signedAt } = chainWrite;
    return this.db
      .select({ id, status, transactionHash, blockNumber, signedAt })
      .from(chainWrite)
      .where(and(this.#mine, isNotNull(chainWrite.nonce)))
      .orderBy(desc(chainWrite.nonce))
      .limit(count);
  }

  async nextNonce(knownToNode: number): Promise<number> {
    const [stored] = await this.db
      .select({ nonce: max(chainWrite.nonce) })
      .from(chainWrite)
      .where(this.#mine);
    return Math.max(knownToNode, (stored?.nonce ?? -1) + 1);
  }

  async indexedBlock(): Promise<number> {
    return (await readHead(this.db))?.blockNumber ?? 0;
  }

  /** The gas that it would take, or why the registry would refuse it. */
  async estimate(write: WriteRow, blockNumber?: number): Promise<bigint | Problem> {
    if (write.deployment !== this.#deployment)
      return new Problem(409, "chain_replaced", "The chain was replaced before this write was sent");
    try {
      return await simulate(this.chain, this.account.address, write.calldata, blockNumber);
    } catch (error) {
      if (error instanceof Problem) return error;
      throw error;
    }
  }

  /** A node that lags refuses what the chain would take. So a refusal must hold at the newest block that is known. */
  async judge(write: WriteRow): Promise<bigint | Problem> {
    const gas = await this.estimate(write);
    if (!(gas instanceof Problem)) return gas;
    const head = Number(await this.chain.client.getBlockNumber());
    return this.estimate(write, this.node.isDevelopment ? head : Math.max(head, await this.indexedBlock()));
  }

  async sign(write: WriteRow, nonce: number, terms: Terms, head: number): Promise<SignedWrite> {
    const { chainId, registry } = this.chain.settings;
    const transaction = { chainId, to: registry, data: write.calldata, nonce, ...terms };
    const signedTransaction = await this.account.signTransaction(transaction);
    const transactionHash = keccak256(signedTransaction);
    const change = {
      status: "sent" as const,
      sender: this.account.address,
      nonce,
      signedTransaction,
      transactionHash,
      attempts: [transactionHash, ...(nonce === write.nonce ? write.attempts : [])],
      signedAt: new Date(),
      signedAtBlock: head,
      reverts: write.reverts,
      blockNumber: null,
      delayReason: null,
    };
    await this.update(write, change);
    return { ...write, ...change };
  }

  /** An error is only noted: whether the transaction got through is settled by the blocks. Tells if there was none. */
  async broadcast(write: SignedWrite): Promise<boolean> {
    const delayReason = await this.offer(write.signedTransaction);
    if (write.status === "sent" && delayReason !== write.delayReason) await this.update(write, { delayReason });
    return delayReason === null;
  }

  /** Gives the node's objection, if it has one. */
  async offer(serializedTransaction: Hex): Promise<string | null> {
    try {
      await this.chain.client.sendRawTransaction({ serializedTransaction });
      return null;
    } catch (error) {
      const text = errorSummary(error).replaceAll("\0", "").slice(0, 300).toWellFormed();
      return readBroadcastAnswer(text) === "known" ? null : text;
    }
  }

  async fail(write: WriteRow, { status, code, message }: Problem, place: Partial<Placed> = {}): Promise<void> {
    const failure = { status, code, detail: message };
    const change = { ...place, status: "failed", exclusiveKey: null, delayReason: null, failure } as const;
    const costNoGas = place.blockNumber === undefined && write.reverts === null;
    await this.db.transaction(async (tx) => {
      // A write that cost no gas was only refused late, and a refusal uses no quota.
      if (write.accountId && costNoGas) await refundEvent(tx, write.accountId, write.createdAt);
      await tx.update(chainWrite).set(change).where(eq(chainWrite.id, write.id));
    });
  }

  async update(write: WriteRow, change: Partial<WriteRow>): Promise<void> {
    await this.db.update(chainWrite).set(change).where(eq(chainWrite.id, write.id));
  }
}
