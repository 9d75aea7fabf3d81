import { type Db, oncePer } from "./database.ts";

const MAX_BATCH = 500;

interface Waiter<Item, Result> {
  item: Item;
  resolve: (result: Result) => void;
  reject: (error: unknown) => void;
}

/**
 * Turns many concurrent calls into few: per key, one batch is under way at a time and the calls that arrive meanwhile
 * form the next. A busy counter row then takes one update per batch, and stays exact.
 */
export function coalesce<Item, Result>(
  runBatch: (items: Item[], key: string) => Promise<Result[]>,
): (key: string, item: Item) => Promise<Result> {
  const waiting = new Map<string, Waiter<Item, Result>[]>();

  async function drain(key: string, queue: Waiter<Item, Result>[]): Promise<void> {
    while (queue.length > 0) {
      const batch = queue.splice(0, MAX_BATCH);
      try {
        const results = await runBatch(
          batch.map(({ item }) => item),
          key,
        );
        batch.forEach(({ resolve }, index) => resolve(results[index] as Result));
      } catch (error) {
        for (const { reject } of batch) reject(error);
      }
    }
    waiting.delete(key);
  }

  return (key, item) =>
    new Promise((resolve, reject) => {
      const queue = waiting.get(key) ?? [];
      queue.push({ item, resolve, reject });
      if (waiting.has(key)) return;
      waiting.set(key, queue);
      // Requests that were read in the same turn of the event loop get into the first batch.
      setImmediate(() => void drain(key, queue));
    });
}

/** Like {@link coalesce}, for work on the database. Calls from inside a transaction are not mixed with any other. */
export function batched<Item, Result>(
  runBatch: (db: Db, items: Item[]) => Promise<Result[]>,
): (db: Db, item: Item, key?: string) => Promise<Result> {
  const of = oncePer((db) => coalesce((items: Item[]) => runBatch(db, items)));
  return (db, item, key = "") => of(db)(key, item);
}
