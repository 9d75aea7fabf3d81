import { and, between, desc, eq, ne } from "drizzle-orm";
import { setImmediate as nextTurn } from "node:timers/promises";
import { LOGS_PER_BLOCK } from "../../../indexer/columns.ts";
import { erc8004AgentId } from "../../../sdk/src/erc8004.ts";
import type { BlockRef, ChainRow, Cursor, Erc8004Feed, Erc8004Log, Range, Reached } from "../../chain/index.ts";
import { type Db, keyOf, lockUntilCommit } from "../../core/index.ts";
import { WEIGHTS_LOCK } from "../../trust/index.ts";
import type { Mirror } from "./mirror.ts";
import { type AppliedLog, appliedLog, type NewLog, tokenAgent } from "./tables.ts";

const LOGS_PER_TRANSACTION = 2500;
const AGENTS_PER_TRANSACTION = 200;

export interface FollowerOptions {
  feed: Erc8004Feed;
  cursor: Cursor;
  mirror: Mirror;
  clock: () => Date;
}

export const blockOf = ({ sequence }: { sequence: number }): number => Math.floor(sequence / LOGS_PER_BLOCK);
const refOf = (log: AppliedLog): BlockRef => ({ blockNumber: blockOf(log), blockHash: log.blockHash });

function newestLogs(db: Db, chainId: number, count: number): Promise<AppliedLog[]> {
  return db
    .select()
    .from(appliedLog)
    .where(eq(appliedLog.chainId, chainId))
    .orderBy(desc(appliedLog.sequence))
    .limit(count);
}

export async function lastApplied(db: Db, chainId: number): Promise<AppliedLog | undefined> {
  return (await newestLogs(db, chainId, 1))[0];
}

/** Applies one chain's confirmed ERC-8004 logs in order, and takes back those that a reorg has undone. */
export class Erc8004Follower {
  readonly #options: FollowerOptions;
  readonly #chainId: number;
  #areScalesApplied = false;

  constructor(options: FollowerOptions) {
    this.#options = options;
    this.#chainId = options.feed.settings.chain.chainId;
  }

