import { sql } from "drizzle-orm";
import { drizzle, type NodePgQueryResultHKT } from "drizzle-orm/node-postgres";
import { migrate } from "drizzle-orm/node-postgres/migrator";
import { type PgDatabase, PgTransaction } from "drizzle-orm/pg-core";
import { join } from "node:path";
import pg from "pg";
import type { Logger } from "pino";
import { LOOKUP_SETTINGS } from "./planning.ts";
import { Session } from "./session.ts";

/** The pool, one connection or a transaction. */
export type Db = PgDatabase<NodePgQueryResultHKT>;

const POOL_SIZES = { usual: { main: 12, lookups: 4 }, few: { main: 5, lookups: 1 } };
/** Their plans go with them. */
const LOOKUP_IDLE_MS = 240_000;
const CONNECT_TIMEOUT_MS = 10_000;
const DEADLOCK_DETECTED = "40P01";
const AFTER_A_FAILURE = "25P02";
const COLLISION_TRIES = 4;
const UNREACHABLE_CODE = /^(08|53|57P|ECONN|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENOTFOUND|EAI_AGAIN)/;
const UNREACHABLE_MESSAGE =
  /Connection terminated|timeout exceeded when trying to connect|^timeout expired|is not queryable/;
/** PostgreSQL has no code for a quota. */
const OUT_OF_ROOM = /^(53100|ENOSPC|EDQUOT) |^XX000 .*Disk quota exceeded/;

const lookupsBeside = new WeakMap<Db, Db>();

export class Database {
  readonly db: Db;
  readonly #pool: pg.Pool;
  /** Their own connections, so that checks never queue behind slow writes. */
  readonly #lookupPool: pg.Pool;

