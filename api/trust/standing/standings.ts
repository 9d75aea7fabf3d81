import { type SQL, sql } from "drizzle-orm";
import {
  type Announce,
  type Db,
  executeTogether,
  keyOf,
  type NoticeType,
  pipelined,
  upsertion,
} from "../../core/index.ts";
import { TallyEdit } from "../evidence/tally-edit.ts";
import { countOwnSpam, feedbackOn } from "./feedback-tallies.ts";
import { metricsOf } from "./metrics.ts";
import { nextStatus } from "./next-status.ts";
import { type ListedQuality, listedQualityOf } from "./quality.ts";
import { newStanding, standingOf, standingsAt } from "./read.ts";
import { type Status, textOfCause } from "./rules.ts";
import { standing, type Standing } from "./tables.ts";

const REVIEW_BATCH = 200;
const BY_THE_ADMIN = "The admin has quarantined it";
const NOTICE_OF: Record<Status, NoticeType> = {
  active: "agent.reactivated",
  quarantine: "agent.quarantined",
  banned: "agent.banned",
};

/** Told of qualities as standings are saved, and gives a statement to run with that. */
export type QualityListener = (saved: (ListedQuality & { key: string })[]) => SQL;

/** Quarantines, releases and bans. Whoever passes in an edit saves it afterwards, which sends the notices. */
export class Standings {
  readonly #announce: Announce;
  readonly #onSaved: QualityListener;

  constructor(announce: Announce, onSaved: QualityListener) {
    this.#announce = announce;
    this.#onSaved = onSaved;
  }

  /**
   * Works out the metrics of the edit's agents again, and quarantines or releases by them.
   * @param added By agent key, how many feedbacks came or went. Other agents are left alone if they have no standing.
   * @param forgiven The keys of agents whose supposed own side has turned out to be a squatter's.
   * @param byVoids Whether it was voids that made the feedbacks come or go.
   */
  async reassess(
    edit: TallyEdit,
    { added = new Map<string, number>(), forgiven = new Set<string>(), mayBan = false, byVoids = false } = {},
  ): Promise<Standing[]> {
    const keys = edit.tallies.map(({ key }) => key);
    const [stored, feedback] = await pipelined([standingsAt(edit.tx, keys), feedbackOn(edit.tx, keys)]);
    const byAgent = Map.groupBy(feedback, ({ said }) => said.agentKey);
    const fresh = [...added.keys()].filter((key) => !stored.some(({ agentKey }) => agentKey === key));
    const rows = [...stored, ...fresh.map((key) => newStanding(edit.tally(key).id))];
    if (rows.length === 0) return [];
    for (const row of rows) {
      row.totalFeedbacks += added.get(row.agentKey) ?? 0;
      const before = row.metrics;
      row.metrics = metricsOf(edit.tally(row.agentKey), byAgent.get(row.agentKey) ?? []);
      const occasion = { before, mayBan, hasNews: added.has(row.agentKey), isForgiven: forgiven.has(row.agentKey) };
      const hasLostFeedback = byVoids && (added.get(row.agentKey) ?? 0) < 0;
      const [status, cause] = nextStatus(row, { ...occasion, hasLostFeedback });
      const reason = status === "active" ? null : cause ? textOfCause(cause, row.metrics) : BY_THE_ADMIN;
      if (status !== row.status) move(edit, row, { status, cause, reason }, false);
    }
    await this.#save(edit.tx, rows);
    return rows;
  }

  /** Holds against an agent that its own side was refused for too many feedbacks. */
  async addOwnSpam(tx: Db, sourceId: string, agentId: string, now: Date): Promise<void> {
    await countOwnSpam(tx, sourceId, agentId);
    const edit = await TallyEdit.open(tx, [agentId], now);
    await this.reassess(edit, { added: new Map([[keyOf(agentId), 0]]) });
    await edit.save(this.#announce);
  }

  /** The admin's word, which holds whatever the metrics say. After a reactivation only worse ones count. */
  async overrule(tx: Db, agentId: string, status: Status, reason: string | null, now: Date): Promise<Standing> {
    const edit = await TallyEdit.open(tx, [agentId], now);
    const row = await standingOf(tx, agentId);
    move(edit, row, { status, cause: null, reason }, true);
    await this.#save(tx, [row]);
    await edit.save(this.#announce);
    return row;
  }

  /** Goes through the quarantined agents, and bans or releases those whose metrics call for it. */
  async review(db: Db, now: Date): Promise<{ reviewed: number; banned: number; released: number }> {
    const quarantined = await db
      .select({ agentId: standing.agentId })
      .from(standing)
      .where(sql`${standing.status} = 'quarantine'`)
      .orderBy(standing.agentKey);
    const outcome = { reviewed: quarantined.length, banned: 0, released: 0 };
    for (let start = 0; start < quarantined.length; start += REVIEW_BATCH) {
      await db.transaction(async (tx) => {
        const agentIds = quarantined.slice(start, start + REVIEW_BATCH).map(({ agentId }) => agentId);
        const edit = await TallyEdit.open(tx, agentIds, now);
        await this.reassess(edit, { mayBan: true });
        outcome.banned += edit.notices.filter(({ type }) => type === NOTICE_OF.banned).length;
        outcome.released += edit.notices.filter(({ type }) => type === NOTICE_OF.active).length;
        await edit.save(this.#announce);
      });
    }
    return outcome;
  }

  #save(tx: Db, rows: Standing[]): Promise<void> {
    const qualities = rows.map((row) => ({ key: row.agentKey, ...listedQualityOf(row) }));
    return executeTogether(tx, [upsertion(standing, ["agentKey"], rows), this.#onSaved(qualities)]);
  }
}

type Change = Pick<Standing, "status" | "cause" | "reason">;

function move(edit: TallyEdit, row: Standing, to: Change, isManual: boolean): void {
  const { status, reason } = to;
  if (status !== row.status) {
    const details = { previousStatus: row.status, status, reason, manual: isManual };
    edit.notices.push({ type: NOTICE_OF[status], agentId: row.agentId, details });
    row.since = edit.now;
  }
  Object.assign(row, { ...to, isManual: (isManual || row.isManual) && status !== "active" });
  const tally = edit.tally(row.agentKey);
  tally.isBanned = status === "banned";
  tally.isQuarantined = status === "quarantine";
  edit.observe(tally, "evidence");
}
