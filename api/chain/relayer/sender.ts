import { and, asc, eq, gte, lt } from "drizzle-orm";
import type { Logger } from "pino";
import { type LocalAccount, parseTransaction } from "viem";
import { type Db, Problem } from "../../core/index.ts";
import type { Chain } from "../reader/chain.ts";
import type { Wait } from "../reader/rhythm.ts";
import { conclude } from "./conclude.ts";
import { readBroadcastAnswer } from "../node-errors.ts";
import type { Market } from "./node-view.ts";
import { BATCH_SIZE, IS_OUTSTANDING, Outbox, type SignedWrite } from "./outbox.ts";
import { reopenUndone, unindexedWrites } from "./reorgs.ts";
import { chainWrite, type WriteRow } from "./tables.ts";
import { betterTerms, gasLimitFor, termsFor } from "./terms.ts";

export { IS_OUTSTANDING };

const OVERDUE_AFTER: Wait = { blocks: 2, ms: 4000 };
/** Also for a chain that makes no empty blocks. */
const OVERDUE_AFTER_MS = 30_000;

/** One round of moving writes towards the chain, by whoever holds the relayer's lock. */
export class SendingRound {
  readonly #outbox: Outbox;
  #tip: Promise<bigint> | undefined;

  constructor(db: Db, chain: Chain, account: LocalAccount, deployment: string, log: Logger) {
    this.#outbox = new Outbox(db, chain, account, deployment, log);
  }

  /**
   * @param lookBack How many of the newest writes are checked for a reorg.
   * @returns Whether more writes are waiting to be signed.
   */
  async run(lookBack = BATCH_SIZE): Promise<boolean> {
    const outbox = this.#outbox;
    const queued = await outbox.db
      .select()
      .from(chainWrite)
      .where(and(IS_OUTSTANDING, eq(chainWrite.status, "queued")))
      .orderBy(asc(chainWrite.position))
      .limit(BATCH_SIZE);
    const unindexed = await unindexedWrites(outbox, lookBack);
    if (queued.length === 0 && unindexed.length === 0 && !(await this.#hasSent())) return false;

    this.#tip = undefined;
    const knownToNode = await outbox.node.nonce("pending");
    try {
      await reopenUndone(outbox, knownToNode, unindexed);
      await this.#pushWaiting(knownToNode);
      await this.#sendQueued(queued, knownToNode);
    } finally {
      // A write that the node cannot estimate must not hide that others are done.
      await this.#concludeMined();
    }
    return queued.length === BATCH_SIZE;
  }

  /** Broadcasts again what a crash, a pool or a reorg lost, on better terms if the old ones no longer do. */
  async #pushWaiting(knownToNode: number): Promise<void> {
    const outbox = this.#outbox;
    if (!(await this.#hasSent())) return;
    const waiting = await outbox.signed(IS_OUTSTANDING, gte(chainWrite.nonce, await outbox.node.nonce("latest")));
    const [first] = waiting;
    if (!first) return;
    const market = await outbox.node.market();
    if (first.nonce > knownToNode && ageOf(first) > OVERDUE_AFTER_MS) await this.#fillGap(knownToNode, market);

    const overdueAfter = await outbox.chain.blocksIn(OVERDUE_AFTER);
    for (const write of waiting) {
      const isOverdue = market.head - (write.signedAtBlock ?? 0) >= overdueAfter || ageOf(write) > OVERDUE_AFTER_MS;
      // The node's nonce also counts an older attempt, or another program's transaction, so it may lack this one.
      const isInDoubt = write.delayReason !== null || (isOverdue && write === first);
      const current = await this.#renew(write, market, isOverdue, isInDoubt);
      const isDue = current !== write || isInDoubt || write.nonce >= knownToNode;
      // Nothing can be mined before the one that the node refuses.
      if (isDue && !(await outbox.broadcast(current))) return;
    }
  }

  /** Signs it again under the same nonce, if it needs other fees or another gas limit. */
  async #renew(write: SignedWrite, market: Market, isOverdue: boolean, isInDoubt: boolean): Promise<SignedWrite> {
    const { gas = 0n, maxFeePerGas = 0n, maxPriorityFeePerGas = 0n } = parseTransaction(write.signedTransaction);
    if (!isOverdue && !isInDoubt && maxFeePerGas >= market.baseFee + maxPriorityFeePerGas) return write;
    // With or without an estimate it has to be mined, since later writes wait for its nonce.
    const estimate = isInDoubt ? await this.#outbox.estimate(write).catch(() => undefined) : undefined;
    const terms = betterTerms(
      { gas, maxFeePerGas, maxPriorityFeePerGas },
      {
        baseFee: market.baseFee,
        tip: await this.#marketTip(),
        isOverdue,
        refusal: readBroadcastAnswer(write.delayReason ?? ""),
        estimate: estimate instanceof Problem ? undefined : estimate,
      },
    );
    return terms ? this.#outbox.sign(write, write.nonce, terms, market.head) : write;
  }

  /** Another program's transaction that was dropped leaves a nonce unused, and all later ones would wait for ever. */
  async #fillGap(nonce: number, { baseFee }: Market): Promise<void> {
    const { account, chain, log } = this.#outbox;
    const held = await this.#outbox.signed(eq(chainWrite.nonce, nonce));
    if (held.some(({ status, blockNumber }) => status === "sent" || blockNumber !== null)) return;
    const to = account.address;
    const gas = await chain.client.estimateGas({ account: to, to, prepare: false });
    const terms = termsFor(gasLimitFor(gas), { baseFee, tip: await this.#marketTip() });
    const empty = await account.signTransaction({ chainId: chain.settings.chainId, to, nonce, ...terms });
    if ((await this.#outbox.offer(empty)) === null)
      log.warn({ nonce }, "The node has no transaction for one of the relayer's nonces, so an empty one was sent");
  }

  async #sendQueued(queued: WriteRow[], knownToNode: number): Promise<void> {
    if (queued.length === 0) return;
    const outbox = this.#outbox;
    const [{ head, baseFee }, tip] = await Promise.all([outbox.node.market(), this.#marketTip()]);
    let nonce = await outbox.nextNonce(knownToNode);
    for (const write of queued) {
      const gas = await outbox.judge(write);
      if (gas instanceof Problem) await outbox.fail(write, gas);
      else
        await outbox.broadcast(await outbox.sign(write, nonce++, termsFor(gasLimitFor(gas), { baseFee, tip }), head));
    }
  }

  async #concludeMined(): Promise<void> {
    const outbox = this.#outbox;
    if (!(await this.#hasSent())) return;
    for (const write of await outbox.signed(IS_OUTSTANDING, lt(chainWrite.nonce, await outbox.node.nonce("latest"))))
      await conclude(outbox, write);
  }

  #hasSent(): Promise<boolean> {
    return this.#outbox.has(IS_OUTSTANDING);
  }

  #marketTip(): Promise<bigint> {
    return (this.#tip ??= this.#outbox.chain.client.estimateMaxPriorityFeePerGas());
  }
}

function ageOf(write: SignedWrite): number {
  return Date.now() - write.signedAt.getTime();
}

export function countOutstandingWrites(db: Db): Promise<number> {
  return db.$count(chainWrite, IS_OUTSTANDING);
}