  constructor(url: string, log: Logger, { fewConnections = false } = {}) {
    const sizes = fewConnections ? POOL_SIZES.few : POOL_SIZES.usual;
    this.#pool = openPool({ connectionString: url, max: sizes.main, pipeline: true }, log);
    // The pool waits for what this returns, which its types do not say.
    const onConnect = (client: pg.ClientBase): unknown => client.query(LOOKUP_SETTINGS);
    this.#lookupPool = openPool(
      { connectionString: url, max: sizes.lookups, idleTimeoutMillis: LOOKUP_IDLE_MS, onConnect },
      log,
    );
    this.db = over(this.#pool);
    lookupsBeside.set(this.db, over(this.#lookupPool));
  }

  async migrate(): Promise<void> {
    const migrationsFolder = join(import.meta.dirname, "../../migrations");
    await this.exclusively("migrations", (db) => migrate(db, { migrationsFolder, migrationsSchema: "app_migrations" }));
  }

  /**
   * Runs `work` while no other process runs work of that name. It gets the connection that holds the lock, so if the
   * lock is lost, so is its power to write.
   */
  async exclusively(name: string, work: (db: Db) => Promise<void>): Promise<void> {
    await this.#locked("select true as locked from pg_advisory_lock(hashtextextended($1, 0))", name, work);
  }

  /** Like {@link exclusively}, but does nothing if the lock is taken. Tells whether it ran. */
  ifUnlocked(name: string, work: (db: Db) => Promise<void>): Promise<boolean> {
    return this.#locked("select pg_try_advisory_lock(hashtextextended($1, 0)) as locked", name, work);
  }

  async #locked(lockQuery: string, name: string, work: (db: Db) => Promise<void>): Promise<boolean> {
    const client = await this.#pool.connect();
    let isClean = false;
    try {
      const { locked } = only((await client.query<{ locked: boolean }>(lockQuery, [name])).rows);
      if (locked) {
        await work(over(client));
        await client.query("select pg_advisory_unlock(hashtextextended($1, 0))", [name]);
      }
      isClean = true;
      return locked;
    } finally {
      // Closing the connection frees a lock that was not given back.
      client.release(!isClean);
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.#pool.end(), this.#lookupPool.end()]);
  }
}

/** Makes transactions that use the same name take turns, until this one ends. Those that share it do not wait for each other. */
export async function lockUntilCommit(tx: Db, name: string, mode?: "shared"): Promise<void> {
  const lock = sql.raw(mode ? "pg_advisory_xact_lock_shared" : "pg_advisory_xact_lock");
  // Without `execute` it would be sent only after steps that are pipelined behind it.
  await tx.execute(sql`select ${lock}(hashtextextended(${name}, 0))`).execute();
}

/**
 * For steps of one transaction that do not need each other's results. Their statements are sent at once and run in
 * order. It waits for all of them even if one fails, so that none goes on after the rollback.
 */
export async function pipelined<Steps extends unknown[] | []>(
  steps: Steps,
): Promise<{ [Place in keyof Steps]: Awaited<Steps[Place]> }> {
  const failures = (await Promise.allSettled(steps)).flatMap((step) => (step.status === "rejected" ? step : []));
  const cause = failures.find(({ reason }) => sqlState(reason) !== AFTER_A_FAILURE) ?? failures[0];
  if (cause) throw cause.reason;
  return Promise.all(steps);
}

/** Runs something that may fail without spoiling the transaction that `db` may be. */
export function harmlessly<Result>(db: Db, work: (db: Db) => Promise<Result>): Promise<Result> {
  return db instanceof PgTransaction ? (db as Db).transaction(work) : work(db);
}

/** A look-up by key on a hot path, built once. Outside a transaction it runs on the connections kept for those. */
export function prepared<Query>(build: (db: Db) => Query): (db: Db) => Query {
  return oncePer((db) => build(lookupsBeside.get(db) ?? db));
}

export function oncePer<Made>(build: (db: Db) => Made): (db: Db) => Made {
  const built = new WeakMap<Db, Made>();
  return (db) => {
    if (!built.has(db)) built.set(db, build(db));
    return built.get(db) as Made;
  };
}

/** The row of a statement that always gives one. */
export function only<Row>(rows: Row[]): Row {
  const [row] = rows;
  if (row === undefined) throw new Error("Expected a row");
  return row;
}

export function sqlState(error: unknown): string | undefined {
  return error instanceof pg.DatabaseError ? error.code : undefined;
}

/** Another transaction got in the way, and this one would go through if it were run again. */
export class CollisionError extends Error {}

export function isCollision(error: unknown): boolean {
  return error instanceof CollisionError || sqlState(error) === DEADLOCK_DETECTED;
}

/**
 * For work that is safe to repeat. When a new index takes over, Ponder replaces the views one by one in a transaction,
 * which can deadlock with any statement that joins two of them.
 */
export async function despiteCollisions<Result>(work: () => Promise<Result>): Promise<Result> {
  for (let tries = 1; ; tries++) {
    try {
      return await work();
    } catch (error) {
      if (!isCollision(error) || tries === COLLISION_TRIES) throw error;
    }
  }
}

export function isDatabaseUnreachable(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return UNREACHABLE_CODE.test((error as { code?: string }).code ?? "") || UNREACHABLE_MESSAGE.test(error.message);
}

/** From PostgreSQL, or from a file of this process's own. */
export function isOutOfRoom(error: unknown): boolean {
  return error instanceof Error && OUT_OF_ROOM.test(`${(error as { code?: string }).code} ${error.message}`);
}

function over(client: pg.Pool | pg.PoolClient): Db {
  return drizzle({ client, casing: "snake_case" });
}

function openPool(config: pg.PoolConfig, log: Logger): pg.Pool {
  const inUse = new WeakSet<pg.PoolClient>();
  // Drizzle never gives back a connection that fails at "begin", which would shrink the pool and keep it from closing.
  const takeBack = (client: pg.PoolClient): void => {
    if (!inUse.has(client)) return;
    client.release(true);
    client.release = () => undefined;
  };
  // Without listeners a dropped connection would end the process. The query in flight still gets the error.
  return new pg.Pool({ ...config, Client: Session, connectionTimeoutMillis: CONNECT_TIMEOUT_MS })
    .on("error", (err) => log.warn({ err }, "An idle database connection was lost"))
    .on("connect", (client) => client.on("error", () => takeBack(client)))
    .on("acquire", (client) => inUse.add(client))
    .on("release", (_error, client) => inUse.delete(client));
}
