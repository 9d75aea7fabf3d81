import { type ChainRecord, findChainRecord } from "../../chain/index.ts";
import { type Db, keyOf } from "../../core/index.ts";
import { INCIDENT_MS } from "../evidence/points.ts";
import type { HistoryItem } from "../evidence/tables.ts";
import { countLeavers, hasLeavers, subtract } from "../evidence/window.ts";
import { countedPartOf } from "../on-chain/counted.ts";
import { assess, type Assessment, NO_SUMS } from "../scores/assessment.ts";
import { historyOf } from "../scores/history.ts";
import { readTally } from "../scores/read-tally.ts";
import { barredReason } from "./barred.ts";

/** What we make of an agent at one moment. Whatever decides about an agent, or shows it, starts from this. */
export interface Judgement extends Assessment {
  agentId: string;
  /** Undefined too if it may be a squatter's. */
  record: ChainRecord | undefined;
  barred: string | null;
  /** Of the last incident, while that is held against it. */
  incidentAt: Date | null;
  /** The chain's part of the running sum. */
  chainSum: number;
  /** Empty unless it was asked for. */
  history: HistoryItem[];
}

export async function judge(db: Db, agentId: string, now: Date, { withHistory = false } = {}): Promise<Judgement> {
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
    incidentAt: now.getTime() - incidentAt > INCIDENT_MS ? null : new Date(incidentAt),
    history: withHistory ? historyOf(tally?.history, chain?.newest) : [],
  };
}
