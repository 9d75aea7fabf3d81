import { lt, sql } from "drizzle-orm";
import { coalesce } from "../database/coalesce.ts";
import { type Db, only } from "../database/database.ts";
import { rateWindow } from "../database/tables.ts";
import { Problem } from "./problem.ts";

const WINDOW_MS = 60_000;

interface Hit {
  count: number;
  endsAt: Date;
}

/** Per-minute limits that hold across replicas. A minute starts with its first request. */
export class RateLimiter {
  readonly #hit: (key: string, now: Date) => Promise<Hit>;

  constructor(db: Db) {
    const [now, hits] = [sql.placeholder("now"), sql.placeholder("hits")];
    const isOver = sql`${rateWindow.endsAt} <= ${now}`;
    const count = db
      .insert(rateWindow)
      .values({ key: sql.placeholder("key"), endsAt: sql.placeholder("endsAt"), hits })
      .onConflictDoUpdate({
        target: rateWindow.key,
        set: {
          endsAt: sql`case when ${isOver} then excluded.ends_at else ${rateWindow.endsAt} end`,
          hits: sql`excluded.hits + case when ${isOver} then 0 else ${rateWindow.hits} end`,
        },
      })
      .returning()
      .prepare("rate_window_hit");

    this.#hit = coalesce(async (times: Date[], key) => {
      const time = only(times);
      const endsAt = new Date(time.getTime() + WINDOW_MS);
      const window = only(await count.execute({ key, now: time, endsAt, hits: times.length }));
      return times.map((_, index) => ({ count: window.hits - times.length + index + 1, endsAt: window.endsAt }));
    });
  }

  /**
   * Counts one request, and gives the headers that tell of the limit.
   * @param rule Completes "The limit is 30 …".
   */
  async take(key: string, limit: number, rule: string, now: Date): Promise<Record<string, string>> {
    const { count, endsAt } = await this.#hit(key, now);
    const seconds = String(
      Math.min(WINDOW_MS / 1000, Math.max(1, Math.ceil((endsAt.getTime() - now.getTime()) / 1000))),
    );
    const headers = {
      "ratelimit-limit": String(limit),
      "ratelimit-remaining": String(Math.max(0, limit - count)),
      "ratelimit-reset": seconds,
    };
    if (count <= limit) return headers;
    throw new Problem(429, "rate_limited", `The limit is ${limit} ${rule}. Try again in ${seconds} s.`, {
      headers: { ...headers, "retry-after": seconds },
    });
  }
}

export async function forgetOldWindows(db: Db): Promise<void> {
  await db.delete(rateWindow).where(lt(rateWindow.endsAt, sql`now() - interval '1 minute'`));
}
