import type { Attribution } from "../../agents/index.ts";
import type { ChainRecord } from "../../chain/index.ts";
import type { Db } from "../../core/index.ts";
import { NEUTRAL_SCORE } from "../evidence/decay.ts";
import type { HistoryItem } from "../evidence/tables.ts";
import { findLeavers, hasLeavers, takeOut } from "../evidence/window.ts";
import { NO_OUTCOMES } from "../reliability/outcomes.ts";
import { type Reliability, reliabilityOf, worseOf } from "../reliability/rate.ts";
import { assess, type Assessment, NO_SUMS } from "../scores/assessment.ts";
import { historyOf } from "../scores/history.ts";
import { textOfRestraint } from "./barred.ts";
import { groundsOf } from "./grounds.ts";
import { readKnown, type Reading } from "./known.ts";
import { type Verdict, verdictOf } from "./verdict.ts";

/** What we make of an agent at one moment. Whatever decides about an agent, or shows it, starts from this. */
export interface Judgement extends Assessment {
  agentId: string;
  verdict: Verdict;
  reliability: Reliability;
  /** Undefined too if it may be a squatter's. */
  record: ChainRecord | undefined;
  attribution: Attribution | undefined;
  /** Completes "The agent …". Null unless the verdict is barred. */
  barred: string | null;
  /** Of the last incident, while that is held against it. */
  incidentAt: Date | null;
  /** The chain's part of the running sum. */
  chainSum: number;
  /** Empty unless it was asked for. */
  history: HistoryItem[];
  /** Whether its evidence has yet to be counted, after an upgrade. */
  stale: boolean;
}

const unheardOf = { score: NEUTRAL_SCORE, reliability: reliabilityOf(NO_OUTCOMES) };
/** For a wallet or URL that no agent stands behind. */
export const NOBODY: Pick<Judgement, "verdict" | "reliability" | "score" | "barred" | "incidentAt"> = {
  ...unheardOf,
  barred: null,
  incidentAt: null,
  verdict: verdictOf({ ...unheardOf, restraints: [], incidentAt: null, outcomes: NO_OUTCOMES }),
};

export async function judge(db: Db, agentId: string, now: Date, how: Reading = {}): Promise<Judgement> {
  const reader = { read: (id: string) => readKnown(db, id, now, how), asksIndex: true };
  const { grounds, known, stale } = await groundsOf(db, agentId, reader, now);
  const { tally, part } = known;
  if (tally && hasLeavers(tally, now)) takeOut(tally, await findLeavers(db, [tally], now));
  const bar = grounds.restraints.find(({ code }) => code !== "quarantined");
  const { score, level, explanation, confidence, breakdown } = assess(tally ?? NO_SUMS, part.chain, now);
  return {
    agentId,
    score,
    level,
    explanation,
    confidence,
    breakdown,
    verdict: verdictOf(grounds),
    reliability: worseOf(grounds.reliability, grounds.withOwnSide?.reliability),
    record: part.record,
    attribution: part.attribution,
    barred: bar ? textOfRestraint(bar) : null,
    chainSum: part.chain?.sum ?? 0,
    incidentAt: grounds.incidentAt,
    history: how.history ? historyOf(tally?.history, part.chain?.newest) : [],
    stale,
  };
}

/** Whether anything that counts has been said or decided about an id. */
export function hasRecord({ verdict, reliability, confidence, stale }: Judgement): boolean {
  return stale || verdict.level !== "unknown" || reliability.good + reliability.bad > 0 || confidence !== "none";
}
