import { type SQL, sql } from "drizzle-orm";
import { countsInFull, holderKeyOf } from "../../agents/index.ts";
import {
  type Announce,
  arrayOf,
  changesOf,
  type Db,
  executeOften,
  executeTogether,
  fromJson,
  keyOf,
  type Notice,
  patching,
  pipelined,
} from "../../core/index.ts";
import { observeVerdict } from "../verdict/watch.ts";
import { isRenewed, nothingCounted } from "./counted.ts";
import { nextDropAt, scoreOf } from "./decay.ts";
import { type AgentTally, agentTally, type ChainSummary } from "./tables.ts";
import { slideWindows, WINDOW_MS, windowStartAt } from "./window.ts";

export type DropCause = "evidence" | "retraction" | "chain" | "decay" | "weights";

export function countedChain({ chain, chainCounts }: AgentTally): ChainSummary | null {
  return chainCounts ? chain : null;
}

function isRanked(tally: AgentTally): boolean {
  const chain = countedChain(tally);
  if (tally.isBanned || (chain && tally.chainBar)) return false;
  const isAgentsRecord = chain && countsInFull(tally.chainAttribution ?? "own");
  return isAgentsRecord ? tally.isActiveOnChain === true : tally.support + (chain?.support ?? 0) > 0;
}

/**
 * A change to some agents' tallies, which stay locked until the transaction ends. Every write of a score goes through
 * one, so every drop is noticed, whatever its cause.
 */
export class TallyEdit {
  readonly tx: Db;
  readonly now: Date;
  readonly notices: Notice[] = [];
  /** A JSON column of one must be replaced, and not changed in place. */
  readonly #tallies: Map<string, AgentTally>;
  /** As they are in the table. */
  #stored: AgentTally[];
  /** The keys of those whose every figure is right. An edit keeps them so. */
  #renewed: Set<string>;

  private constructor(tx: Db, now: Date, tallies: AgentTally[]) {
    this.tx = tx;
    this.now = now;
    this.#tallies = new Map(tallies.map((tally) => [tally.key, tally]));
    this.#stored = tallies.map((tally) => ({ ...tally }));
    this.#renewed = new Set(tallies.filter(isRenewed).map(({ key }) => key));
  }

  /** Locks the agents' tallies, making those that do not exist. The order is fixed, so edits cannot deadlock. */
  static async open(tx: Db, agentIds: string[], now: Date): Promise<TallyEdit> {
    const ids = [...new Set(agentIds)];
    const keys = arrayOf(ids.map(keyOf), "uuid");
    // The quicker way locks all or none, since locking some and then making the rest would break the order.
    let locked = await executeOften<{ tally: Record<string, unknown> }>(
      tx,
      sql`
      select to_json(t) as tally from ${agentTally} t
      where key = any(${keys}) and (select count(*) from ${agentTally} where key = any(${keys})) = ${ids.length}
      order by key for no key update`,
    );
    if (locked.length < ids.length) {
      // The update changes nothing. It locks a row that exists, and has it returned.
      locked = await executeOften(
        tx,
        sql`
        insert into ${agentTally} as t (key, id, holder_key, window_start, counted, renewed_count, observed_verdict)
        select *, ${windowStartAt(now)}::timestamptz, ${JSON.stringify(nothingCounted())}::jsonb, 0, 'unknown'
        from unnest(${keys}, ${arrayOf(ids, "text")}, ${arrayOf(ids.map(holderKeyOf), "uuid")}) order by 1
        on conflict (key) do update set count = t.count returning to_json(t) as tally`,
      );
    }
    return TallyEdit.of(
      tx,
      locked.map(({ tally }) => fromJson(agentTally, tally)),
      now,
    );
  }

  /** Starts from rows that the caller has locked. */
  static async of(tx: Db, tallies: AgentTally[], now: Date): Promise<TallyEdit> {
    const edit = new TallyEdit(tx, now, tallies);
    await slideWindows(tx, tallies, now);
    for (const tally of tallies) edit.observe(tally, "decay");
    return edit;
  }

  get tallies(): AgentTally[] {
    return [...this.#tallies.values()];
  }

  tally(key: string): AgentTally {
    const tally = this.#tallies.get(key);
    if (!tally) throw new Error(`The agent ${key} is not part of this edit`);
    return tally;
  }

  /** For a caller that is about to recount all their evidence. */
  markRenewed(): void {
    this.#renewed = new Set(this.#tallies.keys());
    for (const tally of this.tallies) tally.holderKey = holderKeyOf(tally.id);
  }

  /** Works out what follows from a tally's sums. Call it after each change to them. */
  observe(tally: AgentTally, cause: DropCause): void {
    tally.total = tally.ledgerSum + (countedChain(tally)?.sum ?? 0);
    tally.renewedCount = this.#renewed.has(tally.key) ? tally.count : null;
    tally.isRanked = isRanked(tally);
    const times = [
      nextDropAt(tally.total, this.now)?.getTime(),
      tally.oldestInWindow && tally.oldestInWindow.getTime() + WINDOW_MS,
    ];
    const due = Math.min(...times.map((time) => time ?? Infinity));
    tally.dueAt = due === Infinity ? null : new Date(due);

    const [previousScore, score] = [tally.observedScore, scoreOf(tally.total, this.now)];
    if (score < previousScore)
      this.notices.push({
        type: "score.dropped",
        agentId: tally.id,
        scores: { previousScore, score },
        details: { cause },
      });
    tally.observedScore = score;
  }

  /** @param alongside Other statements, to save their round trips. */
  async save(announce: Announce, alongside: SQL[] = []): Promise<void> {
    for (const tally of this.tallies) this.notices.push(...[observeVerdict(tally, this.now) ?? []].flat());
    const changes = new Map(this.#stored.map((was) => [was.key, changesOf(agentTally, was, this.tally(was.key))]));
    this.#stored = this.tallies.map((tally) => ({ ...tally }));
    await pipelined([
      executeTogether(this.tx, [...alongside, patching(agentTally, "key", changes)]),
      this.notices.length > 0 && announce(this.tx, this.notices, this.now),
    ]);
  }
}
