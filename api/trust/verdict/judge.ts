import { type ChainRecord } from "../../chain/index.ts";
import { type Db } from "../../core/index.ts";
import { INCIDENT_MS } from "../evidence/points.ts";
import type { HistoryItem } from "../evidence/tables.ts";
import { findLeavers, hasLeavers, takeOut } from "../evidence/window.ts";
import { assess, type Assessment, NO_SUMS } from "../scores/assessment.ts";
import { historyOf } from "../scores/history.ts";
import type { WantedHistory } from "../scores/read-tally.ts";
import type { Bar } from "./barred.ts";
import { otherSpellingsOf, readKnown, restraintsOn, textOfBar } from "./restraints.ts";

/** What we make of an agent at one moment. Whatever decides about an agent, or shows it, starts from this. */
export interface Judgement extends Assessment {
  agentId: string;
  /** Undefined too if it may be a squatter's. */
  record: ChainRecord | undefined;
  bar: Bar | null;
  /** The bar in words, which complete "The agent …". */
  barred: string | null;
  quarantined: boolean;
  /** Of the last incident, while that is held against it. */
  incidentAt: Date | null;
  /** The chain's part of the running sum. */
  chainSum: number;
  /** Empty unless it was asked for. */
  history: HistoryItem[];
}

export async function judge(db: Db, agentId: string, now: Date, history?: WantedHistory): Promise<Judgement> {
  const [known, spellings] = await Promise.all([readKnown(db, agentId, now, history), otherSpellingsOf(db, agentId)]);
  const { record, chain } = known.part;
  const { bar, quarantine } = await restraintsOn(db, agentId, known, spellings, now);
  const tally = known.tally && { ...known.tally };
  if (tally && hasLeavers(tally, now)) takeOut(tally, await findLeavers(db, [tally], now));

  const incidentAt = Math.max(tally?.incidentAt?.getTime() ?? 0, chain?.incidentAt ?? 0);
  return {
    agentId,
    ...assess(tally ?? NO_SUMS, chain, now),
    record,
    bar: bar?.code ?? null,
    barred: bar && textOfBar(bar),
    quarantined: quarantine !== null,
    chainSum: chain?.sum ?? 0,
    incidentAt: now.getTime() - incidentAt > INCIDENT_MS ? null : new Date(incidentAt),
    history: history ? historyOf(tally?.history, chain?.newest) : [],
  };
}
