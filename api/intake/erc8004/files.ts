import { and, eq, lte } from "drizzle-orm";
import type { Queue } from "pg-boss";
import { DAY_MS, type Db, type Jobs } from "../../core/index.ts";
import { agentTally } from "../../trust/index.ts";
import { isRemote, readUri, type Remote } from "./file/reader.ts";
import type { FileListings } from "./listing.ts";
import { type TokenAgent, tokenAgent } from "./tables.ts";

/** An agent has one job waiting at most, however often its URI changes. */
export const FILE_QUEUE = {
  name: "erc8004-file",
  policy: "short",
  notify: true,
  retryLimit: 2,
  retryDelay: 10,
  expireInSeconds: 60,
  deleteAfterSeconds: 3600,
} satisfies Queue;

const FIRST_RETRY_MS = 60_000;
const FETCHING = {
  localConcurrency: 4,
  batchSize: 8,
  burstWhenBatchFull: true,
  pollingIntervalSeconds: 1,
  notifyPollingIntervalSeconds: 2,
};

export type FileState = Pick<TokenAgent, "uri" | "file" | "warnings" | "readAt" | "failures" | "fetchDueAt">;

/** Keeps agents' registration files read: at once if they are in the URI, and otherwise by a job. */
export class Files {
  readonly remote: Remote;
  readonly #jobs: Jobs;
  readonly #listings: FileListings;

  constructor(jobs: Jobs, remote: Remote, listings: FileListings) {
    this.#listings = listings;
    this.#jobs = jobs;
    this.remote = remote;
  }

  /** What is known of a new URI without a request. If `readAt` is null, pass the agent to {@link fetchLater}. */
  async stateOf(uri: string | null, now: Date): Promise<FileState> {
    const state: FileState = { uri, file: null, warnings: [], readAt: now, failures: 0, fetchDueAt: null };
    if (uri === null)
      return { ...state, warnings: ["uri: It is not known. The agent may be older than ERC8004_START_BLOCK"] };
    // Due, so that it is taken up again should its job be lost.
    if (isRemote(uri)) return { ...state, readAt: null, fetchDueAt: now };
    const { profile, warnings } = await readUri(uri, this.remote);
    return { ...state, file: profile, warnings };
  }

  fetchLater(tx: Db, agentKeys: string[]): Promise<void> {
    return this.#jobs.enqueueAll(
      tx,
      FILE_QUEUE,
      agentKeys.map((agentKey) => ({ data: { agentKey }, singletonKey: agentKey })),
    );
  }

  async startWork(db: Db, clock: () => Date): Promise<void> {
    await this.#jobs.boss.work<{ agentKey: string }>(FILE_QUEUE.name, FETCHING, async (jobs) => {
      await Promise.all(jobs.map(({ data }) => this.#fetch(db, data.agentKey, clock)));
    });
    await this.#jobs.schedule("erc8004-refresh", "* * * * *", () => this.refresh(db, clock()));
  }

  /** Has the files fetched that are due for another try, or for their daily look. */
  async refresh(db: Db, now: Date): Promise<void> {
    const due = await db
      .select({ key: tokenAgent.agentKey })
      .from(tokenAgent)
      .where(lte(tokenAgent.fetchDueAt, now))
      .orderBy(tokenAgent.fetchDueAt)
      .limit(1000);
    await this.fetchLater(
      db,
      due.map(({ key }) => key),
    );
  }

  async #fetch(db: Db, agentKey: string, clock: () => Date): Promise<void> {
    const [before] = await db.select().from(tokenAgent).where(eq(tokenAgent.agentKey, agentKey));
    if (!before?.uri || before.fetchDueAt === null) return;
    const { uri } = before;
    const { profile, warnings } = await readUri(uri, this.remote);

    const now = clock();
    const failures = profile ? 0 : before.failures + 1;
    const waitMs = profile ? DAY_MS : Math.min(DAY_MS, FIRST_RETRY_MS * 4 ** before.failures);
    // A server that is down for a while does not take away the file that was last read from it.
    const state = {
      file: profile ?? undefined,
      warnings,
      readAt: now,
      failures,
      fetchDueAt: new Date(now.getTime() + waitMs),
    };
    await db.transaction(async (tx) => {
      await tx.select({ key: agentTally.key }).from(agentTally).where(eq(agentTally.key, agentKey)).for("update");
      const [agent] = await tx
        .update(tokenAgent)
        .set(state)
        .where(and(eq(tokenAgent.agentKey, agentKey), eq(tokenAgent.uri, uri)))
        .returning();
      if (agent) await this.#listings.relist(tx, agentKey, agent);
    });
  }
}
