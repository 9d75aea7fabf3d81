// One account's writes take turns on its quota anyway, so those that arrive together share a transaction.
import { coalesce } from "../database/coalesce.ts";
import { type Db, despiteCollisions, only } from "../database/database.ts";
import type { Commit, Reply, Writer } from "./endpoint.ts";
import type { Idempotency, KeyedRequest } from "./idempotency.ts";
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
      const outcome = queue === undefined ? only(await this.#commit([write])) : await this.#enqueue(queue, write);
      if (outcome instanceof Problem) throw outcome;
      // It had a twin in its batch, and the next one finds what became of that.
      return outcome === "twin" ? commit(writer, item) : outcome;
    };
    return commit as Commit;
  }

  #commit(writes: Write[]): Promise<(Reply | Problem | "twin")[]> {
    const keys = new Set<string>();
    const firsts = writes.filter(({ keyed }) => !keyed || (!keys.has(keyed.key) && keys.add(keyed.key)));
    const { writer } = only(writes);
    return despiteCollisions(async () => {
      const outcomes = await this.#db.transaction((tx) =>
        this.#idempotency.onceEach(tx, firsts, (fresh) =>
          writer(
            tx,
            fresh.map(({ item }) => item),
          ),
        ),
      );
      return writes.map((write) => outcomes.get(write) ?? "twin");
    });
  }
}
