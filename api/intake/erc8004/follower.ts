import { and, asc, desc, eq, gte, ne } from "drizzle-orm";
import { LOGS_PER_BLOCK } from "../../../indexer/columns.ts";
import { erc8004AgentId } from "../../../sdk/src/erc8004.ts";
import { type Chain, erc8004Event, type Erc8004Settings, hasViews } from "../../chain/index.ts";
import { type Database, type Db, keyOf, lockUntilCommit } from "../../core/index.ts";
import { WEIGHTS_LOCK } from "../../trust/index.ts";
import type { Mirror } from "./mirror.ts";
import { type AppliedLog, appliedLog, type NewLog, tokenAgent } from "./tables.ts";

const LOGS_PER_STEP = 2500;
const AGENTS_PER_STEP = 200;

export interface FollowerOptions {
  database: Database;
  settings: Erc8004Settings;
  /** The one that the registries are on. */
  chain: Chain;
  confirmations: number;
  mirror: Mirror;
  clock: () => Date;
}

type IndexedLog = typeof erc8004Event.$inferSelect;

export const blockOf = ({ sequence }: { sequence: number }): number => Math.floor(sequence / LOGS_PER_BLOCK);

export async function lastApplied(db: Db, chainId: number): Promise<AppliedLog | undefined> {
  return (
    await db
      .select()
      .from(appliedLog)
      .where(eq(appliedLog.chainId, chainId))
      .orderBy(desc(appliedLog.sequence))
      .limit(1)
  )[0];
}

/** Applies the index's confirmed ERC-8004 logs in order, and takes back those that a reorg has undone. */
export class Erc8004Follower {
  readonly #options: FollowerOptions;
  readonly #chain: Chain;
  readonly #chainId: number;
  #areScalesApplied = false;

  constructor(options: FollowerOptions) {
    this.#options = options;
    this.#chain = options.chain;
    this.#chainId = options.settings.chain.chainId;
  }

  async step(): Promise<void> {
    await this.#options.database.ifUnlocked("erc8004 follower", async (db) => {
      await this.#rescale(db);
      if (await hasViews(db, erc8004Event)) await this.#follow(db);
    });
  }

  async #follow(db: Db): Promise<void> {
    const { origin } = this.#options.settings;
    const last = await lastApplied(db, this.#chainId);
    const isSameOrigin = last?.origin === origin;
    // One statement, so that if it starts with the last applied log, the rest follows on from that.
    const logs = await db
      .select()
      .from(erc8004Event)
      .where(and(eq(erc8004Event.origin, origin), gte(erc8004Event.sequence, isSameOrigin ? last.sequence : 0)))
      .orderBy(asc(erc8004Event.sequence))
      .limit(LOGS_PER_STEP);
    if (!last) return this.#append(db, logs);
    // Other addresses or another start block: the old logs go once the new index is there to replace them.
    if (!isSameOrigin) return this.#takeBack(db, logs.length > 0 ? await this.#newest(db) : []);
    if (logs[0]?.sequence === last.sequence && logs[0].blockHash === last.blockHash)
      return this.#append(db, logs.slice(1));

    // An index also lacks a log while it is rebuilt, or if its node knew less. Only another block there is a reorg.
    const orphans: AppliedLog[] = [];
    for (const log of await this.#newest(db)) {
      const block = { blockNumber: blockOf(log), blockHash: log.blockHash };
      if (orphans.at(-1)?.blockHash !== log.blockHash && !(await this.#chain.hasUndone(block))) break;
      orphans.push(log);
    }
    return this.#takeBack(db, orphans);
  }

  #newest(db: Db): Promise<AppliedLog[]> {
    return db
      .select()
      .from(appliedLog)
      .where(eq(appliedLog.chainId, this.#chainId))
      .orderBy(desc(appliedLog.sequence))
      .limit(LOGS_PER_STEP);
  }

  async #append(db: Db, logs: IndexedLog[]): Promise<void> {
    const { confirmations, clock } = this.#options;
    if (logs.length === 0) return;
    const confirmedBlock =
      confirmations === 0 ? Infinity : (await this.#chain.head("shared")).blockNumber - confirmations;
    const now = clock().getTime();
    const confirmed = logs
      .filter((log) => blockOf(log) <= confirmedBlock)
      .map((log) => ({
        ...log,
        chainId: this.#chainId,
        agentKey: keyOf(erc8004AgentId(this.#chainId, log.tokenId)),
        isFeedback: log.facts.name === "NewFeedback" || log.facts.name === "FeedbackRevoked",
        time: new Date(Math.min(now, log.time * 1000)),
      }));
    return this.#apply(db, "append", confirmed);
  }

  #takeBack(db: Db, logs: AppliedLog[]): Promise<void> {
    return this.#apply(db, "takeBack", logs);
  }

  /** Scores old feedback anew after ERC8004_TAGS has changed. */
  async #rescale(db: Db): Promise<void> {
    if (this.#areScalesApplied) return;
    const stale = await db
      .select({ agentKey: tokenAgent.agentKey, tokenId: tokenAgent.tokenId })
      .from(tokenAgent)
      .where(and(eq(tokenAgent.chainId, this.#chainId), ne(tokenAgent.scales, this.#options.mirror.scalesHash)))
      .limit(AGENTS_PER_STEP);
    this.#areScalesApplied = stale.length === 0;
    await this.#locked(db, stale, (tx, now) => this.#options.mirror.rescale(tx, stale, now));
  }

  #apply(db: Db, change: "append" | "takeBack", logs: NewLog[]): Promise<void> {
    return this.#locked(db, logs, (tx, now) => this.#options.mirror[change](tx, logs, now));
  }

  async #locked(db: Db, items: unknown[], work: (tx: Db, now: Date) => Promise<void>): Promise<void> {
    if (items.length === 0) return;
    await db.transaction(async (tx) => {
      await lockUntilCommit(tx, WEIGHTS_LOCK);
      await work(tx, this.#options.clock());
    });
  }
}
