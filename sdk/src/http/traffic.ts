import type { VerificationLevel } from "../enums.ts";

const MAX_BATCH = 100;
/** While the registry is away, counts beyond this many different ones are dropped. */
const MAX_PENDING = 10_000;
const MAX_ENDPOINT_LENGTH = 256;

export interface Visit {
  endpoint: string;
  agentId: string;
  verificationLevel: VerificationLevel;
  allowed: boolean;
}

/** Counts visits and reports them in batches. Nothing about the caller but its agent id is kept. */
export class TrafficReporter {
  readonly #send: (visits: (Visit & { count: number })[]) => Promise<void>;
  readonly #intervalMs: number;
  readonly #pending = new Map<string, Visit & { count: number }>();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #flushing: Promise<void> = Promise.resolve();

  /** @param send Throws if the batch is worth sending again. */
  constructor(send: (visits: (Visit & { count: number })[]) => Promise<void>, intervalMs: number) {
    this.#send = send;
    this.#intervalMs = intervalMs;
  }

  note({ endpoint, agentId, verificationLevel, allowed }: Visit, count = 1): void {
    const visit = { endpoint: endpoint.slice(0, MAX_ENDPOINT_LENGTH), agentId, verificationLevel, allowed };
    const key = JSON.stringify(visit);
    const earlier = this.#pending.get(key)?.count;
    if (earlier !== undefined || this.#pending.size < MAX_PENDING)
      this.#pending.set(key, { ...visit, count: (earlier ?? 0) + count });
    this.#timer ??= setTimeout(() => void this.flush(), this.#intervalMs);
    // Counts that are waiting should not keep a process alive.
    (this.#timer as { unref?: () => void }).unref?.();
  }

  flush(): Promise<void> {
    return (this.#flushing = this.#flushing.then(() => this.#sendPending()));
  }

  async #sendPending(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const visits = [...this.#pending.values()];
    this.#pending.clear();
    for (let start = 0; start < visits.length; start += MAX_BATCH) {
      try {
        await this.#send(visits.slice(start, start + MAX_BATCH));
      } catch {
        for (const visit of visits.slice(start)) this.note(visit, visit.count);
        return;
      }
    }
  }
}
