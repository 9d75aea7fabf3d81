import { lte, type SQL, sql } from "drizzle-orm";
import { disown, joinSides, type Reputation, sidesToGrow, subjectsWith } from "../../agents/index.ts";
import type { Chain } from "../../chain/index.ts";
import {
  type Announce,
  anyOf,
  arrayOf,
  type Db,
  keyOf,
  lockUntilCommit,
  planForFewRows,
  type Platform,
} from "../../core/index.ts";
import { type PairName, pairRows } from "./pairs.ts";
import { noteFirstEvidence } from "./past.ts";
import { followSides, namesOfPairs } from "./recount.ts";
import { agentTally, EDITION, EDITION_OF_TALLY, evidence, tallyBacklog } from "./tables.ts";
import { TallyEdit } from "./tally-edit.ts";

/** Held by whatever changes weights. Whatever changes tallies in bulk holds or shares it. */
export const WEIGHTS_LOCK = "source weights";
/** Of one transaction, which holds up any write about its agents. */
const BATCH = { agents: 500, outdated: 100, pieces: 10_000 };
const IS_OUTDATED = sql`${EDITION_OF_TALLY} < ${EDITION}`;

/** Matches the tallies whose own side may have changed with that of these agents, keys or wallets. */
export function dependsOnSides(subjectKeys: string[]): SQL {
  const among = anyOf(subjectKeys);
  return sql`key = any(array(
    select unnest(${arrayOf(subjectKeys, "uuid")}) union select key from ${agentTally} where holder_key = ${among}
    union ${subjectsWith(subjectKeys)} union select agent_key from ${evidence} where source_key = ${among}))`;
}

/**
 * Told of the pairs whose feedback a void has taken or given back, so that their channel can restate the rest. It gives,
 * by agent key, by how many that has made the feedbacks grow.
 */
export type FeedbackVoidListener = (edit: TallyEdit, pairs: PairName[]) => Promise<Map<string, number>>;

export interface UpkeepOptions extends Pick<Platform, "db" | "clock"> {
  chain: Chain | undefined;
  announce: Announce;
  /** For what else depends on the pairs. It is told by agent key how many feedbacks voids have taken or given back. */
  onRecounted: (edit: TallyEdit, feedbacks?: Map<string, number>) => Promise<unknown>;
  onFeedbackVoided: FeedbackVoidListener;
}

/** Brings tallies up to date where no write about their agents does. */
export interface Upkeep extends Pick<Reputation, "joinSides"> {
  /** Looks at the tallies that time has changed, which is how a drop by decay gets noticed. */
  sweep(): Promise<void>;
  recountOutdated(): Promise<void>;
  /** Returns once the backlog is empty. */
  workOffBacklog(): Promise<void>;
}

export function upkeepOf({ db, clock, chain, announce, onRecounted, onFeedbackVoided }: UpkeepOptions): Upkeep {
  async function finish(edit: TallyEdit, feedbacks?: Map<string, number>): Promise<void> {
    edit.observeAll("evidence");
    await onRecounted(edit, feedbacks);
    await edit.save(announce);
  }

  async function editSome(tx: Db, matching: SQL, order: SQL, size: number, save = finish): Promise<boolean> {
    const first = tx.select().from(agentTally).where(matching).orderBy(order).limit(size);
    const tallies = await first.for("update", { skipLocked: true });
    if (tallies.length > 0) await save(await TallyEdit.of(tx, tallies, clock()));
    return tallies.length === size;
  }

  async function takeFromBacklog(tx: Db, ifBusy: SQL): Promise<boolean> {
    await lockUntilCommit(tx, WEIGHTS_LOCK, "shared");
    await planForFewRows(tx);
    const { rows } = await tx.execute<{ agentId: string; sourceKeys: string[]; feedbacks: number }>(sql`
      delete from ${tallyBacklog} where position = any(array(
        select position from (
          select position, sum(pieces) over (order by position) - pieces as before
          from (select * from ${tallyBacklog} order by position limit ${BATCH.agents} for update ${ifBusy}) oldest) counted
        where before < ${BATCH.pieces}))
      returning agent_id as "agentId", source_keys as "sourceKeys", feedbacks`);
    if (rows.length === 0) return false;
    const agentIds = rows.map(({ agentId }) => agentId);
    const edit = await TallyEdit.open(tx, agentIds, clock());
    const unheardOf = edit.tallies.filter(({ counted }) => !counted?.count);
    const pairs = rows.flatMap(({ agentId, sourceKeys }) =>
      sourceKeys.map((sourceKey) => ({ agentKey: keyOf(agentId), sourceKey })),
    );
    const names = await namesOfPairs(tx, sql`select distinct agent, source from ${pairRows(pairs)}`);
    await followSides(edit, names);
    const voided = rows.filter(({ feedbacks }) => feedbacks !== 0);
    const voidedIds = new Set(voided.map(({ agentId }) => agentId));
    const feedbacks = await onFeedbackVoided(
      edit,
      names.filter(({ agentId }) => voidedIds.has(agentId)),
    );
    for (const { agentId, feedbacks: count } of voided)
      feedbacks.set(keyOf(agentId), (feedbacks.get(keyOf(agentId)) ?? 0) + count);
    await finish(edit, feedbacks);
    const firsts = unheardOf.filter(({ counted }) => counted?.count);
    await noteFirstEvidence(tx, firsts, chain);
    return true;
  }

  async function repeat(step: (tx: Db) => Promise<boolean>): Promise<void> {
    while (await db.transaction(step));
  }

  const save = (edit: TallyEdit): Promise<void> => edit.save(announce);
  return {
    sweep: () => repeat((tx) => editSome(tx, lte(agentTally.dueAt, clock()), sql`due_at`, BATCH.agents, save)),
    // An edit recounts a tally of an earlier edition as it opens it.
    recountOutdated: () => repeat((tx) => editSome(tx, IS_OUTDATED, EDITION_OF_TALLY, BATCH.outdated)),

    async workOffBacklog() {
      if ((await db.select().from(tallyBacklog).limit(1)).length === 0) return;
      // Two at once, so that PostgreSQL and this process both have work. The last waits for what others have taken.
      await Promise.all([1, 2].map(() => repeat((tx) => takeFromBacklog(tx, sql`skip locked`))));
      await repeat((tx) => takeFromBacklog(tx, sql``));
    },

    async joinSides(tx, rows, now, claim) {
      const claimed = claim ? [claim.agentId] : [];
      const subjects = [...(await sidesToGrow(tx, rows)), ...claimed.map(keyOf)];
      const affected = await tx.select({ id: agentTally.id }).from(agentTally).where(dependsOnSides(subjects));
      const edit = await TallyEdit.open(tx, [...affected.map(({ id }) => id), ...claimed], now);
      if (claim?.displaces) await disown(tx, claimed.map(keyOf));
      await joinSides(tx, rows);
      await followSides(edit);
      await finish(edit);
    },
  };
}
