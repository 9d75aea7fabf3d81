import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { Chain, type ChainSettings, isChainError, PRUNED } from "../../api/chain/reader/chain.ts";
import type { BlockRef } from "../../api/chain/reader/known-head.ts";
import { Database, type Db } from "../../api/core/database/database.ts";
import { errorSummary } from "../../api/core/log.ts";
import { poll } from "../../api/core/jobs/poll.ts";
import { requestRateOf } from "../chain/nodes.ts";
import type { Lifetime } from "../process/lifetime.ts";
import { SetupError } from "../settings/setup-error.ts";
import * as builds from "./builds.ts";
import { costOfFollowing } from "./cost.ts";
import { ponderSettings } from "./ponder-settings.ts";
import { clearRpcCache, dropEmptyBlocks, lastFinalBlock, rewindRpcCache } from "./rpc-cache.ts";
import { type Stage, stageIndexer } from "./stage.ts";
import { type PonderPlace, startPonder } from "./start-ponder.ts";

const CHECK_PAUSE_MS = 1000;
/** Time for another indexer of the same chain to notice that it was replaced. */
const HANDOVER_MS = 3000;
/** How long the index may sit on a block that the chain has undone. Ponder mends an ordinary reorg well within this. */
const STUCK_AFTER_MS = { development: 5000, other: 5 * 60_000 };
const TIDYING_MS = 10 * 60_000;
const DEEP_REORG = "A reorg has undone blocks that the index took as final";

export interface IndexerOptions extends PonderPlace {
  chain: ChainSettings;
  log: Logger;
  /** Whether to throw the index away first. */
  reindex: boolean;
  tell: (message: string) => void;
}

/** Keeps Ponder running on an index that matches the chain. */
export class Indexer {
  /** How often Ponder has ended by itself. */
  crashes = 0;
  readonly #launch = Promise.withResolvers<void>();
  /** Resolves once Ponder has been started, or has been found to have to wait. */
  readonly underWay: Promise<void> = this.#launch.promise;
  readonly #options: IndexerOptions;
  readonly #chain: Chain;
  readonly #database: Database;
  #rebuildReason: string | undefined;
  #build: string | undefined;

  constructor(options: IndexerOptions) {
    this.#options = options;
    this.#database = new Database(options.databaseUrl, options.log);
    this.#chain = new Chain(options.chain, { db: this.#database.db, log: options.log });
    this.#rebuildReason = options.reindex ? "A new index was asked for" : undefined;
  }

