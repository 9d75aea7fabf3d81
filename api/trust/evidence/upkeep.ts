import { lte, type SQL, sql } from "drizzle-orm";
import { disown, joinSides, type Reputation, sidesToGrow, subjectsWith } from "../../agents/index.ts";
import { type Announce, anyOf, arrayOf, type Db, keyOf, lockUntilCommit } from "../../core/index.ts";
import { followSides, namesOfPairs } from "./recount.ts";
import { agentTally, EDITION, EDITION_OF_TALLY, evidence, tallyBacklog } from "./tables.ts";
import { TallyEdit } from "./tally-edit.ts";

/** Held by whatever changes weights. Whatever changes tallies in bulk holds or shares it. */
export const WEIGHTS_LOCK = "source weights";
/** Of one transaction, which holds up any write about its agents. */
const BATCH = { agents: 500, outdated: 100, pieces: 10_000 };

/** Matches the tallies whose own side may have changed with that of these agents, keys or wallets. */
export function dependsOnSides(subjectKeys: string[]): SQL {
  const among = anyOf(subjectKeys);
  return sql`key = any(array(
    select unnest(${arrayOf(subjectKeys, "uuid")}) union select key from ${agentTally} where holder_key = ${among}
    union ${subjectsWith(subjectKeys)} union select agent_key from ${evidence} where source_key = ${among}))`;
}

/** Brings tallies up to date where no write about their agents does. */
export class Upkeep {
  readonly #db: Db;
  readonly #clock: () => Date;
  readonly #announce: Announce;
  readonly #onRecounted: (edit: TallyEdit) => Promise<unknown>;

  /** @param onRecounted For what else depends on who is on the own side. */
  constructor(db: Db, clock: () => Date, announce: Announce, onRecounted: (edit: TallyEdit) => Promise<unknown>) {
    [this.#db, this.#clock, this.#announce, this.#onRecounted] = [db, clock, announce, onRecounted];
  }

  /** Looks at the tallies that time has changed, which is how a drop by decay gets noticed. */
  sweep(): Promise<void> {
    return this.#editAll(lte(agentTally.dueAt, this.#clock()), sql`due_at`, BATCH.agents);
  }

  /** An edit recounts a tally of an earlier edition as it opens it. */
  recountOutdated(): Promise<void> {
    return this.#editAll(sql`${EDITION_OF_TALLY} < ${EDITION}`, EDITION_OF_TALLY, BATCH.outdated, this.#onRecounted);
  }

  /** Returns once the backlog is empty. Two transactions share it, so that PostgreSQL and this process both have work. */
  async workOffBacklog(): Promise<void> {
    const workOff = async (busy: SQL): Promise<void> => {
      while (await this.#db.transaction((tx) => this.#takeFromBacklog(tx, busy)));
    };
    if ((await this.#db.select().from(tallyBacklog).limit(1)).length === 0) return;
    await Promise.all([workOff(sql`skip locked`), workOff(sql`skip locked`)]);
    await workOff(sql``);
  }

  async joinSides(...[tx, rows, now, claim]: Parameters<Reputation["joinSides"]>): Promise<void> {
    const subjects = [...(await sidesToGrow(tx, rows)), ...(claim ? [keyOf(claim.agentId)] : [])];
    const affected = await tx.select({ id: agentTally.id }).from(agentTally).where(dependsOnSides(subjects));
    const edit = await TallyEdit.open(tx, [...affected.map(({ id }) => id), ...(claim ? [claim.agentId] : [])], now);
    if (claim?.displaces) await disown(tx, [keyOf(claim.agentId)]);
    await joinSides(tx, rows);
    await followSides(edit);
    await this.#finish(edit);
  }

  async #takeFromBacklog(tx: Db, busy: SQL): Promise<boolean> {
    await lockUntilCommit(tx, WEIGHTS_LOCK, "shared");
    // No look-up repeats, and the tables may be growing faster than their statistics.
    await tx.execute(sql`set local jit = off; set local enable_memoize = off; set local enable_seqscan = off`);
    const { rows } = await tx.execute<{ agentId: string; sourceKeys: string[] }>(sql`
      delete from ${tallyBacklog} where position = any(array(
        select position from (
          select position, sum(pieces) over (order by position) - pieces as before
          from (select * from ${tallyBacklog} order by position limit ${BATCH.agents} for update ${busy}) oldest) counted
        where before < ${BATCH.pieces}))
      returning agent_id as "agentId", source_keys as "sourceKeys"`);
    if (rows.length === 0) return false;
    const agentIds = rows.map(({ agentId }) => agentId);
    const edit = await TallyEdit.open(tx, agentIds, this.#clock());
    const agentKeys = rows.flatMap(({ agentId, sourceKeys }) => sourceKeys.map(() => keyOf(agentId)));
    const sourceKeys = rows.flatMap((row) => row.sourceKeys);
    const pairs = sql`select distinct * from unnest(${arrayOf(agentKeys, "uuid")}, ${arrayOf(sourceKeys, "uuid")})`;
    await followSides(edit, await namesOfPairs(tx, pairs));
    await this.#finish(edit);
    return true;
  }

  async #finish(edit: TallyEdit): Promise<void> {
    edit.observeAll("evidence");
    await this.#onRecounted(edit);
    await edit.save(this.#announce);
  }

  async #editAll(matching: SQL, order: SQL, size: number, work?: (edit: TallyEdit) => Promise<unknown>): Promise<void> {
    for (let found = size; found === size;) {
      found = await this.#db.transaction(async (tx) => {
        const first = tx.select().from(agentTally).where(matching).orderBy(order).limit(size);
        const tallies = await first.for("update", { skipLocked: true });
        if (tallies.length === 0) return 0;
        const edit = await TallyEdit.of(tx, tallies, this.#clock());
        await work?.(edit);
        await edit.save(this.#announce);
        return tallies.length;
      });
    }
  }
}
