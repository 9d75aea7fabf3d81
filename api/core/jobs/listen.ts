import { setTimeout as sleep } from "node:timers/promises";
import type { Db as BossDb } from "pg-boss";
import type { Logger } from "pino";
import { Session } from "../database/session.ts";

const RETRY_MS = 1000;
/** How often a connection is tried, so that one that died in silence is noticed, and how long it may take. */
const HEARTBEAT_MS = 10_000;

/**
 * In place of pg-boss's own listener, whose session cannot be set up, and which ends the process when a connection gives
 * two errors in a row, as it does through PgBouncer when PostgreSQL goes.
 */
export function listenerOn(url: string, log: Logger): NonNullable<BossDb["listen"]> {
  return (channel, onNotification, onReconnect) => {
    const closing = new AbortController();
    let isTold = false;

    async function listenUntilLost(): Promise<never> {
      const limits = { connectionTimeoutMillis: HEARTBEAT_MS, query_timeout: HEARTBEAT_MS };
      const session = new Session({ connectionString: url, application_name: "pgboss listener", ...limits });
      const lost = new AbortController();
      const signal = AbortSignal.any([closing.signal, lost.signal]);
      session.on("error", (error) => lost.abort(error));
      session.on("notification", ({ payload }) => payload !== undefined && onNotification(payload));
      try {
        await session.connect();
        await session.query(`listen ${session.escapeIdentifier(channel)}`);
        isTold = false;
        onReconnect();
        while (await sleep(HEARTBEAT_MS, true, { signal }).catch(() => false)) await session.query("select");
        throw signal.reason;
      } finally {
        await session.end();
      }
    }

    async function keepListening(): Promise<void> {
      do {
        const err: unknown = await listenUntilLost().catch((error: unknown) => error);
        if (!isTold && !closing.signal.aborted) log.warn({ err }, "The job queue lost its listener, and polls");
        isTold = true;
      } while (await sleep(RETRY_MS, true, { signal: closing.signal }).catch(() => false));
    }

    const listening = keepListening();
    const close = (): Promise<void> => {
      closing.abort();
      return listening;
    };
    return Promise.resolve({ close });
  };
}
