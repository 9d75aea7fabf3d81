import { sql } from "drizzle-orm";
import type { JobInsert, Queue } from "pg-boss";
import { account, PLANS_WITH_WEBHOOKS, trackedAgent } from "../accounts/index.ts";
import {
  type Announce,
  arrayOf,
  columnOf,
  type Db,
  executeOften,
  insertion,
  type Jobs,
  keyOf,
  newId,
  type Notice,
} from "../core/index.ts";
import { agentTally, scoreOf } from "../trust/index.ts";
import { COOLDOWN_MS, crosses } from "./rules.ts";
import { cooldown, type Message, message, watchedAgent, type Webhook, webhook } from "./tables.ts";

/** A job is one attempt. pg-boss's own retries are only for a worker that died during it. */
export const DELIVERY_QUEUE = {
  name: "webhook",
  expireInSeconds: 12,
  retryLimit: 20,
  retryDelay: 1,
  deleteAfterSeconds: 3600,
} satisfies Queue;

export interface Attempt {
  messageId: string;
  turn: number;
  /** How many tries of this round have failed before. */
  failures: number;
}

type Watcher = Pick<Webhook, "id" | "accountId" | "threshold" | "events"> & {
  agentKey: string | null;
  total: number | null;
};

/** Turns notices into messages and their jobs, in the transaction that caused them. */
export class Outbox {
  readonly #jobs: Jobs;

  constructor(jobs: Jobs) {
    this.#jobs = jobs;
  }

  readonly announce: Announce = async (tx, notices, now) => {
    if (notices.length === 0) return;
    const { own = [], ofAgents = [] } = Object.groupBy(notices, ({ isAccountsOwn }) =>
      isAccountsOwn ? "own" : "ofAgents",
    );
    const watchers = Map.groupBy(await findWatchers(tx, ofAgents, own), ({ agentKey }) => agentKey);
    const messages: Message[] = [];
    for (const notice of notices) {
      for (const watcher of watchers.get(notice.isAccountsOwn ? null : keyOf(notice.agentId)) ?? []) {
        if (!(await wants(tx, watcher, notice, now))) continue;
        const score = scoreOf(watcher.total ?? 0, now);
        messages.push(composeMessage(watcher, { scores: { previousScore: score, score }, ...notice }, now));
      }
    }
    await this.post(tx, messages);
  };

  async post(tx: Db, messages: Message[]): Promise<void> {
    if (messages.length === 0) return;
    await tx.execute(insertion(message, messages));
    await this.#jobs.enqueueAll(
      tx,
      DELIVERY_QUEUE,
      messages.map((posted) => attemptJob(posted, 0)),
    );
  }

  async schedule(tx: Db, again: Message, failures: number, delaySeconds = 0): Promise<void> {
    const startAfter = new Date(Date.now() + delaySeconds * 1000);
    await this.#jobs.enqueueAll(tx, DELIVERY_QUEUE, [{ ...attemptJob(again, failures), startAfter }]);
  }
}

export function composeMessage(
  to: Pick<Webhook, "id" | "threshold">,
  { type, agentId, scores, details }: Omit<Notice, "type"> & Required<Pick<Notice, "scores">> & { type: string },
  now: Date,
): Message {
  const body = JSON.stringify({
    type,
    agentId,
    score: scores.score,
    previousScore: scores.previousScore,
    threshold: to.threshold,
    timestamp: now,
    ...details,
  });
  return { id: newId("msg"), webhookId: to.id, type, agentId, score: scores.score, body, turn: 0, createdAt: now };
}

function attemptJob({ id, webhookId, turn }: Message, failures: number): JobInsert<Attempt> {
  return { data: { messageId: id, turn, failures }, group: { id: webhookId } };
}

/** The lock keeps a webhook from being deleted between this and the insert of its message. */
function findWatchers(tx: Db, notices: Notice[], accountsOwn: Notice[]): Promise<Watcher[]> {
  const keys = arrayOf([...new Set(notices.map(({ agentId }) => keyOf(agentId)))], "uuid");
  return executeOften<Watcher>(
    tx,
    sql`
    select w.id, w.account_id as "accountId", w.threshold, w.events, watch.agent_key as "agentKey", tally.total
    from (
      select agent_key, webhook_id from ${watchedAgent} where agent_key = any(${keys})
      union
      select agent_key, w.id from ${trackedAgent} t join ${webhook} w on w.account_id = t.account_id and w.agent_ids is null
      where agent_key = any(${keys})
      union
      select null, id from ${webhook} where account_id = any(${columnOf(accountsOwn, "onlyFor", "text")})
    ) watch
    join ${webhook} w on w.id = watch.webhook_id and w.enabled
    join ${account} a on a.id = w.account_id and a.plan = any(${arrayOf(PLANS_WITH_WEBHOOKS, "text")})
    left join ${agentTally} tally on tally.key = watch.agent_key
    for key share of w`,
  );
}

async function wants(
  tx: Db,
  watcher: Watcher,
  { type, agentId, scores, onlyFor }: Notice,
  now: Date,
): Promise<boolean> {
  if (!watcher.events.includes(type) || (onlyFor ?? watcher.accountId) !== watcher.accountId) return false;
  if (type !== "score.dropped") return true;
  if (watcher.threshold === null || !scores || !crosses(watcher.threshold, scores)) return false;

  const fired = await tx
    .insert(cooldown)
    .values({ webhookId: watcher.id, agentKey: keyOf(agentId), firedAt: now })
    .onConflictDoUpdate({
      target: [cooldown.webhookId, cooldown.agentKey],
      set: { firedAt: now },
      setWhere: sql`${cooldown.firedAt} <= ${new Date(now.getTime() - COOLDOWN_MS)}`,
    });
  return fired.rowCount === 1;
}
