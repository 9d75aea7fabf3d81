import { and, eq, lte, type SQL, sql } from "drizzle-orm";
import { zeroHash } from "viem";
import { batched, type Db, only } from "../../core/index.ts";
import { lastConfirmedEvent } from "./inherited.ts";
import type { NodePool } from "./node-pool.ts";
import { afterLook, type BlockRef, type KnownHead, latenessOf, type Pace, unseen } from "./known-head.ts";
import { isSyncing, OLD_HEAD_MS, pastRhythm, type RawBlock, seenOf, timeOf } from "./node-state.ts";
import { chainHead } from "./tables.ts";

/** The indexer gets this long to take a look that is due, since it needs the block anyway. */
const GRACE_MS = 1500;
const CLAIM_MS = 2000;
/** With no new block for this long after one was due, the other nodes are asked too. */
const SECOND_OPINION_MS = 5000;
const NOW: SQL<number> = sql`(extract(epoch from clock_timestamp()) * 1000)::float8`;

export interface ChainHead extends BlockRef {
  /** Whether the last look found this block, as opposed to less or nothing. */
  isLevel: boolean;
  /** Whether a look has found it lately. */
  isCurrent: boolean;
  /** Whether the node shows it, but the chain must have gone on without the node. */
  isStuck: boolean;
  /** 0 while the chain shows no rhythm. */
  blockMs: number;
}

interface Stored {
  known: KnownHead;
  now: number;
}

