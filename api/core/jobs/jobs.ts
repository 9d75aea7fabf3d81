import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "drizzle-orm";
import {
  type FetchOptions,
  fromDrizzle,
  type Job,
  type JobInsert,
  PgBoss,
  type Queue,
  type SendOptions,
  type UpdateQueueOptions,
} from "pg-boss";
import type { Logger } from "pino";
import type { Db } from "../database/database.ts";
import { Session } from "../database/session.ts";
import { listenerOn } from "./listen.ts";

const MOST_FETCHED = 100;
const STOP_TIMEOUT_MS = 8000;
/** How long a queue that had no job, waiting or running, is left alone. */
const IDLE_QUEUE_MS = 500;
const SUPERVISE_SECONDS = 5;
/** pg-boss's own, so that an option which a release drops goes back to its default. */
const QUEUE_DEFAULTS = {
  retryLimit: 2,
  retryDelay: 0,
  retryBackoff: false,
  expireInSeconds: 900,
  retentionSeconds: 14 * 86_400,
  deleteAfterSeconds: 7 * 86_400,
  heartbeatSeconds: null,
  notify: false,
} satisfies UpdateQueueOptions;

/** Background work: pg-boss queues and schedules, and loops that follow the chain more closely than a schedule can. */
export class Jobs {
  readonly boss: PgBoss;
  readonly log: Logger;
  readonly #stopping = new AbortController();
  readonly #loops: Promise<void>[] = [];
  readonly #finishers: (() => Promise<unknown>)[] = [];

  /** @param working Whether this process runs jobs, or only enqueues them. */
  constructor(databaseUrl: string, working: boolean, log: Logger, { fewConnections = false } = {}) {
    this.log = log;
    this.boss = new PgBoss({
      connectionString: databaseUrl,
      // It hands its options on to pg's pool, which its types do not say.
      ...{ Client: Session },
      max: working && !fewConnections ? 6 : 2,
      supervise: working,
      schedule: working,
      useListenNotify: working,
      // These decide how soon the jobs of a killed worker are given to another.
      superviseIntervalSeconds: SUPERVISE_SECONDS,
      monitorIntervalSeconds: SUPERVISE_SECONDS,
      // No job here depends on another.
      flowIntervalSeconds: 600,
      // Its register of processes times the event loop, which wakes it 50 times a second.
      registerInstance: false,
    });
    this.boss.getDb().listen = listenerOn(databaseUrl, log);
    this.boss.on("error", (err) => log.warn({ err }, "The job queue reported an error"));
  }

  async start(queues: Queue[]): Promise<void> {
    await this.boss.start();
    for (const queue of queues) await this.#declare(queue);
  }

  /** Creating a queue that exists changes nothing, so an older release's options would stay. */
  async #declare({ name, policy, ...options }: Queue): Promise<void> {
    await this.boss.createQueue(name, { ...options, ...(policy && { policy }) });
    await this.boss.updateQueue(name, { ...QUEUE_DEFAULTS, ...options });
  }

  /** The job exists exactly if `tx` commits. */
  async enqueue(tx: Db, queue: Queue, data: object, options: SendOptions = {}): Promise<void> {
    await this.boss.send(queue.name, data, { ...options, db: fromDrizzle(tx, sql) });
  }

  async enqueueAll(tx: Db, queue: Queue, jobs: JobInsert[]): Promise<void> {
    if (jobs.length > 0) await this.boss.insert(queue.name, jobs, { db: fromDrizzle(tx, sql) });
  }

  /** Runs `work` on a UTC cron schedule, once across all workers. If none ran at the time, it runs late. */
  async schedule(name: string, cron: string, work: () => Promise<unknown>): Promise<void> {
    await this.#declare({ name, policy: "stately", retryLimit: 2, retryDelay: 30, heartbeatSeconds: 30, notify: true });
    await this.boss.work(name, { notifyPollingIntervalSeconds: 2 }, async () => void (await work()));
    await this.boss.schedule(name, cron, null, { tz: "UTC", missed: "once" });
  }

  /** Runs `work` over and over in this process. It must be safe for other workers to do the same. */
  loop(name: string, pauseMs: number, work: (stopping: AbortSignal) => Promise<unknown>): void {
    const { signal } = this.#stopping;
    const run = async (): Promise<void> => {
      let failing = false;
      while (!signal.aborted) {
        try {
          await work(signal);
          failing = false;
        } catch (err) {
          if (!failing && !signal.aborted)
            this.log.warn({ err, loop: name }, "A background loop failed, and keeps trying");
          failing = true;
        }
        await sleep(failing ? Math.max(pauseMs, 1000) : pauseMs, undefined, { signal }).catch(() => undefined);
      }
    };
    this.#loops.push(run());
  }

  /** Runs up to `atOnce` of a queue's jobs side by side. A pg-boss worker would wait for the slowest of each batch. */
  each<Data>(
    queue: Queue,
    { atOnce, pauseMs, ...options }: { atOnce: number; pauseMs: number } & FetchOptions,
    work: (job: Job<Data>, stopping: AbortSignal) => Promise<unknown>,
  ): void {
    const running = new Set<Promise<unknown>>();
    this.beforeStop(() => Promise.all(running));
    this.loop(queue.name, pauseMs, async (stopping) => {
      const batchSize = Math.min(MOST_FETCHED, atOnce - running.size);
      for (const job of batchSize > 0 ? await this.boss.fetch<Data>(queue.name, { ...options, batchSize }) : []) {
        const run: Promise<unknown> = work(job, stopping)
          .catch((err: unknown) => this.log.warn({ err, queue: queue.name }, "A job failed, and its work is still due"))
          .finally(() => running.delete(run));
        running.add(run);
      }
      if (running.size === 0) await sleep(Math.max(IDLE_QUEUE_MS - pauseMs, 0), undefined, { signal: stopping });
    });
  }

  /** Runs once the loops have ended, while the queues still work. */
  beforeStop(finish: () => Promise<unknown>): void {
    this.#finishers.push(finish);
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await Promise.all(this.#loops);
    await Promise.all(this.#finishers.map((finish) => finish()));
    await this.boss.stop({ timeout: STOP_TIMEOUT_MS });
  }
}
