import { type ChainRecord, findChainRecord } from "../../chain/reader/records.ts";
import type { Db } from "../../core/database/database.ts";
import { keyOf } from "../../core/database/ids.ts";
import { decayed, scoreOf } from "../evidence/decay.ts";
import { type AgentTally, type ChainSummary, type HistoryItem, KINDS, type WindowCounts } from "../evidence/tables.ts";
import { countLeavers, hasLeavers, subtract, windowStartAt } from "../evidence/window.ts";
import { recordCounts } from "../../agents/ownership/chain-link.ts";
import { findClaim } from "../../agents/ownership/claims.ts";
import { type Confidence, confidenceOf, explain, type Level, levelOf } from "../scores/assessment.ts";
import { barredReason } from "./barred.ts";
import { summarizeAgents } from "../on-chain/facts.ts";
import { historyOf } from "../scores/history.ts";
import { readTally } from "../scores/read-tally.ts";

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

export async function snapshotOf(db: Db, agentId: string, now: Date, { withHistory = false } = {}): Promise<Snapshot> {
  const [tally, found] = await Promise.all([
    readTally(db, { key: keyOf(agentId), withHistory }),
    findChainRecord(db, agentId),
  ]);
  const { record, chain } = await countedPartOf(db, agentId, tally, found, now);
  const sums = { ...(tally ?? NO_SUMS) };
  if (tally && hasLeavers(tally, now)) subtract(sums, await countLeavers(db, tally, now));

  const incidentAt = Math.max(tally?.incidentAt?.getTime() ?? 0, chain?.incidentAt ?? 0);
  return {
    agentId,
    ...assess(sums, chain, now),
    record,
    barred: barredReason(tally, record),
    chainSum: chain?.sum ?? 0,
    incidentAt: incidentAt === 0 ? null : new Date(incidentAt),
    history: withHistory ? historyOf(tally?.history, chain?.newest) : [],
  };
}

/**
 * A chain record and its summary, unless it may be a squatter's. The tally's copy says both while it is current, which
 * it is not for a moment after a change, or until that has its confirmations.
 */
export async function countedPartOf(
  db: Db,
  agentId: string,
  tally: Pick<AgentTally, "chainStamp" | "chainCounts" | "chain"> | undefined,
  record: ChainRecord | undefined,
  now: Date,
): Promise<{ record?: ChainRecord; chain: ChainSummary | null }> {
  if (!record) return { chain: null };
  if (tally?.chainStamp === record.stamp) return tally.chainCounts ? { record, chain: tally.chain } : { chain: null };
  if (!(await recordCounts(db, record, await findClaim(db, agentId)))) return { chain: null };
  return { record, chain: (await summarizeAgents(db, [record.id], now))[0]?.summary ?? null };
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