  run(lifetime: Lifetime): void {
    // No two running indexers share a log.
    const stage = stageIndexer(this.#options.logFile ?? randomUUID());
    const stopping = new AbortController();
    const running = this.#keepRunning(stage, stopping.signal)
      .catch((error: Error) => lifetime.fail(error))
      .finally(this.#launch.resolve);
    lifetime.onStop(async () => {
      stopping.abort();
      await running;
      await this.#database.close();
      rmSync(stage.folder, { recursive: true, force: true });
    });
  }

  /** Whether the views are this build's, and its backfill is over. */
  async isLive(): Promise<boolean> {
    return this.#build !== undefined && builds.isPublished(this.#database.db, this.#build);
  }

  async #keepRunning(stage: Stage, signal: AbortSignal): Promise<void> {
    let lastTrouble = "";
    // Only the shared look at the head needs the API's tables.
    let needsTables = this.#chain.watch !== undefined;
    while (!signal.aborted) {
      try {
        if (needsTables) await this.#database.migrate();
        needsTables = false;
        const deployment = await this.#chain.deploymentId();
        const build = builds.buildName(deployment, [stage.sourceHash, this.#options.settings.START_BLOCK]);
        // A second indexer of the same build stands by, and takes over when this lock is freed.
        const ran = await this.#database.ifUnlocked(build, (db) => this.#index(db, stage, deployment, build, signal));
        if (!ran) this.#build = build;
        lastTrouble = "";
      } catch (error) {
        if (error instanceof SetupError) throw error;
        if (errorSummary(error) !== lastTrouble) this.#options.tell(`The indexer is waiting: ${errorSummary(error)}`);
        lastTrouble = errorSummary(error);
      }
      this.#launch.resolve();
      await sleep(CHECK_PAUSE_MS, undefined, { signal }).catch(() => undefined);
    }
  }

  async #index(db: Db, stage: Stage, deployment: string, build: string, signal: AbortSignal): Promise<void> {
    this.#build = undefined;
    await this.#discardWhatDiffers(db, deployment);
    await this.#requireLevelNodes(db);
    await builds.markAbandoned(db, build);
    this.#build = build;

    const { indexed, close } = await ponderSettings(this.#options.settings, this.#chain);
    await this.#tellOfCost();
    const ponder = startPonder(this.#options, stage, build, indexed);
    this.#launch.resolve();
    const ended = new AbortController();
    void ponder.exited.then(() => ended.abort());
    try {
      await this.#watch(db, deployment, build, AbortSignal.any([signal, ended.signal]));
      if (ended.signal.aborted && !signal.aborted) {
        this.crashes++;
        this.#options.tell(
          `The indexer stopped, and is being started again.${this.#options.logFile ? ` Its log is ${this.#options.logFile}.` : ""}`,
        );
      }
    } finally {
      await ponder.stop();
      close();
    }
  }

  async #discardWhatDiffers(db: Db, deployment: string): Promise<void> {
    const [existing, { chainId }] = [await builds.listBuilds(db), this.#options.chain];
    for (const build of existing) {
      // A name that was made from a first block cannot be checked once that is pruned.
      const isOurs =
        build.startsWith(builds.buildPrefix(deployment)) ||
        (deployment.endsWith(PRUNED) && (await builds.isOfRegistry(db, build, this.#options.chain)));
      if (!isOurs) {
        await this.#refuseIfInUse(build);
        this.#rebuildReason ??= "The chain is not the one that was indexed";
      }
      // On a public chain the newest blocks may have been reorged meanwhile, and Ponder goes over those again anyway.
      const anchor = await (this.#chain.isDevelopment ? builds.headOf : builds.lastFinalEventOf)(db, build);
      if (anchor && (await this.#chain.hasUndone(anchor)))
        this.#rebuildReason ??= this.#chain.isDevelopment
          ? "The chain is behind, or differs from, what was indexed"
          : DEEP_REORG;
    }
    // An event shows a reorg to a chain that is still shorter, and this one shows a reorg of blocks without events.
    if (existing.length > 0 && (await this.#hasLostFinalBlock(db))) this.#rebuildReason ??= DEEP_REORG;
    if (this.#rebuildReason === undefined && existing.length > 0) return;

    // The cache goes first: were this cut short, the old build would still be there to show the need.
    await (this.#rebuildReason === DEEP_REORG ? rewindRpcCache(db, this.#chain) : clearRpcCache(db, chainId));
    for (const build of existing) await builds.dropBuild(db, build);
    if (this.#rebuildReason !== undefined) await this.#chain.watch?.forget();
    if (existing.length > 0)
      this.#options.tell(`${this.#rebuildReason}, so the index is being rebuilt. Off-chain data is untouched.`);
    this.#rebuildReason = undefined;
  }

  /** Ponder takes most chains' blocks as final after 30 more, which on a fast chain are a few seconds. */
  async #hasLostFinalBlock(db: Db): Promise<boolean> {
    const final = this.#chain.isDevelopment ? undefined : await lastFinalBlock(db, this.#options.chain.chainId);
    return final !== undefined && this.#chain.hasUndone(final);
  }

  /** Ponder first goes back to its last final block, and could not come forward again with a node that is behind. */
  async #requireLevelNodes(db: Db): Promise<void> {
    const { watch } = this.#chain;
    if (!watch) return;
    for (const build of await builds.listBuilds(db)) {
      const head = await builds.headOf(db, build);
      if (head) await watch.raiseTo(head);
    }
    if ((await watch.look()).isLevel) return;
    for (const build of await builds.listBuilds(db)) await this.#heedShorterChain(db, build);
    await this.#chain.identify();
    const { isLevel, blockNumber } = await watch.look();
    if (!isLevel) throw new Error(`The RPC node is behind the chain, which has reached at least block ${blockNumber}`);
  }

  /** A lower head is a reorg, and not a node that knows less, once it has another block in place of our newest event. */
  async #heedShorterChain(db: Db, build: string): Promise<boolean> {
    const event = await builds.lastEventOf(db, build);
    const isUndone = event !== undefined && (await this.#chain.hasUndone(event));
    if (isUndone) await this.#chain.watch?.forget();
    return isUndone;
  }

  async #tellOfCost(): Promise<void> {
    const { settings, chain, tell } = this.#options;
    const blockMs = (await this.#chain.watch?.last())?.blockMs ?? 0;
    const cost = this.crashes === 0 && costOfFollowing(blockMs, requestRateOf(settings, chain.chainId));
    if (cost) tell(cost);
  }

  /** Two indexers of different registries would drop each other's work for ever. */
  async #refuseIfInUse(build: string): Promise<void> {
    const isFree = (): Promise<boolean> => this.#database.ifUnlocked(build, () => Promise.resolve());
    if (await poll(isFree, Boolean, HANDOVER_MS)) return;
    throw new SetupError(
      "DATABASE_URL: Another registry is being indexed into this database. Stop that, or use another database.",
    );
  }

  /** Returns when Ponder should be stopped. It asks the database at every turn, which also proves the lock is held. */
  async #watch(db: Db, deployment: string, build: string, signal: AbortSignal): Promise<void> {
    const stuckAfterMs = this.#chain.isDevelopment ? STUCK_AFTER_MS.development : STUCK_AFTER_MS.other;
    const pause = Math.max(CHECK_PAUSE_MS, this.#options.chain.pollIntervalMs * 5);
    let tidiedAt = performance.now();
    let stuck: { on: string; since: number } | undefined;
    let before: BlockRef | undefined;
    while (!signal.aborted) {
      await sleep(pause, undefined, { signal }).catch(() => undefined);
      if (signal.aborted) return;
      const head = await builds.headOf(db, build);
      await this.#dropReplacedBuilds(db, build);
      if (performance.now() - tidiedAt > TIDYING_MS) {
        await dropEmptyBlocks(db, this.#options.chain.chainId);
        tidiedAt = performance.now();
      }
      try {
        if ((await this.#chain.deploymentId()) !== deployment) return;
        const isStill = head?.blockHash === before?.blockHash;
        before = head;
        if (!head || !(await this.#isStranded(db, build, head, isStill))) stuck = undefined;
        else if (stuck?.on !== head.blockHash) stuck = { on: head.blockHash, since: performance.now() };
        if (stuck && (await this.#hasLostFinalBlock(db))) {
          this.#rebuildReason = DEEP_REORG;
          return;
        }
      } catch (error) {
        // Ponder waits for a node that is away.
        if (isChainError(error)) continue;
        throw error;
      }
      if (stuck && performance.now() - stuck.since > stuckAfterMs) {
        this.#rebuildReason = "The chain has gone back further than a reorg can";
        return;
      }
    }
  }

  /** Whether the index is on a block that the chain has undone. It costs no call while the index moves or is level. */
  async #isStranded(db: Db, build: string, head: BlockRef, isStill: boolean): Promise<boolean> {
    const newest = await this.#chain.watch?.last();
    if (!newest) return this.#chain.hasUndone(head);
    if (!isStill || (newest.isLevel && newest.blockHash === head.blockHash)) return false;
    // The newest block may have been seen only a moment ago.
    const hasMoved = async (): Promise<boolean> => (await builds.headOf(db, build))?.blockHash !== head.blockHash;
    if (newest.isLevel && (await poll(hasMoved, Boolean, CHECK_PAUSE_MS))) return false;
    await this.#chain.identify();
    if (newest.isLevel && newest.blockNumber >= head.blockNumber) return this.#chain.hasUndone(head);
    return this.#heedShorterChain(db, build);
  }

  async #dropReplacedBuilds(db: Db, current: string): Promise<void> {
    const others = (await builds.listBuilds(db)).filter((build) => build !== current);
    if (others.length === 0 || !(await builds.isServing(db, current))) return;
    for (const build of others) await this.#database.ifUnlocked(build, (own) => builds.dropBuild(own, build));
  }
}
