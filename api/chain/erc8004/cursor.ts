import { and, eq, gte, ne, or, type SQL, sql } from "drizzle-orm";
import { type Db, only } from "../../core/index.ts";
import { blocksIn } from "../reader/rhythm.ts";
import type { Erc8004Settings, Erc8004Source } from "./settings.ts";
import { type ChainRow, erc8004Chain } from "./tables.ts";

/** How long a chain counts as read after the worker was last level with it. It outlasts a worker's restart. */
const FRESH_MS = 30_000;
/** One bad answer from a pool is no reason to warn. */
const TROUBLE_PATIENCE_MS = 10_000;
const HEARTBEAT_MS = 5000;

const UNREAD = { block: null, blockHash: null, blocksPerSecond: null, freshUntil: null };

export type Position = Pick<ChainRow, "block" | "blockHash">;
/** The chain's newest block, and how many before it still wait for their confirmations. */
export type Reached = { headBlock: number; confirmations: number };

const inMs = (ms: number): SQL => sql`clock_timestamp() + ${ms} * interval '1 millisecond'`;

/** Makes these the chains that are followed. Any other keeps its agents, as they were last seen. */
export async function declareChains(db: Db, sources: Erc8004Source[]): Promise<void> {
  await db.update(erc8004Chain).set({ place: null }).where(gte(erc8004Chain.place, sources.length));
  for (const [place, { settings }] of sources.entries()) if (settings) await new Cursor(settings, place).declare(db);
}

/** Has every chain read again from its start block. Logs that have been applied stay, and are not applied again. */
export async function rereadChains(db: Db): Promise<void> {
  await db.update(erc8004Chain).set(UNREAD);
}

/** One chain's row, as its follower writes it. */
export class Cursor {
  readonly #settings: Erc8004Settings;
  readonly #place: number;
  readonly #ours: SQL;
  readonly #freshMs: number;

  constructor(settings: Erc8004Settings, place: number) {
    this.#settings = settings;
    this.#place = place;
    this.#ours = eq(erc8004Chain.chainId, settings.chain.chainId);
    this.#freshMs = Math.max(FRESH_MS, 5 * settings.chain.pollIntervalMs);
  }

  async declare(db: Db): Promise<void> {
    const { name, chain, reputation = null, startBlock, confirmations } = this.#settings;
    const [place, chainId] = [this.#place, chain.chainId];
    const set = { place, name, identity: chain.registry, reputation, startBlock };
    await db
      .update(erc8004Chain)
      .set({ place: null })
      .where(and(eq(erc8004Chain.place, place), ne(erc8004Chain.chainId, chainId)));
    await db
      .insert(erc8004Chain)
      .values({ chainId, confirmations: blocksIn(confirmations, 0), ...set })
      .onConflictDoUpdate({ target: erc8004Chain.chainId, set });
  }

  async read(db: Db): Promise<ChainRow> {
    return only(await db.select().from(erc8004Chain).where(this.#ours));
  }

  /** @param origin Null while the logs of other settings are being taken back. */
  async restart(db: Db, origin: string | null, block: number | null): Promise<void> {
    await db
      .update(erc8004Chain)
      .set({ ...UNREAD, origin, block })
      .where(this.#ours);
  }

  /** Does nothing if the chain was set to be read again meanwhile. */
  async move(
    db: Db,
    from: Position,
    to: Position & Partial<Pick<ChainRow, "blocksPerSecond" | "blocksPerCall">>,
  ): Promise<void> {
    await db
      .update(erc8004Chain)
      .set(to)
      .where(and(this.#ours, sql`block is not distinct from ${from.block}`));
  }

  /** Ids are given out in order, so the start block may have cut off only those below the first. */
  async noteFirstToken(db: Db): Promise<void> {
    const first = sql`(
      select token_id from app.erc8004_log
      where chain_id = ${this.#settings.chain.chainId} and facts ->> 'name' = 'Registered' order by sequence limit 1)`;
    await db.update(erc8004Chain).set({ firstToken: first }).where(this.#ours);
  }

  /** After an attempt that worked. A chain that is level and stands still is written only now and then. */
  async noteHead(db: Db, head: Reached, isLevel: boolean): Promise<void> {
    const isNews = or(
      sql`(head_block, confirmations) is distinct from (${head.headBlock}, ${head.confirmations})`,
      sql`problem is not null or place is null`,
      isLevel ? sql`(fresh_until > ${inMs(this.#freshMs - HEARTBEAT_MS)}) is not true` : undefined,
    );
    await db
      .update(erc8004Chain)
      .set({ place: this.#place, ...head, problem: null, ...(isLevel && { freshUntil: inMs(this.#freshMs) }) })
      .where(and(this.#ours, isNews));
  }

  async noteProblem(db: Db, problem: string): Promise<void> {
    const freshUntil = sql`case when fresh_until is not null then least(fresh_until, ${inMs(TROUBLE_PATIENCE_MS)}) end`;
    await db.update(erc8004Chain).set({ problem, freshUntil }).where(this.#ours);
  }
}
