import { and, eq, lt, type SQL, sql } from "drizzle-orm";
import { arrayOf, executeOften, insertion } from "../database/bulk.ts";
import { CollisionError, type Db, lockUntilCommit, only, pipelined } from "../database/database.ts";
import { idempotentReply } from "../database/tables.ts";
import type { Vault } from "../vault.ts";
import type { Reply } from "./endpoint.ts";
import { Problem } from "./problem.ts";

export const IDEMPOTENCY_KEY = /^[\x20-\x7e]{1,255}$/;

export interface KeyedRequest {
  owner: string;
  key: string;
  requestHash: string;
  /** As release 0.1.0 made it, whose replies are still kept for a day after an upgrade. */
  formerHash: () => string;
}

type StoredReply = typeof idempotentReply.$inferSelect;

/** Stores the replies to requests that carry an Idempotency-Key. A refused request stores nothing. */
export class Idempotency {
  readonly #db: Db;
  readonly #vault: Vault;

  constructor(db: Db, vault: Vault) {
    this.#db = db;
    this.#vault = vault;
  }

  /** Runs `work` and stores its reply in one transaction, or gives the stored reply. */
  once(
    request: KeyedRequest,
    work: (tx: Db) => Promise<Reply>,
    about: (reply: Reply) => string | undefined,
  ): Promise<Reply> {
    const { owner, key, requestHash } = request;
    return this.#db.transaction(async (tx) => {
      // A concurrent twin waits at this insert until the first has committed or failed.
      const inserted = await tx.insert(idempotentReply).values({ owner, key, requestHash }).onConflictDoNothing();
      if (inserted.rowCount === 0) return this.#replay(tx, request);

      const reply = await work(tx);
      await this.#store(tx, request, reply, about(reply));
      return reply;
    });
  }

  /**
   * Like {@link once} for several writes of one owner, whose keys differ. `work` gets those that are no repeats. Their
   * replies are final, and are stored unencrypted.
   */
  async onceEach<Write extends { keyed: KeyedRequest | undefined }>(
    tx: Db,
    writes: Write[],
    work: (fresh: Write[]) => Promise<(Reply | Problem)[]>,
  ): Promise<Map<Write, Reply | Problem>> {
    const stored = await lockAndFind(
      tx,
      writes.flatMap(({ keyed }) => keyed ?? []),
    );
    const outcomes = new Map<Write, Reply | Problem>();
    for (const write of writes) {
      const row = write.keyed && stored.get(write.keyed.key);
      if (row && write.keyed) outcomes.set(write, await this.#replayed(row, write.keyed));
    }
    const fresh = writes.filter((write) => !outcomes.has(write));
    const answers = fresh.length > 0 ? await work(fresh) : [];
    const rows = fresh.flatMap((write, index) => {
      const answer = answers[index] as Reply | Problem;
      outcomes.set(write, answer);
      return write.keyed && !(answer instanceof Problem) ? openRow(write.keyed, answer) : [];
    });
    if (rows.length > 0) await storeAll(tx, rows);
    return outcomes;
  }

  /** Replaces a stored 202 with the final reply. If a twin got there first, its reply is the one that counts. */
  async finish(request: KeyedRequest, reply: Reply): Promise<Reply> {
    return (await this.#store(this.#db, request, reply)) ? reply : this.#replay(this.#db, request);
  }

  async #store(db: Db, request: KeyedRequest, reply: Reply, about?: string): Promise<boolean> {
    const updated = await db
      .update(idempotentReply)
      .set({ sealedReply: await this.#vault.seal(JSON.stringify(reply)), isFinal: reply.status !== 202, about })
      .where(and(rowOf(request), eq(idempotentReply.isFinal, false)));
    return updated.rowCount === 1;
  }

  async #replay(db: Db, request: KeyedRequest): Promise<Reply> {
    const reply = await this.#replayed(only(await db.select().from(idempotentReply).where(rowOf(request))), request);
    if (reply instanceof Problem) throw reply;
    return reply;
  }

  async #replayed(
    stored: Pick<StoredReply, "requestHash" | "sealedReply">,
    request: KeyedRequest,
  ): Promise<Reply | Problem> {
    if (stored.requestHash !== request.requestHash && stored.requestHash !== request.formerHash()) return keyReused();
    const text = stored.sealedReply ?? "";
    const reply = JSON.parse(text.startsWith("{") ? text : await this.#vault.open(text)) as Reply;
    return { ...reply, headers: { ...reply.headers, "idempotent-replayed": "true" } };
  }
}

function openRow({ owner, key, requestHash }: KeyedRequest, reply: Reply): StoredReply {
  const sealedReply = JSON.stringify(reply);
  return { owner, key, requestHash, sealedReply, about: null, isFinal: true, createdAt: new Date() };
}

function keyReused(): Problem {
  return new Problem(
    409,
    "idempotency_key_reused",
    "This Idempotency-Key was used for another request. Use a new key.",
  );
}

/** A twin on another replica waits at the lock, and then finds the reply. */
async function lockAndFind(tx: Db, requests: KeyedRequest[]): Promise<Map<string, StoredReply>> {
  const owner = requests[0]?.owner;
  if (owner === undefined) return new Map();
  const locking = lockUntilCommit(tx, `replies of ${owner}`);
  const keys = arrayOf(
    requests.map(({ key }) => key),
    "text",
  );
  // "offset 0" keeps each look-up on the index, however small the table was when it was planned.
  const finding = executeOften<StoredReply>(
    tx,
    sql`
    select found.* from unnest(${keys}) wanted, lateral (
      select key, request_hash as "requestHash", sealed_reply as "sealedReply" from ${idempotentReply}
      where owner = ${owner} and key = wanted offset 0) found`,
  );
  const [, rows] = await pipelined([locking, finding]);
  return new Map(rows.map((row) => [row.key, row]));
}

/** Only a request to another route, at the same moment, can have taken one of the keys. All are then tried again. */
async function storeAll(tx: Db, rows: StoredReply[]): Promise<void> {
  const stored = await executeOften(tx, sql`${insertion(idempotentReply, rows)} on conflict do nothing returning 1`);
  if (stored.length < rows.length) throw new CollisionError();
}

export async function forgetOldReplies(db: Db): Promise<void> {
  await db.delete(idempotentReply).where(lt(idempotentReply.createdAt, sql`now() - interval '24 hours'`));
}

export async function forgetRepliesAbout(tx: Db, subject: string): Promise<void> {
  await tx.delete(idempotentReply).where(eq(idempotentReply.about, subject));
}

function rowOf({ owner, key }: KeyedRequest): SQL | undefined {
  return and(eq(idempotentReply.owner, owner), eq(idempotentReply.key, key));
}
