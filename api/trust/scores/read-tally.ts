import { sql } from "drizzle-orm";
import { batched, type Db, prepared } from "../../core/index.ts";
import { type AgentTally, agentTally } from "../evidence/tables.ts";
import { newestEvidence, type PackedHistory } from "./history.ts";

const { key, count, positive, neutral, negative, windowStart, oldestInWindow, ledgerSum, support, incidentAt } =
  agentTally;
const { chainStamp, chain, chainCounts, chainBar, isBanned } = agentTally;
const columns = {
  key,
  count,
  positive,
  neutral,
  negative,
  windowStart,
  oldestInWindow,
  ledgerSum,
  support,
  incidentAt,
  chainStamp,
  chain,
  chainCounts,
  chainBar,
  isBanned,
};

/** The part of a tally that reads need. */
export type ReadTally = Pick<AgentTally, keyof typeof columns> & { history: PackedHistory | null };

const talliesQuery = prepared((db) =>
  db
    .select({
      ...columns,
      history: sql<PackedHistory | null>`case when agent_tally.key = any(${sql.placeholder("withHistory")})
        then ${newestEvidence(sql`agent_key = agent_tally.key`)} end`,
    })
    .from(agentTally)
    .where(sql`${key} = any(${sql.placeholder("keys")})`)
    .prepare("agent_tallies"),
);

export const readTally = batched(
  async (db: Db, wanted: { key: string; withHistory: boolean }[]): Promise<(ReadTally | undefined)[]> => {
    const keys = wanted.map((one) => one.key);
    const rows = await talliesQuery(db).execute({
      keys,
      withHistory: keys.filter((_, index) => wanted[index]?.withHistory),
    });
    const byKey = new Map(rows.map((row) => [row.key, row]));
    return keys.map((one) => byKey.get(one));
  },
);
