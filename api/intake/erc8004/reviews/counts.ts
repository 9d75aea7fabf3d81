import { sql } from "drizzle-orm";
import { toSnakeCase } from "drizzle-orm/casing";
import type { PgTable } from "drizzle-orm/pg-core";
import { formatUnits } from "viem";
import { type Db, insertion, relationOf } from "../../../core/index.ts";
import { type FeedbackLog, type Move, sourceKeyOf } from "../feedback-log.ts";
import { isSuccess } from "../tags.ts";
import { givenValue, review, tagUse } from "./tables.ts";

type Field<Table extends PgTable> = keyof Table["$inferSelect"] & string;

/** Takes what the feedbacks were out of the counts, and puts in what they are. */
export async function countMoves(tx: Db, moves: Move[]): Promise<void> {
  const signed = (
    log: FeedbackLog | undefined,
    count: 1 | -1,
  ): (FeedbackLog & { sourceKey: string; count: number })[] =>
    log && log.isRevoked !== null ? [{ ...log, sourceKey: sourceKeyOf(log), count }] : [];
  const changes = moves.flatMap(({ before, after }) => [...signed(before, -1), ...signed(after, 1)]);
  const reviews = changes.map(({ time, rating, isRevoked, isSelfRating, ...change }) => ({
    ...change,
    firstAt: time,
    standing: isRevoked ? 0 : change.count,
    scored: rating === null ? 0 : change.count,
    bad: rating === null || isSuccess(rating) ? 0 : change.count,
    selfRatings: isSelfRating && !isRevoked ? change.count : 0,
  }));
  await add(tx, review, ["agentKey", "sourceKey"], ["count", "standing", "scored", "bad", "selfRatings"], reviews);

  const values = changes.flatMap(({ isRevoked, facts: { tag1, value, decimals }, agentKey, sourceKey, count }) =>
    isRevoked ? [] : { agentKey, sourceKey, tag: tag1, value: formatUnits(BigInt(value), decimals), count },
  );
  await add(tx, givenValue, ["agentKey", "tag", "value"], ["count"], values);
  await add(tx, tagUse, ["tag", "sourceKey"], ["count"], values);
}

/** A row keeps its other columns as they first came, and goes when its `count` is 0. */
async function add<Table extends PgTable>(
  tx: Db,
  table: Table,
  keys: Field<Table>[],
  counts: Field<Table>[],
  changes: Table["$inferSelect"][],
): Promise<void> {
  const sums = new Map<string, Record<string, number>>();
  for (const change of changes as Record<string, number>[]) {
    const id = JSON.stringify(keys.map((key) => change[key]));
    const sum = sums.get(id);
    if (sum) for (const name of counts) sum[name] = Number(sum[name]) + Number(change[name]);
    else sums.set(id, { ...change });
  }
  const rows = [...sums.values()].filter((sum) => counts.some((name) => sum[name] !== 0));
  if (rows.length === 0) return;

  const keyColumns = sql.raw(keys.map(toSnakeCase).join());
  const added = counts
    .map(toSnakeCase)
    .map((name) => sql`${sql.raw(name)} = ${table}.${sql.raw(`${name} + excluded.${name}`)}`);
  await tx.execute(
    sql`${insertion(table, rows)} on conflict (${keyColumns}) do update set ${sql.join(added, sql`, `)}`,
  );
  const lessened = rows.filter(({ count }) => Number(count) < 0);
  if (lessened.length === 0) return;
  await tx.execute(
    sql`delete from ${table} where count = 0 and (${keyColumns}) in (select ${keyColumns} from ${relationOf(table, lessened)})`,
  );
}