/** The head of a chain, which never goes back for a node that knows less. One look at it serves every process. */
export class HeadWatch {
  readonly #db: Db;
  readonly #pool: NodePool;
  readonly #pace: Pace;
  readonly #deploymentId: () => Promise<string>;
  readonly #lookTogether = batched(async (_db, callers: null[]) => {
    const head = await this.#look();
    return callers.map(() => head);
  });

  constructor(db: Db, pool: NodePool, pace: Pace, deploymentId: () => Promise<string>) {
    this.#db = db;
    this.#pool = pool;
    this.#pace = pace;
    this.#deploymentId = deploymentId;
  }

  /** Asks the node, and throws if it is away. */
  look(): Promise<ChainHead> {
    return this.#lookTogether(this.#db, null);
  }

  /**
   * Asks the node only if a look is due and no other process takes it.
   * @param take For the indexer, which looks first and gets the whole block.
   */
  async shared(take?: (block: RawBlock) => void): Promise<ChainHead> {
    const stored = await this.#read();
    // The indexer's timer may fire a little early.
    if (stored.now < stored.known.dueAt + (take ? -50 : GRACE_MS)) return headOf(stored);
    const isOurs = await this.#claim(
      { claimedUntil: sql`${NOW} + ${CLAIM_MS}` },
      sql`claimed_until <= ${NOW} and (sighting ->> 'dueAt')::float8 = ${stored.known.dueAt}`,
    );
    return isOurs ? this.#look(take).catch(() => this.last()) : headOf(stored);
  }

  /** Asks nobody. */
  async last(): Promise<ChainHead> {
    return headOf(await this.#read());
  }

  /** Notes that the chain has had this block. */
  async raiseTo(block: BlockRef): Promise<void> {
    await this.#read();
    await this.#change((last) => (block.blockNumber > last.blockNumber ? unseen(block) : last));
  }

  /** Lets the head go back, as far as the last event that was confirmed. */
  async forget(): Promise<void> {
    const start = await this.#start();
    await this.#read();
    await this.#change(() => start);
  }

  /** True for one caller in this time, or in five blocks if that is longer. */
  takeSweep(everyMs: number): Promise<boolean> {
    const since = sql`${NOW} - greatest(${everyMs}, 5 * (sighting ->> 'blockMs')::float8)`;
    return this.#claim({ sweptAt: NOW }, lte(chainHead.sweptAt, since));
  }

  async #look(take?: (block: RawBlock) => void): Promise<ChainHead> {
    const { known, now: startedAt } = await this.#read();
    const wanted = known.blockNumber + Number(known.isLevel && startedAt > known.expectedAt + SECOND_OPINION_MS);
    const call = { method: "eth_getBlockByNumber", params: ["latest", take !== undefined] };
    const isLate = (block: RawBlock): boolean =>
      !!known.isTimed && latenessOf(known, timeOf(block), startedAt) > known.blockMs + SECOND_OPINION_MS;
    let best: RawBlock | undefined;
    try {
      await this.#pool.ask(
        async (node) => {
          const block = await node.ask<RawBlock | null>(call);
          if (block && Number(block.number) > Number(best?.number ?? -1)) best = block;
          return block;
        },
        { isEnough: (block) => !!block && Number(block.number) >= wanted && !isLate(block) },
      );
    } catch (error) {
      await this.#change((last) => afterLook(last, undefined, startedAt, this.#pace));
      throw error;
    }
    if (best) take?.(best);
    const seen = best && seenOf(best);
    const isFirst = seen && known.isTimed === undefined && seen.blockNumber >= known.blockNumber;
    const past = isFirst ? await pastRhythm(this.#pool, seen, startedAt) : undefined;
    const syncing = seen && startedAt - seen.time > OLD_HEAD_MS ? await this.#syncing(known, startedAt) : undefined;
    // Another process may have seen a later block meanwhile, which says nothing against this node.
    const isOvertaken = (last: KnownHead): boolean =>
      seen !== undefined && seen.blockNumber >= known.blockNumber && seen.blockNumber < last.blockNumber;
    return headOf(
      await this.#change((last) =>
        isOvertaken(last) ? last : afterLook({ ...last, ...past, syncing }, seen, startedAt, this.#pace),
      ),
    );
  }

  /** An old head is either a chain with nothing to do or a node that is far behind. */
  async #syncing({ syncing }: KnownHead, now: number): Promise<KnownHead["syncing"]> {
    if (syncing && !syncing.isSo && now - syncing.askedAt < OLD_HEAD_MS) return syncing;
    return { isSo: await isSyncing(this.#pool), askedAt: now };
  }

  async #read(): Promise<Stored> {
    const deployment = await this.#deploymentId();
    const [stored] = await this.#db
      .select({ known: chainHead.known, now: NOW })
      .from(chainHead)
      .where(eq(chainHead.deployment, deployment));
    if (stored) return stored;
    await this.#db
      .insert(chainHead)
      .values({ deployment, known: await this.#start() })
      .onConflictDoNothing();
    return this.#read();
  }

  async #start(): Promise<KnownHead> {
    const confirmed = await lastConfirmedEvent(this.#db, await this.#deploymentId());
    return unseen(confirmed ?? { blockNumber: 0, blockHash: zeroHash });
  }

  async #change(edit: (last: KnownHead) => KnownHead): Promise<Stored> {
    const ours = eq(chainHead.deployment, await this.#deploymentId());
    return this.#db.transaction(async (tx) => {
      const columns = { known: chainHead.known, now: NOW };
      const last = only(await tx.select(columns).from(chainHead).where(ours).for("update"));
      const known = edit(last.known);
      await tx.update(chainHead).set({ known, claimedUntil: 0 }).where(ours);
      return { known, now: last.now };
    });
  }

  async #claim(change: { claimedUntil: SQL } | { sweptAt: SQL }, isFree: SQL): Promise<boolean> {
    const ours = and(eq(chainHead.deployment, await this.#deploymentId()), isFree);
    return (await this.#db.update(chainHead).set(change).where(ours).returning({ at: chainHead.sweptAt })).length > 0;
  }
}

function headOf({ known, now }: Stored): ChainHead {
  const { blockNumber, blockHash, isLevel, isStuck = false, trustedUntil, blockMs } = known;
  return { blockNumber, blockHash, isLevel, isStuck, isCurrent: now < trustedUntil, blockMs };
}
