import { getTableColumns, sql } from "drizzle-orm";
import { batched, type Db, keyOf, prepared } from "../../core/index.ts";
import { type AgentTally, agentTally } from "../evidence/tables.ts";
import { NEWEST_COUNTED, newestEvidence, type PackedHistory } from "./history.ts";

const { key } = agentTally;
// All but what only writes need.
const { total, isRanked, observedScore, observedVerdict, dueAt, chainHash, isActiveOnChain, holderKey, ...columns } =
  getTableColumns(agentTally);

/** The part of a tally that reads need. */
export type ReadTally = Pick<AgentTally, keyof typeof columns> & { history: PackedHistory | null };

export const HISTORIES = ["counted", "all"] as const;
export type WantedHistory = (typeof HISTORIES)[number] | undefined;

const talliesQuery = prepared((db) =>
  db
    .select({
      ...columns,
      history: sql<PackedHistory | null>`case
        when agent_tally.key <> all(${sql.placeholder("withHistory")}) then null
        when ${sql.placeholder("isCounted")} and renewed_count = count and (counted ->> 'count')::int < count then ${NEWEST_COUNTED}
        else ${newestEvidence(sql`agent_key = agent_tally.key`)} end`,
    })
    .from(agentTally)
    .where(sql`${key} = any(${sql.placeholder("keys")})`)
    .prepare("agent_tallies"),
);

const readTallies = batched(
  async (db: Db, wanted: { key: string; history: WantedHistory }[]): Promise<(ReadTally | undefined)[]> => {
    const keys = wanted.map((one) => one.key);
    const rows = await talliesQuery(db).execute({
      keys,
      withHistory: keys.filter((_, index) => wanted[index]?.history),
      isCounted: wanted[0]?.history !== "all",
    });
    const byKey = new Map(rows.map((row) => [row.key, row]));
    return keys.map((one) => byKey.get(one));
  },
);

export function readTally(db: Db, agentId: string, history?: WantedHistory): Promise<ReadTally | undefined> {
  return readTallies(db, { key: keyOf(agentId), history }, String(history === "all"));
}