  /** Does one piece of work, and tells whether there is more. The caller holds the chain's lock. */
  async step(db: Db): Promise<boolean> {
    const { feed, cursor } = this.#options;
    if (await this.#rescale(db)) return true;
    const origin = await feed.origin();
    const [row, last] = [await cursor.read(db), await lastApplied(db, this.#chainId)];
    if (row.origin !== origin || (last && last.origin !== origin)) {
      await this.#begin(db, origin, last);
      return true;
    }

    const next = await feed.after(row, last && refOf(last));
    if (next.isUndone) await this.#rewind(db, row);
    else if (next.range) await this.#applyRange(db, row, origin, next.range, next.head, next.isLevel);
    else await cursor.noteHead(db, next.head, next.isLevel);
    return next.isUndone || (next.range !== undefined && !next.isLevel);
  }

  async #begin(db: Db, origin: string, last: AppliedLog | undefined): Promise<void> {
    const { cursor, mirror, clock } = this.#options;
    // Other addresses, another start block or another chain of that id.
    if (last && last.origin !== origin) {
      await cursor.restart(db, null, null);
      const logs = await newestLogs(db, this.#chainId, LOGS_PER_TRANSACTION);
      return this.#locked(db, (tx) => mirror.takeBack(tx, logs, clock()));
    }
    // Logs from before there were cursors may end in the middle of a block.
    await cursor.noteFirstToken(db);
    await cursor.restart(db, origin, last ? blockOf(last) - 1 : null);
  }

  async #applyRange(
    db: Db,
    row: ChainRow,
    origin: string,
    range: Range,
    head: Reached,
    isLevel: boolean,
  ): Promise<void> {
    const { feed, cursor, mirror, clock } = this.#options;
    const rest = [...range.logs];
    let hasFirstToken = row.firstToken !== null;
    if (rest.length > LOGS_PER_TRANSACTION) await cursor.noteHead(db, head, false);
    do {
      const logs = await feed.understand(rest.splice(0, LOGS_PER_TRANSACTION));
      // Requests that this process serves get a turn.
      await nextTurn();
      await db.transaction(async (tx) => {
        if (logs.length > 0) {
          await lockUntilCommit(tx, WEIGHTS_LOCK);
          await mirror.append(tx, await this.#unapplied(tx, logs, origin), clock());
        }
        if (!hasFirstToken && (hasFirstToken = logs.some(({ facts }) => facts.name === "Registered")))
          await cursor.noteFirstToken(tx);
        if (rest.length > 0) return;
        const { blockNumber: block, blockHash, mostBlocksPerCall: blocksPerCall = null } = range;
        await cursor.move(tx, row, { block, blockHash, blocksPerCall, blocksPerSecond: feed.paceAt(block) });
        await cursor.noteHead(tx, head, isLevel);
      });
    } while (rest.length > 0);
  }

  /** Blocks are read again after a reorg, a re-index, or a stop in the middle of a range. */
  async #unapplied(tx: Db, logs: Erc8004Log[], origin: string): Promise<NewLog[]> {
    const [chainId, now] = [this.#chainId, this.#options.clock()];
    const [first = 0, last = 0] = [logs[0]?.sequence, logs.at(-1)?.sequence];
    const stored = await tx
      .select({ sequence: appliedLog.sequence })
      .from(appliedLog)
      .where(and(eq(appliedLog.chainId, chainId), between(appliedLog.sequence, first, last)));
    const known = new Set(stored.map(({ sequence }) => sequence));
    return logs
      .filter(({ sequence }) => !known.has(sequence))
      .map((log) => ({
        ...log,
        chainId,
        origin,
        agentKey: keyOf(erc8004AgentId(chainId, log.tokenId)),
        time: log.time < now ? log.time : now,
      }));
  }

  /** Goes back to the newest log that is left. The next step finds out whether that one stands. */
  async #rewind(db: Db, row: ChainRow): Promise<void> {
    const { feed, cursor, mirror, clock } = this.#options;
    const orphans: AppliedLog[] = [];
    for (const log of await newestLogs(db, this.#chainId, LOGS_PER_TRANSACTION)) {
      if (orphans.at(-1)?.blockHash !== log.blockHash && !(await feed.isReplaced(refOf(log)))) break;
      orphans.push(log);
    }
    await this.#locked(db, async (tx) => {
      await mirror.takeBack(tx, orphans, clock());
      const last = await lastApplied(tx, this.#chainId);
      const block = last && row.block !== null ? Math.min(row.block, blockOf(last) - 1) : null;
      await cursor.move(tx, row, { block, blockHash: null });
      await cursor.noteFirstToken(tx);
    });
  }

  /** Scores old feedback anew after ERC8004_TAGS has changed. Tells whether there was any. */
  async #rescale(db: Db): Promise<boolean> {
    if (this.#areScalesApplied) return false;
    const { mirror, clock } = this.#options;
    const stale = await db
      .select({ agentKey: tokenAgent.agentKey, tokenId: tokenAgent.tokenId })
      .from(tokenAgent)
      .where(and(eq(tokenAgent.chainId, this.#chainId), ne(tokenAgent.scales, mirror.scalesHash)))
      .limit(AGENTS_PER_TRANSACTION);
    this.#areScalesApplied = stale.length === 0;
    if (stale.length > 0) await this.#locked(db, (tx) => mirror.rescale(tx, stale, clock()));
    return stale.length > 0;
  }

  #locked(db: Db, work: (tx: Db) => Promise<void>): Promise<void> {
    return db.transaction(async (tx) => {
      await lockUntilCommit(tx, WEIGHTS_LOCK);
      await work(tx);
    });
  }
}
