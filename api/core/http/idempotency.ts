import { and, eq, lt, type SQL, sql } from "drizzle-orm";
import { type Db, only } from "../database/database.ts";
import { idempotentReply } from "../database/tables.ts";
import type { Vault } from "../vault.ts";
import type { Reply } from "./endpoint.ts";
import { invalidField, Problem } from "./problem.ts";

export const IDEMPOTENCY_KEY = /^[\x20-\x7e]{1,255}$/;

export interface KeyedRequest {
  owner: string;
  key: string;
  requestHash: string;
  /** As release 0.1.0 made it, whose replies are still kept for a day after an upgrade. */
  formerHash: string;
}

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
    if (!IDEMPOTENCY_KEY.test(request.key))
      throw invalidField("Idempotency-Key", "Use 1 to 255 printable ASCII characters");
    return this.#db.transaction(async (tx) => {
      // A concurrent twin waits at this insert until the first has committed or failed.
      const inserted = await tx.insert(idempotentReply).values(request).onConflictDoNothing();
      if (inserted.rowCount === 0) return this.#replay(tx, request);

      const reply = await work(tx);
      await this.#store(tx, request, reply, about(reply));
      return reply;
    });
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
    const stored = only(await db.select().from(idempotentReply).where(rowOf(request)));
    if (stored.requestHash !== request.requestHash && stored.requestHash !== request.formerHash) {
      throw new Problem(
        409,
        "idempotency_key_reused",
        "This Idempotency-Key was used for another request. Use a new key.",
      );
    }
    const reply = JSON.parse(await this.#vault.open(stored.sealedReply ?? "")) as Reply;
    return { ...reply, headers: { ...reply.headers, "idempotent-replayed": "true" } };
  }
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
