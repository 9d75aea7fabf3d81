// One account's writes take turns on its quota anyway, so those that arrive together share a transaction.
import { coalesce } from "../database/coalesce.ts";
import { type Db, despiteCollisions, only } from "../database/database.ts";
import { poll } from "../jobs/poll.ts";
import type { Commit, Reply, Writer } from "./endpoint.ts";
import type { Idempotency, KeyedRequest, Outcome } from "./idempotency.ts";
import { Problem } from "./problem.ts";

interface Write {
  writer: Writer<unknown>;
  item: unknown;
  keyed: KeyedRequest | undefined;
}

export class SharedCommits {
  readonly #db: Db;
  readonly #idempotency: Idempotency;
  readonly #enqueue = coalesce((writes: Write[]) => this.#commit(writes), { lingers: true });

  constructor(db: Db, idempotency: Idempotency) {
    this.#db = db;
    this.#idempotency = idempotency;
  }

  /** @param queue Names a caller and a route. Without one, the write has its transaction to itself. */
  for(queue: string | undefined, keyed: KeyedRequest | undefined): Commit {
    const commit = async (writer: Writer<unknown>, item: unknown): Promise<Reply> => {
      const write = { writer, item, keyed };
      const attempt = async (): Promise<Outcome> =>
        queue === undefined ? only(await this.#commit([write])) : this.#enqueue(queue, write);
      // A write whose key is busy waits out here, where it holds no connection and delays no batch.
      const outcome = (await poll(attempt, (tried) => tried !== "busy", Infinity)) as Exclude<Outcome, "busy">;
      if (outcome instanceof Problem) throw outcome;
      return "status" in outcome ? outcome : this.#idempotency.replay(outcome, keyed as KeyedRequest);
    };
    return commit as Commit;
  }

  #commit(writes: Write[]): Promise<Outcome[]> {
    const { writer } = only(writes);
    const itemsOf = (fresh: Write[]): unknown[] => fresh.map(({ item }) => item);
    return despiteCollisions(() =>
      this.#db.transaction((tx) => this.#idempotency.once(tx, writes, (fresh) => writer(tx, itemsOf(fresh)))),
    );
  }
}
