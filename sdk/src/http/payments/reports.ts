import { isFinal } from "./refusal.ts";

interface Report {
  /** The origin and the wallet that it bears on. */
  about: string[];
  /** It must be safe to repeat. */
  send: () => Promise<unknown>;
  /** While it is on its way. */
  sending?: Promise<void> | undefined;
}

/** Sends reports in the background. One that does not get through is kept, and sent again at the next chance. */
export class Reports {
  readonly #owed = new Set<Report>();
  readonly #onError: ((error: unknown) => void) | undefined;

  constructor(onError: ((error: unknown) => void) | undefined) {
    this.#onError = onError;
  }

  add(about: string[], send: () => Promise<unknown>): void {
    const report = { about, send };
    this.#owed.add(report);
    void this.#start(report);
  }

  /** Sends all that are owed, and waits for those about any of `names`, or else for all. Throws if one is still owed. */
  async deliver(names?: string[]): Promise<void> {
    const awaited = [...this.#owed].flatMap((report) => {
      const sending = this.#start(report);
      return !names || report.about.some((name) => names.includes(name)) ? [sending] : [];
    });
    for (const settled of await Promise.allSettled(awaited)) if (settled.status === "rejected") throw settled.reason;
  }

  #start(report: Report): Promise<void> {
    report.sending ??= this.#send(report);
    // Nobody may be waiting for it.
    report.sending.catch(() => undefined);
    return report.sending;
  }

  async #send(report: Report): Promise<void> {
    try {
      await report.send();
      this.#owed.delete(report);
    } catch (error) {
      report.sending = undefined;
      if (isFinal(error)) this.#owed.delete(report);
      this.#onError?.(error);
      if (!isFinal(error)) throw error;
    }
  }
}
