import { once } from "node:events";

/** Longer than any part takes to stop while the database answers. */
const CLEAN_UP_MS = 45_000;

/** A long-running command's life: what it has started, and the reason to stop. */
export class Lifetime {
  readonly #stopping = new AbortController();
  readonly #cleanUps: (() => unknown)[] = [];
  #failure: Error | undefined;

  get signal(): AbortSignal {
    return this.#stopping.signal;
  }

  /** Runs `start`, waits for a signal or a failure, and then undoes everything in reverse order. */
  static async run(start: (lifetime: Lifetime) => Promise<void>): Promise<void> {
    const lifetime = new Lifetime();
    const stop = (): void => lifetime.#stopping.abort();
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, stop);
    // A launcher that is killed outright cannot pass on a signal.
    const parent = Number(process.env.STOP_WITH_PARENT);
    const watch = setInterval(() => parent > 0 && process.ppid !== parent && stop(), 1000);
    delete process.env.STOP_WITH_PARENT;

    await start(lifetime).catch((error: Error) => lifetime.fail(error));
    if (!lifetime.signal.aborted) await once(lifetime.signal, "abort");
    await lifetime.close();
    clearInterval(watch);
    if (lifetime.#failure) throw lifetime.#failure;
  }

  onStop(cleanUp: () => unknown): void {
    this.#cleanUps.push(cleanUp);
  }

  stop(): void {
    this.#stopping.abort();
  }

  /** Ends the command with an error. What goes wrong once it is already stopping is not worth reporting. */
  fail(error: Error): void {
    if (!this.signal.aborted) this.#failure = error;
    this.#stopping.abort();
  }

  async close(): Promise<void> {
    this.#stopping.abort();
    for (const cleanUp of this.#cleanUps.splice(0).reverse()) {
      const overdue = Promise.withResolvers<void>();
      const timer = setTimeout(overdue.resolve, CLEAN_UP_MS);
      try {
        await Promise.race([cleanUp(), overdue.promise]);
      } catch (error) {
        this.#failure ??= error as Error;
      }
      clearTimeout(timer);
    }
  }
}
