import { and, eq, lt, sql } from "drizzle-orm";
import { arrayOf, columnOf, executeOften, insertion } from "../database/bulk.ts";
import { CollisionError, type Db, pipelined } from "../database/database.ts";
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
  /** Whose personal data a reply holds. */
  about: (reply: Reply) => string | undefined;
}

type Row = typeof idempotentReply.$inferSelect;
type StoredReply = Pick<Row, "owner" | "key" | "requestHash" | "sealedReply">;

const nameOf = ({ owner, key }: Pick<Row, "owner" | "key">): string => `reply of ${owner} to ${key}`;

/** A write's own answer, the reply that its key already has, or "busy" while another write holds its key. */
export type Outcome = Reply | Problem | StoredReply | "busy";

/** Stores the replies to requests that carry an Idempotency-Key. A refused request stores nothing. */
export class Idempotency {
  readonly #db: Db;
  readonly #vault: Vault;

  constructor(db: Db, vault: Vault) {
    this.#db = db;
    this.#vault = vault;
  }

  /** Gives `work` those of the writes that have a free key or none, and stores their replies in `tx`. */
  async once<Write extends { keyed: KeyedRequest | undefined }>(
    tx: Db,
    writes: Write[],
    work: (fresh: Write[]) => Promise<(Reply | Problem)[]>,
  ): Promise<Outcome[]> {
    const { locked, stored } = await takeKeys(
      tx,
      writes.flatMap(({ keyed }) => keyed ?? []),
    );
    // Of several writes with one key, only the first finds it in `locked`.
    const fresh = writes.filter(({ keyed }) => !keyed || (!stored.has(nameOf(keyed)) && locked.delete(nameOf(keyed))));
    const answers = fresh.length > 0 ? await work(fresh) : [];
    const answerTo = new Map(fresh.map((write, index) => [write, answers[index] as Reply | Problem]));
    const rows = [...answerTo].flatMap(([{ keyed }, answer]) =>
      keyed && !(answer instanceof Problem) ? this.#rowFor(keyed, answer) : [],
    );
    if (rows.length > 0) await storeAll(tx, rows);
    return writes.map((write) => answerTo.get(write) ?? (write.keyed && stored.get(nameOf(write.keyed))) ?? "busy");
  }

  async replay(stored: StoredReply, request: KeyedRequest): Promise<Reply> {
    if (stored.requestHash !== request.requestHash && stored.requestHash !== request.formerHash())
      throw new Problem(
        409,
        "idempotency_key_reused",
        "This Idempotency-Key was used for another request. Use a new key.",
      );
    const text = stored.sealedReply ?? "";
    // Release 0.2.0 stored some replies as plain JSON.
    const reply = JSON.parse(text.startsWith("{") ? text : await this.#vault.open(text)) as Reply;
    return { ...reply, headers: { ...reply.headers, "idempotent-replayed": "true" } };
  }

  /** Replaces a stored 202 with the final reply. If a twin got there first, its reply is the one that counts. */
  async finish(request: KeyedRequest, reply: Reply): Promise<Reply> {
    const { owner, key, sealedReply, about } = this.#rowFor(request, reply);
    const isIt = and(eq(idempotentReply.owner, owner), eq(idempotentReply.key, key));
    const updated = await this.#db
      .update(idempotentReply)
      .set({ sealedReply, isFinal: true, about: about ?? undefined })
      .where(and(isIt, eq(idempotentReply.isFinal, false)));
    const [first] = updated.rowCount === 1 ? [] : await this.#db.select().from(idempotentReply).where(isIt);
    return first ? this.replay(first, request) : reply;
  }

  #rowFor({ owner, key, requestHash, about }: KeyedRequest, reply: Reply): Row {
    const [sealedReply, isFinal] = [this.#vault.seal(JSON.stringify(reply)), reply.status !== 202];
    return { owner, key, requestHash, sealedReply, about: about(reply) ?? null, isFinal, createdAt: new Date() };
  }
}

/** Locks each key that nobody else holds, until the commit. It never waits, so keys cannot deadlock. */
async function takeKeys(
  tx: Db,
  requests: KeyedRequest[],
): Promise<{ locked: Set<string>; stored: Map<string, StoredReply> }> {
  if (requests.length === 0) return { locked: new Set(), stored: new Map() };
  const locking = executeOften<{ name: string }>(
    tx,
    sql`select name from unnest(${arrayOf(requests.map(nameOf), "text")}) name where pg_try_advisory_xact_lock(hashtextextended(name, 0))`,
  );
  // A second statement, so that it sees what a lock's last holder committed. "offset 0" keeps each look-up on the
  // index, however small the table was when it was planned.
  const finding = executeOften<StoredReply>(
    tx,
    sql`
    select found.* from unnest(${columnOf(requests, "owner", "text")}, ${columnOf(requests, "key", "text")}) wanted(owner, key), lateral (
      select owner, key, request_hash as "requestHash", sealed_reply as "sealedReply" from ${idempotentReply}
      where owner = wanted.owner and key = wanted.key offset 0) found`,
  );
  const [locks, rows] = await pipelined([locking, finding]);
  return { locked: new Set(locks.map(({ name }) => name)), stored: new Map(rows.map((row) => [nameOf(row), row])) };
}

/** A replica of release 0.2.0 does not take these locks. If it stored a key first, all is undone and tried again. */
async function storeAll(tx: Db, rows: Row[]): Promise<void> {
  const stored = await executeOften(tx, sql`${insertion(idempotentReply, rows)} on conflict do nothing returning 1`);
  if (stored.length < rows.length) throw new CollisionError();
}

export async function forgetOldReplies(db: Db): Promise<void> {
  await db.delete(idempotentReply).where(lt(idempotentReply.createdAt, sql`now() - interval '24 hours'`));
}

export async function forgetRepliesAbout(tx: Db, subject: string): Promise<void> {
  await tx.delete(idempotentReply).where(eq(idempotentReply.about, subject));
}
