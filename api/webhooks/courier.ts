import { and, count, eq, gt, isNotNull, isNull, lt, sql } from "drizzle-orm";
import type { Job } from "pg-boss";
import type { Logger } from "pino";
import { type Db, errorSummary, type Jobs, only, type Outbound, type Vault } from "../core/index.ts";
import { type Attempt, DELIVERY_QUEUE, type Outbox } from "./outbox.ts";
import { GONE, isSuccess, retryDelay, TIMEOUT_MS } from "./rules.ts";
import { signatureHeaders } from "./signing.ts";
import { cooldown, delivery, type Message, message, type Webhook, webhook } from "./tables.ts";

const POLL_MS = 100;
const MAX_IN_FLIGHT = 500;
/** A slow receiver ties up this many of those at most. */
const MAX_IN_FLIGHT_PER_WEBHOOK = 8;

export interface CourierOptions {
  db: Db;
  jobs: Jobs;
  outbox: Outbox;
  outbound: Outbound;
  vault: Vault;
  log: Logger;
}

interface Outcome {
  status: number;
  error: string | null;
  retryAfter?: string;
}

/** Delivers messages. */
export class Courier {
  readonly #options: CourierOptions;

  constructor(options: CourierOptions) {
    this.#options = options;
  }

  start(): void {
    const limits = { atOnce: MAX_IN_FLIGHT, pauseMs: POLL_MS, groupConcurrency: MAX_IN_FLIGHT_PER_WEBHOOK };
    this.#options.jobs.each<Attempt>(DELIVERY_QUEUE, limits, (job) => this.#attempt(job));
  }

  async #attempt({ id, data }: Job<Attempt>): Promise<void> {
    const { db, jobs } = this.#options;
    const [due] = await db
      .select({ message, webhook })
      .from(message)
      .innerJoin(webhook, eq(webhook.id, message.webhookId))
      .where(and(eq(message.id, data.messageId), eq(message.turn, data.turn)));
    if (due) {
      const sentAt = new Date();
      const { enabled } = due.webhook;
      const outcome = enabled
        ? await this.#send(due.webhook, due.message, sentAt)
        : { status: 0, error: "Not sent: the webhook is disabled" };
      const mayRetry = enabled && !isSuccess(outcome.status) && outcome.status !== GONE;
      await this.#record(due.message, outcome, sentAt, mayRetry ? data.failures + 1 : undefined);
    }
    await jobs.boss.complete(DELIVERY_QUEUE.name, id);
  }

  async #send(to: Webhook, { id, body }: Message, sentAt: Date): Promise<Outcome> {
    const { outbound, vault } = this.#options;
    try {
      const signatures = signatureHeaders(await vault.open(to.sealedSecret), {
        webhookId: to.id,
        messageId: id,
        body,
        sentAt,
      });
      const headers = { "content-type": "application/json", ...signatures };
      const response = await outbound.send(to.url, { method: "POST", headers, body, timeoutMs: TIMEOUT_MS });
      void response.body.dump().catch(() => undefined);
      const status = response.statusCode;
      const note =
        status >= 300 && status < 400
          ? ", and redirects are not followed"
          : status === GONE
            ? ", so the webhook was disabled"
            : "";
      return {
        status,
        error: isSuccess(status) ? null : `The receiver answered ${status}${note}`,
        retryAfter: response.headers["retry-after"]?.toString(),
      };
    } catch (error) {
      const timedOut = error instanceof Error && error.name === "TimeoutError";
      return {
        status: 0,
        error: timedOut
          ? `No answer within ${TIMEOUT_MS / 1000} seconds`
          : errorSummary(error).replaceAll("\0", "").slice(0, 200).toWellFormed(),
      };
    }
  }

  /** @param failures Undefined if there is to be no further try. */
  async #record(
    sent: Message,
    { status, error, retryAfter }: Outcome,
    sentAt: Date,
    failures: number | undefined,
  ): Promise<void> {
    const { db, outbox } = this.#options;
    const delay = failures === undefined ? null : retryDelay(failures, retryAfter, Math.random(), new Date());
    await db.transaction(async (tx) => {
      const isIt = eq(webhook.id, sent.webhookId);
      if (status === GONE) await tx.update(webhook).set({ enabled: false }).where(isIt);
      if (status === GONE || (failures !== undefined && delay === null))
        await tx
          .update(webhook)
          .set({ deadSince: sentAt })
          .where(and(isIt, isNull(webhook.deadSince)));
      else if (isSuccess(status))
        await tx
          .update(webhook)
          .set({ deadSince: null })
          .where(and(isIt, isNotNull(webhook.deadSince)));
      const [next] = await tx
        .update(message)
        .set({ turn: sent.turn + 1 })
        .where(and(eq(message.id, sent.id), eq(message.turn, sent.turn)))
        .returning();
      // Meanwhile the webhook was deleted, or a redelivery has taken over.
      if (!next) return;
      const nextAttemptAt = delay === null ? null : new Date(Date.now() + delay * 1000);
      await tx
        .insert(delivery)
        .values({ webhookId: sent.webhookId, messageId: sent.id, sentAt, status, error, nextAttemptAt });
      if (delay !== null) await outbox.schedule(tx, next, failures ?? 0, delay);
    });
  }
}

export async function countRecentAttempts(db: Db): Promise<{ success: number; failure: number }> {
  const counts = await db
    .select({ success: count(sql`case when ${delivery.error} is null then 1 end`), failure: count(delivery.error) })
    .from(delivery)
    .where(gt(delivery.sentAt, sql`now() - interval '15 minutes'`));
  return only(counts);
}

export async function forgetOldMessages(db: Db): Promise<void> {
  await db.delete(message).where(lt(message.createdAt, sql`now() - interval '30 days'`));
  await db.delete(cooldown).where(lt(cooldown.firedAt, sql`now() - interval '1 day'`));
}
