import { and, eq, isNull, lte, sql } from "drizzle-orm";
import type { Queue } from "pg-boss";
import { pipelined, type Platform } from "../../../core/index.ts";
import type { Files } from "../files.ts";
import { tokenAgent } from "../tables.ts";
import type { Proofs } from "./proofs.ts";
import { remoteHost } from "./tables.ts";

/**
 * A job is a visit to one host. The policy's unique index lets a host have one visit running and one waiting, across
 * all workers. pg-boss's group concurrency only counts running jobs, which two workers can do at the same moment.
 */
export const VISIT_QUEUE = {
  name: "erc8004-host",
  policy: "stately",
  // What a failed visit leaves undone is still due, and is found within a minute.
  retryLimit: 0,
  expireInSeconds: 60,
  deleteAfterSeconds: 600,
} satisfies Queue;

export const REQUESTS_PER_HOST = 3;
const HOSTS_AT_ONCE = 32;
/** After this no request is begun, and a host with more to fetch goes to the end of the queue. */
const VISIT_MS = 10_000;
const FILES_PER_VISIT = 300;
const PAUSE_MS = 250;

/** Makes a request, and gives how long the host asks to be left alone. */
type Errand = () => Promise<number | undefined>;

/** Fetches the files and proofs that are due, host by host. */
export class Visits {
  readonly #platform: Platform;
  readonly #files: Files;
  readonly #proofs: Proofs;

  constructor(platform: Platform, files: Files, proofs: Proofs) {
    this.#platform = platform;
    this.#files = files;
    this.#proofs = proofs;
  }

  async startWork(): Promise<void> {
    const { jobs } = this.#platform;
    jobs.loop("ERC-8004 files", PAUSE_MS, async () => this.#plan(await this.#files.settle()));
    jobs.each<{ host: string }>(VISIT_QUEUE, { atOnce: HOSTS_AT_ONCE, pauseMs: PAUSE_MS }, ({ id, data }, stopping) =>
      this.#visit(data.host, stopping).finally(() => jobs.boss.complete(VISIT_QUEUE.name, id)),
    );
    await jobs.schedule("erc8004-refresh", "* * * * *", () => this.#planDue());
  }

  async #planDue(): Promise<void> {
    const { db, clock } = this.#platform;
    const due = await db
      .select({ host: sql<string | null>`${tokenAgent.fileHost}` })
      .from(tokenAgent)
      .where(lte(tokenAgent.fetchDueAt, clock()))
      .union(db.select({ host: remoteHost.host }).from(remoteHost).where(lte(remoteHost.dueAt, clock())));
    await this.#plan(due.flatMap(({ host }) => host ?? []));
    await db.delete(remoteHost).where(and(isNull(remoteHost.dueAt), lte(remoteHost.pausedUntil, clock())));
  }

  /** Only after the commit that made something due: a visit that is already waiting could otherwise come too early. */
  #plan(hosts: string[], delayMs = 0): Promise<void> {
    const { db, jobs } = this.#platform;
    const when = delayMs > 0 && { startAfter: new Date(Date.now() + delayMs) };
    // Sorted, so that two such statements cannot deadlock.
    const visits = [...new Set(hosts)].sort().map((host) => ({ data: { host }, singletonKey: host, ...when }));
    return jobs.enqueueAll(db, VISIT_QUEUE, visits);
  }

  async #visit(host: string, stopping: AbortSignal): Promise<void> {
    const { db, clock } = this.#platform;
    const [known] = await db.select().from(remoteHost).where(eq(remoteHost.host, host));
    const pausedMs = (known?.pausedUntil?.getTime() ?? 0) - clock().getTime();
    if (pausedMs > 0) return this.#plan([host], pausedMs);

    const due = await db
      .select({ key: tokenAgent.agentKey })
      .from(tokenAgent)
      .where(and(eq(tokenAgent.fileHost, host), lte(tokenAgent.fetchDueAt, clock())))
      .orderBy(tokenAgent.fetchDueAt)
      .limit(FILES_PER_VISIT);
    const errands = due.map(({ key }): Errand => async () => {
      const { pauseMs, hostsDue } = await this.#files.fetch(key, host);
      await this.#plan(hostsDue);
      return pauseMs;
    });
    if (known?.dueAt && known.dueAt <= clock()) errands.unshift(() => this.#proofs.ask(known));

    const pauseMs = await this.#run(errands, stopping);
    if (pauseMs > 0) {
      const pausedUntil = new Date(clock().getTime() + pauseMs);
      await db
        .insert(remoteHost)
        .values({ host, pausedUntil })
        .onConflictDoUpdate({ target: remoteHost.host, set: { pausedUntil } });
    }
    if (pauseMs > 0 || errands.length > 0 || due.length === FILES_PER_VISIT) await this.#plan([host], pauseMs);
  }

  /** Takes errands off the list, a few at a time, until the time is up or the host asks for a pause, which it gives. */
  async #run(errands: Errand[], stopping: AbortSignal): Promise<number> {
    const deadline = performance.now() + VISIT_MS;
    let pauseMs = 0;
    const inTurn = async (): Promise<void> => {
      while (errands.length > 0 && pauseMs === 0 && !stopping.aborted && performance.now() < deadline) {
        const asked = await errands.shift()?.();
        pauseMs = Math.max(pauseMs, asked ?? 0);
      }
    };
    // The visit must not end, and let the next begin, while a request is still under way.
    await pipelined(Array.from({ length: REQUESTS_PER_HOST }, inTurn));
    return pauseMs;
  }
}
