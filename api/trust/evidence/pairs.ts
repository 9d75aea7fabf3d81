import { type SQL, sql, type SQLWrapper } from "drizzle-orm";
import { type Sides, sidesOf } from "../../agents/index.ts";
import {
  columnOf,
  type Db,
  executeTogether,
  insertion,
  keyOf,
  pipelined,
  readRows,
  upsertion,
} from "../../core/index.ts";
import { feedback, type FeedbackRow, feedbackTally } from "../standing/tables.ts";
import { emptyPair, type Pair, type Piece } from "./count.ts";
import { evidence, sourceTally } from "./tables.ts";

export interface PairName {
  agentId: string;
  sourceId: string;
}

export type PairKeys = Record<"agentKey" | "sourceKey", string>;

export const keysOf = ({ agentId, sourceId }: PairName): PairKeys => ({
  agentKey: keyOf(agentId),
  sourceKey: keyOf(sourceId),
});
export const pairIdOf = ({ agentKey, sourceKey }: PairKeys): string => agentKey + sourceKey;

/** These pairs as a relation named `pair`, with the columns `agent`, `source` and `place`. */
export function pairRows(pairs: PairKeys[]): SQL {
  return sql`unnest(${columnOf(pairs, "agentKey")}, ${columnOf(pairs, "sourceKey")}) with ordinality pair(agent, source, place)`;
}

/** For a query over {@link pairRows}. "offset 0" keeps the look-up on its index while the table grows fast. */
export const OF_PAIR: SQL = sql`agent_key = pair.agent and source_key = pair.source offset 0`;

/**
 * Reads pairs of agents whose tallies are locked, by {@link pairIdOf}. One that has no evidence yet is empty.
 * @param anew Makes all of them empty, and finds out again who is on the own side.
 */
export async function loadPairs(tx: Db, names: PairName[], anew = false): Promise<[Map<string, Pair>, Sides]> {
  const rows = pairRows(names.map(keysOf));
  const reading = (table: SQLWrapper): SQL =>
    sql`select to_json(t) as row from ${rows}, lateral (select * from ${table} where ${OF_PAIR}) t`;
  const ids = names.flatMap(({ agentId, sourceId }) => [agentId, sourceId]);
  const [said, rated, sides] = await pipelined([
    anew ? [] : readRows(tx, sourceTally, reading(sourceTally)),
    readRows(tx, feedbackTally, reading(feedbackTally)),
    sidesOf(tx, ids),
  ]);
  const empty = names.map((name) => emptyPair(keysOf(name), sides.isOwnSide(name.sourceId, name.agentId)));
  const pairs = new Map(empty.map((pair) => [pairIdOf(pair.said), pair]));
  for (const row of said) Object.assign(pairs.get(pairIdOf(row))?.said ?? {}, row);
  // Refused spam left no evidence to count it from.
  for (const row of rated) Object.assign(pairs.get(pairIdOf(row))?.rated ?? {}, anew ? { ownSpam: row.ownSpam } : row);
  return [pairs, sides];
}

function storingPairs(pairs: Pair[]): SQL[] {
  const some = <Part extends keyof Pair>(part: Part): Pair[Part][] =>
    pairs.flatMap((pair) => (pair[part].count > 0 ? [pair[part]] : []));
  const keys = ["agentKey", "sourceKey"] satisfies (keyof PairKeys)[];
  return [upsertion(sourceTally, keys, some("said")), upsertion(feedbackTally, keys, some("rated"))];
}

export function ratingsIn(pieces: Piece[]): FeedbackRow[] {
  return pieces.flatMap(({ id, feedback: rated }) => (rated ? { ...rated, id } : []));
}

/** Stores new pieces, and the pairs that they were counted in. */
export function storeNew(tx: Db, pieces: Piece[], pairs: Pair[]): Promise<void> {
  const rows = [insertion(evidence, pieces), insertion(feedback, ratingsIn(pieces))];
  return executeTogether(tx, [...rows, ...storingPairs(pairs)]);
}

/** Stores pairs that may have lost evidence, and so may be left with none. */
export async function replacePairs(tx: Db, pairs: Pair[]): Promise<void> {
  const clearing = (part: keyof Pair, table: SQLWrapper): SQL => sql`
    delete from ${table} using ${pairRows(pairs.map((pair) => pair[part]).filter(({ count }) => count <= 0))}
    where agent_key = pair.agent and source_key = pair.source`;
  const statements = [...storingPairs(pairs), clearing("said", sourceTally), clearing("rated", feedbackTally)];
  if (pairs.length > 0) await executeTogether(tx, statements);
}
