import { type SQL, sql } from "drizzle-orm";
import { countsInFull, holderKeyOf } from "../../agents/index.ts";
import {
  type Announce,
  anyOf,
  arrayOf,
  changesOf,
  type Db,
  executeTogether,
  insertion,
  keyOf,
  type Notice,
  patching,
  pipelined,
  readRows,
} from "../../core/index.ts";
import { verdictChange } from "../verdict/tables.ts";
import { noticeOf, observeVerdicts } from "../verdict/watch.ts";
import { nextDropAt, scoreOf } from "./decay.ts";
import { type Locked, recountAll } from "./recount.ts";
import { nothingCounted } from "./sums.ts";
import { type AgentTally, agentTally, countedChain, EDITION, isOutdated, tallyBacklog } from "./tables.ts";
import { slideWindows, WINDOW_MS, windowStartAt } from "./window.ts";

export type DropCause = "evidence" | "retraction" | "chain" | "decay" | "weights";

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
export class TallyEdit implements Locked {
  readonly tx: Db;
  readonly now: Date;
  readonly notices: Notice[] = [];
  /** A JSON column of one must be replaced, and not changed in place. */
  readonly #tallies: Map<string, AgentTally>;
  /** As they are in the table. */
  #stored: AgentTally[];

  private constructor(tx: Db, now: Date, tallies: AgentTally[]) {
    this.tx = tx;
    this.now = now;
    this.#tallies = new Map(tallies.map((tally) => [tally.key, tally]));
    this.#stored = tallies.map((tally) => ({ ...tally }));
  }

  /** Locks the agents' tallies, making those that do not exist. The order is fixed, so edits cannot deadlock. */
  static async open(tx: Db, agentIds: string[], now: Date): Promise<TallyEdit> {
    const ids = [...new Set(agentIds)];
    const keys = arrayOf(ids.map(keyOf), "uuid");
    // The quicker way locks all or none, since locking some and then making the rest would break the order.
    const existing = sql`
      select to_json(t) as row from ${agentTally} t
      where key = any(${keys}) and (select count(*) from ${agentTally} where key = any(${keys})) = ${ids.length}
      order by key for no key update`;
    const locked = await readRows(tx, agentTally, existing);
    if (locked.length === ids.length) return TallyEdit.of(tx, locked, now);
    // The update changes nothing. It locks a row that exists, and has it returned.
    const making = sql`
      insert into ${agentTally} as t (key, id, holder_key, window_start, counted, edition, edition_count, observed_verdict)
      select *, ${windowStartAt(now)}::timestamptz, ${JSON.stringify(nothingCounted())}::jsonb, ${EDITION}::int, 0, 'unknown'
      from unnest(${keys}, ${arrayOf(ids, "text")}, ${arrayOf(ids.map(holderKeyOf), "uuid")}) order by 1
      on conflict (key) do update set count = t.count returning to_json(t) as row`;
    return TallyEdit.of(tx, await readRows(tx, agentTally, making), now);
  }

  /** Locks the tallies that match. */
  static async where(tx: Db, matching: SQL, now: Date): Promise<TallyEdit> {
    const locking = tx.select().from(agentTally).where(matching).orderBy(agentTally.key).for("update");
    return TallyEdit.of(tx, await locking, now);
  }

  /** Starts from rows that the caller has locked. No edit ever builds on the figures of an earlier edition. */
  static async of(tx: Db, tallies: AgentTally[], now: Date): Promise<TallyEdit> {
    const edit = new TallyEdit(tx, now, tallies);
    await slideWindows(tx, tallies, now);
    const outdated = tallies.filter(isOutdated);
    for (const tally of tallies) if (!outdated.includes(tally)) edit.observe(tally, "decay");
    if (outdated.length > 0) await recountAll({ tx, now, tallies: outdated });
    // With no stamp, the chain record is copied anew too.
    for (const tally of outdated)
      edit.observe(Object.assign(tally, { holderKey: holderKeyOf(tally.id), chainStamp: null }), "weights");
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

  observeAll(cause: DropCause): void {
    for (const tally of this.#tallies.values()) this.observe(tally, cause);
  }

  /** Works out what follows from a tally's sums. Call it after each change to them. */
  observe(tally: AgentTally, cause: DropCause): void {
    tally.total = tally.ledgerSum + (countedChain(tally)?.sum ?? 0);
    Object.assign(tally, { edition: EDITION, editionCount: tally.count, renewedCount: tally.count });
    tally.isRanked = isRanked(tally);
    const times = [
      nextDropAt(tally.total, this.now)?.getTime(),
      tally.oldestInWindow && tally.oldestInWindow.getTime() + WINDOW_MS,
    ];
    const due = Math.min(...times.map((time) => time ?? Infinity));
    tally.dueAt = due === Infinity ? null : new Date(due);

    const [previousScore, score] = [tally.observedScore, scoreOf(tally.total, this.now)];
    const drop = { agentId: tally.id, scores: { previousScore, score }, details: { cause } };
    if (score < previousScore) this.notices.push({ type: "score.dropped", ...drop });
    tally.observedScore = score;
  }

  /** @param alongside Other statements, to save their round trips. */
  async save(announce: Announce, alongside: SQL[] = []): Promise<void> {
    const verdicts = await observeVerdicts(this.tx, this.#tallies, this.now);
    this.notices.push(...verdicts.map((change) => noticeOf(change, this.tally(change.agentKey).id)));
    const timeline = verdicts.length > 0 ? [insertion(verdictChange, verdicts)] : [];
    const changes = new Map(this.#stored.map((was) => [was.key, changesOf(agentTally, was, this.tally(was.key))]));
    // A bar holds for every spelling of a key or wallet, so the others' verdicts may have changed too.
    const restraintsOf = (tally: AgentTally): string =>
      [tally.isBanned, !tally.isQuarantined, tally.chainBar?.code].join();
    const holders = this.#stored.flatMap((was) =>
      was.holderKey && restraintsOf(was) !== restraintsOf(this.tally(was.key)) ? was.holderKey : [],
    );
    const others = sql`holder_key = ${anyOf(holders)} and not key = ${anyOf(changes.keys())}`;
    this.#stored = this.tallies.map((tally) => ({ ...tally }));
    await pipelined([
      executeTogether(this.tx, [...alongside, ...timeline, patching(agentTally, "key", changes)]),
      this.notices.length > 0 && announce(this.tx, this.notices, this.now),
      holders.length > 0 && addToBacklog(this.tx, others),
    ]);
  }
}

/** Has the tallies that match brought up to date once the transaction commits. */
export async function addToBacklog(tx: Db, matching: SQL): Promise<void> {
  await tx.execute(
    sql`insert into ${tallyBacklog} (agent_id) select id from ${agentTally} where ${matching} order by key`,
  );
}
