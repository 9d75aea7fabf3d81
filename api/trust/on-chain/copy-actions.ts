import { sql, type SQL } from "drizzle-orm";
import { LOGS_PER_BLOCK } from "../../../indexer/columns.ts";
import { agent, chainEvent } from "../../chain/index.ts";
import { type Announce, anyOf, type Db } from "../../core/index.ts";
import { agentTally } from "../evidence/tables.ts";
import { TallyEdit } from "../evidence/tally-edit.ts";
import {
  type ActionOutcomes,
  type Counts,
  faded,
  fadingInSql,
  NO_OUTCOMES,
  plus,
  RECENT_LIFE_MS,
  TRUSTED,
} from "../reliability/outcomes.ts";
import type { CopyRange } from "./copy.ts";

const BATCH_SIZE = 500;

type Sums = Pick<Counts, keyof Counts> &
  Pick<ActionOutcomes, "seniority" | "sequence" | "total" | "successful"> & { key: string; isAddedOn: boolean };

/** Adds the confirmed actions to the tallies' copies, each as of its block's time. Run it after the records' copy. */
export async function copyActions(
  db: Db,
  { afterBlock, confirmedBlock }: CopyRange,
  announce: Announce,
  now: Date,
): Promise<void> {
  const isInRange =
    afterBlock === null
      ? sql`true`
      : sql`a.id in (select agent_id from ${chainEvent} where name = 'ActionsRecorded'
          and sequence >= ${(afterBlock + 1) * LOGS_PER_BLOCK} and sequence < ${(confirmedBlock + 1) * LOGS_PER_BLOCK})`;
  const { rows: changed } = await db.execute<{ id: string }>(sql`
    select t.id from ${agent} a join ${agentTally} t on t.chain_hash = a.id
    where ${isInRange} and (a.total_actions, a.successful_actions, a.seniority) <> (
      coalesce((action_outcomes -> 'total')::float8, 0), coalesce((action_outcomes -> 'successful')::float8, 0),
      coalesce((action_outcomes -> 'seniority')::float8, a.seniority))`);

  for (let start = 0; start < changed.length; start += BATCH_SIZE) {
    await db.transaction(async (tx) => {
      const agentIds = changed.slice(start, start + BATCH_SIZE).map(({ id }) => id);
      const edit = await TallyEdit.open(tx, agentIds, now);
      for (const { key, isAddedOn, ...sums } of await sumActions(edit, confirmedBlock)) {
        const tally = edit.tally(key);
        const before = isAddedOn ? tally.actionOutcomes : null;
        tally.actionOutcomes = {
          ...plus(faded(before, TRUSTED, now.getTime()), { ...NO_OUTCOMES, ...sums }),
          seniority: sums.seniority,
          sequence: sums.sequence,
          total: (before?.total ?? 0) + sums.total,
          successful: (before?.successful ?? 0) + sums.successful,
        };
      }
      await edit.save(announce);
    });
  }
}

/** Goes on from each copy if that and the later logs add up to the record, which after a reorg they may not. */
async function sumActions({ tx, tallies, now }: TallyEdit, confirmedBlock: number): Promise<Sums[]> {
  const logsAfter = (sequence: SQL): SQL => sql`(
    select sequence, time, (args -> 'successes')::float8 as good, (args -> 'failures')::float8 as bad from ${chainEvent}
    where agent_id = a.id and name = 'ActionsRecorded' and sequence > ${sequence}) log`;
  const copied = (field: string): SQL => sql.raw(`(action_outcomes -> '${field}')::float8`);
  const sum = (side: string, halfLifeMs: number): SQL =>
    sql`coalesce(sum(${sql.raw(side)} * ${fadingInSql(sql`${now.getTime() / 1000}::float8 - time`, halfLifeMs)}), 0)`;

  const { rows } = await tx.execute<Sums>(sql`
    select t.key, a.seniority, "isAddedOn", sums.* from ${agentTally} t join ${agent} a on a.id = t.chain_hash,
    lateral (
      select (${copied("seniority")} = a.seniority and ${copied("successful")} + coalesce(sum(good), 0) = a.successful_actions
        and ${copied("total")} + coalesce(sum(good + bad), 0) = a.total_actions) is true as "isAddedOn"
      from ${logsAfter(copied("sequence"))}) checked,
    lateral (select case when "isAddedOn" then ${copied("sequence")} else -a.seniority end as start) place,
    lateral (
      select coalesce(max(sequence), start) as sequence, coalesce(sum(good + bad), 0) as total, coalesce(sum(good), 0) as successful,
        ${sum("good", TRUSTED.good)} as good, ${sum("bad", TRUSTED.bad)} as bad,
        ${sum("good", RECENT_LIFE_MS)} as "recentGood", ${sum("bad", RECENT_LIFE_MS)} as "recentBad",
        least(${now.getTime()}, coalesce(max(time) filter (where good > 0), 0) * 1000) as "lastGoodAt"
      from ${logsAfter(sql`start`)} where sequence < ${(confirmedBlock + 1) * LOGS_PER_BLOCK}) sums
    where t.key = ${anyOf(tallies.map(({ key }) => key))}`);
  return rows;
}
