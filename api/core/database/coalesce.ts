import { setTimeout as sleep } from "node:timers/promises";
import { type Db, oncePer } from "./database.ts";

const MAX_BATCH = 500;
const MAX_LINGER_MS = 10;

interface Waiter<Item, Result> {
  item: Item;
  resolve: (result: Result) => void;
  reject: (error: unknown) => void;
}

/**
 * Turns many concurrent calls into few: per key, one batch is under way at a time and the calls that arrive meanwhile
 * form the next. A busy counter row then takes one update per batch, and stays exact.
 * @param lingers For batches that cost much more than their items. Those who were just answered get a moment to come
 * back, since they would otherwise fall into two halves that take turns.
 */
export function coalesce<Item, Result>(
  runBatch: (items: Item[], key: string) => Promise<Result[]>,
  { lingers = false } = {},
): (key: string, item: Item) => Promise<Result> {
  const waiting = new Map<string, Waiter<Item, Result>[]>();

  async function drain(key: string, queue: Waiter<Item, Result>[]): Promise<void> {
    while (queue.length > 0) {
      const [batch, started] = [queue.splice(0, MAX_BATCH), performance.now()];
      try {
        const results = await runBatch(
          batch.map(({ item }) => item),
          key,
        );
        // The next batch is sent first, so that PostgreSQL works on it while these callers go on.
        if (queue.length > 0 && !lingers) setImmediate(handOut, batch, results);
        else handOut(batch, results);
      } catch (error) {
        for (const { reject } of batch) reject(error);
      }
      if (lingers) await linger(queue, batch.length + queue.length, performance.now() - started);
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

function handOut<Item, Result>(batch: Waiter<Item, Result>[], results: Result[]): void {
  batch.forEach(({ resolve }, index) => resolve(results[index] as Result));
}

/** Until most of the callers are back, or for half as long as their batch took. A lone caller never waits. */
async function linger(queue: unknown[], callers: number, batchMs: number): Promise<void> {
  const until = performance.now() + Math.min(MAX_LINGER_MS, batchMs / 2);
  const isWorthIt = (): boolean => callers > 4 && queue.length < Math.min(MAX_BATCH, 0.9 * callers);
  while (isWorthIt() && performance.now() < until) await sleep(1);
}

/** Like {@link coalesce}, for work on the database. Calls from inside a transaction are not mixed with any other. */
export function batched<Item, Result>(
  runBatch: (db: Db, items: Item[]) => Promise<Result[]>,
): (db: Db, item: Item, key?: string) => Promise<Result> {
  const of = oncePer((db) => coalesce((items: Item[]) => runBatch(db, items)));
  return (db, item, key = "") => of(db)(key, item);
}
