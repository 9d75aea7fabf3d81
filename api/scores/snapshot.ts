import { getTableColumns, sql } from "drizzle-orm";
import { batched } from "../core/coalesce.ts";
import { type Db, prepared } from "../core/database.ts";
import { keyOf } from "../core/ids.ts";
import { decayed, scoreOf } from "../evidence/decay.ts";
import {
  type AgentTally,
  agentTally,
  type ChainSummary,
  evidence,
  type HistoryItem,
  KINDS,
  type WindowCounts,
} from "../evidence/tables.ts";
import { countLeavers, hasLeavers, subtract, windowStartAt } from "../evidence/window.ts";
import { type Ownership, recordCounts } from "../ownership/chain-link.ts";
import { agentClaim } from "../ownership/tables.ts";
import { type Confidence, confidenceOf, explain, type Level, levelOf } from "./assessment.ts";
import { barredReason } from "./barred.ts";
import { summarizeAgents } from "./chain-facts.ts";
import { type ChainRecord, findChainRecord } from "../chain/records.ts";

export const HISTORY_LENGTH = 10;

export interface Assessment {
  score: number;
  level: Level;
  explanation: string;
  confidence: Confidence;
  breakdown: { positive30d: number; neutral30d: number; negative30d: number; lifetimeEvents: number };
}

/** What is known of an agent's conduct at one moment. */
export interface Snapshot extends Assessment {
  agentId: string;
  /** Undefined too if it may be a squatter's. */
  record: ChainRecord | undefined;
  barred: string | null;
  incidentAt: Date | null;
  /** The chain's part of the running sum. */
  chainSum: number;
  /** Empty unless it was asked for. */
  history: HistoryItem[];
}

export interface Sums extends WindowCounts {
  count: number;
  ledgerSum: number;
  support: number;
}

export const NO_SUMS: Sums = { count: 0, positive: 0, neutral: 0, negative: 0, ledgerSum: 0, support: 0 };

/** A row of `evidence`, called e, as a {@link HistoryItem}. */
export const HISTORY_ITEM = sql`json_build_object(
  'id', 'evt_' || replace(e.id::text, '-', ''), 'kind', e.kind, 'eventType', e.event_type, 'details', e.details,
  'createdAt', to_char(e.occurred_at at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"'))`;

const tallyQuery = prepared((db) =>
  db
    .select({
      ...getTableColumns(agentTally),
      claim: sql<Ownership | null>`(
        select json_build_object('accountId', account_id, 'wallet', wallet, 'linkedRecord', linked_record, 'linkedController', linked_controller)
        from ${agentClaim} where agent_key = agent_tally.key and agent_tally.id like 'did:%')`,
      history: sql<HistoryItem[] | null>`case when agent_tally.key = any(${sql.placeholder("withHistory")}) then (
        select json_agg(${HISTORY_ITEM} order by e.occurred_at desc, e.id desc) from (
          select * from ${evidence} where agent_key = agent_tally.key
          order by occurred_at desc, id desc limit ${sql.raw(String(HISTORY_LENGTH))}) e) end`,
    })
    .from(agentTally)
    .where(sql`${agentTally.key} = any(${sql.placeholder("keys")})`)
    .prepare("agent_tallies"),
);

const readTally = batched(async (db, wanted: { key: string; withHistory: boolean }[]) => {
  const keys = wanted.map(({ key }) => key);
  const rows = await tallyQuery(db).execute({
    keys,
    withHistory: keys.filter((_, index) => wanted[index]?.withHistory),
  });
  const byKey = new Map(rows.map((row) => [row.key, row]));
  return keys.map((key) => byKey.get(key));
});

export async function snapshotOf(db: Db, agentId: string, now: Date, { withHistory = false } = {}): Promise<Snapshot> {
  const [tally, found] = await Promise.all([
    readTally(db, { key: keyOf(agentId), withHistory }),
    findChainRecord(db, agentId),
  ]);
  const record = found && (await recordCounts(db, found, tally?.claim)) ? found : undefined;
  const chain = await chainSummaryOf(db, tally, record, now);
  const sums = { ...(tally ?? NO_SUMS) };
  if (tally && hasLeavers(tally, now)) subtract(sums, await countLeavers(db, tally, now));

  const incidentAt = Math.max(tally?.incidentAt?.getTime() ?? 0, chain?.incidentAt ?? 0);
  const history = withHistory ? [...(tally?.history ?? []), ...(chain?.newest ?? [])] : [];
  return {
    agentId,
    ...assess(sums, chain, now),
    record,
    barred: barredReason(tally, record),
    chainSum: chain?.sum ?? 0,
    incidentAt: incidentAt === 0 ? null : new Date(incidentAt),
    history: history.sort((a, b) => Date.parse(b.createdAt) - Date.parse(a.createdAt)).slice(0, HISTORY_LENGTH),
  };
}

/** The tally's copy if it is current. It is not for a moment after a change, or until that has its confirmations. */
export async function chainSummaryOf(
  db: Db,
  tally: AgentTally | undefined,
  record: ChainRecord | undefined,
  now: Date,
): Promise<ChainSummary | null> {
  if (!record) return null;
  if (tally?.chainStamp === record.stamp) return tally.chain;
  return (await summarizeAgents(db, [record.id], now))[0]?.summary ?? null;
}

/** @param sums Its window counts must be as of `now`. */
export function assess(sums: Sums, chain: ChainSummary | null, now: Date): Assessment {
  const start = windowStartAt(now).getTime();
  const counts = { positive: sums.positive, neutral: sums.neutral, negative: sums.negative };
  for (const kind of KINDS) counts[kind] += chain?.times[kind].filter((time) => time > start).length ?? 0;
  const lifetimeEvents = sums.count + (chain?.count ?? 0);

  const score = scoreOf(sums.ledgerSum + (chain?.sum ?? 0), now);
  const level = levelOf(score);
  const confidence = confidenceOf(decayed(sums.support + (chain?.support ?? 0), now));
  return {
    score,
    level,
    explanation: explain(level, counts, lifetimeEvents, confidence),
    confidence,
    breakdown: {
      positive30d: counts.positive,
      neutral30d: counts.neutral,
      negative30d: counts.negative,
      lifetimeEvents,
    },
  };
}
