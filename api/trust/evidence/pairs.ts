import { type SQL, sql } from "drizzle-orm";
import { type Sides, sidesOf } from "../../agents/index.ts";
import {
  arrayOf,
  type Db,
  executeOften,
  executeTogether,
  fromJson,
  type JsonObject,
  keyOf,
  pipelined,
  upsertion,
} from "../../core/index.ts";
import { feedbackTally } from "../standing/tables.ts";
import { emptyPair, type Pair } from "./count.ts";
import { sourceTally } from "./tables.ts";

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
  const column = (side: keyof PairKeys): SQL =>
    arrayOf(
      pairs.map((pair) => pair[side]),
      "uuid",
    );
  return sql`unnest(${column("agentKey")}, ${column("sourceKey")}) with ordinality pair(agent, source, place)`;
}

/** For a query over {@link pairRows}. "offset 0" keeps the look-up on its index while the table grows fast. */
export const OF_PAIR: SQL = sql`agent_key = pair.agent and source_key = pair.source offset 0`;

/**
 * Reads pairs of agents whose tallies are locked, by {@link pairIdOf}. One that has no evidence yet is empty.
 * @param anew Makes all of them empty, and finds out again who is on the own side.
 */
export async function loadPairs(
  tx: Db,
  names: PairName[],
  anew = false,
): Promise<{ pairs: Map<string, Pair>; sides: Sides }> {
  const keys = names.map(keysOf);
  const [stored, sides] = await pipelined([
    executeOften<{ place: number; said: JsonObject | null; rated: JsonObject | null }>(
      tx,
      sql`
      select place::int, to_json(said) as said, to_json(rated) as rated from ${pairRows(keys)}
      join lateral (select * from ${sourceTally} where ${OF_PAIR}) said on true
      left join lateral (select * from ${feedbackTally} where ${OF_PAIR}) rated on true`,
    ),
    sidesOf(
      tx,
      names.flatMap(({ agentId, sourceId }) => [agentId, sourceId]),
    ),
  ]);
  const byPlace = new Map(stored.map((row) => [row.place, row]));
  const pairs = new Map(
    names.map(({ agentId, sourceId }, index) => {
      const [{ agentKey, sourceKey }, found] = [keys[index] as PairKeys, byPlace.get(index + 1)];
      const rated = found?.rated && fromJson(feedbackTally, found.rated);
      const pair = emptyPair(agentKey, sourceKey, sides.isOwnSide(sourceId, agentId), rated?.ownSpam);
      if (found?.said && !anew) Object.assign(pair, { said: fromJson(sourceTally, found.said) }, rated && { rated });
      return [pairIdOf(pair.said), pair];
    }),
  );
  return { pairs, sides };
}

/** The statements that store these pairs. */
export function storingPairs(pairs: Pair[]): SQL[] {
  const [said, rated] = [pairs.map((pair) => pair.said), pairs.map((pair) => pair.rated)];
  const hasAny = ({ count }: { count: number }): boolean => count > 0;
  return [
    upsertion(sourceTally, ["agentKey", "sourceKey"], said.filter(hasAny)),
    upsertion(feedbackTally, ["agentKey", "sourceKey"], rated.filter(hasAny)),
  ];
}

/** The same for pairs that may have lost evidence, and so may be left with none. */
export async function replacePairs(tx: Db, pairs: Pair[]): Promise<void> {
  const clearing = (
    [
      ["said", sourceTally],
      ["rated", feedbackTally],
    ] as const
  ).map(([part, table]) => {
    const empty = pairs.filter((pair) => pair[part].count <= 0).map((pair) => pair[part]);
    return sql`delete from ${table} using ${pairRows(empty)} where agent_key = pair.agent and source_key = pair.source`;
  });
  if (pairs.length > 0) await executeTogether(tx, [...storingPairs(pairs), ...clearing]);
}
