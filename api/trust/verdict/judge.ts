import type { Attribution } from "../../agents/index.ts";
import { type ChainRecord } from "../../chain/index.ts";
import { type Db } from "../../core/index.ts";
import { isRenewed } from "../evidence/counted.ts";
import { NEUTRAL_SCORE } from "../evidence/decay.ts";
import type { HistoryItem } from "../evidence/tables.ts";
import { findLeavers, hasLeavers, takeOut } from "../evidence/window.ts";
import { actionOutcomes } from "../reliability/actions.ts";
import { NO_OUTCOMES, outcomesOf } from "../reliability/outcomes.ts";
import { type Reliability, reliabilityOf } from "../reliability/rate.ts";
import { assess, type Assessment, NO_SUMS } from "../scores/assessment.ts";
import { historyOf } from "../scores/history.ts";
import type { WantedHistory } from "../scores/read-tally.ts";
import { ownRestraints, textOfBar } from "./barred.ts";
import { findMissingToken } from "./missing-token.ts";
import { otherSpellingsOf, readKnown, restraintsOn } from "./restraints.ts";
import { type Verdict, verdictOf } from "./verdict.ts";
import { standingIncident } from "./watch.ts";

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
}

const unheardOf = { score: NEUTRAL_SCORE, reliability: reliabilityOf(NO_OUTCOMES) };
/** For a wallet or URL that no agent stands behind. */
export const NOBODY: Pick<Judgement, "verdict" | "reliability" | "score" | "barred" | "incidentAt"> = {
  ...unheardOf,
  barred: null,
  incidentAt: null,
  verdict: verdictOf({ ...unheardOf, ...ownRestraints(undefined, null), incidentAt: null, outcomes: NO_OUTCOMES }),
};

export async function judge(db: Db, agentId: string, now: Date, history?: WantedHistory): Promise<Judgement> {
  const [known, spellings] = await Promise.all([readKnown(db, agentId, now, history), otherSpellingsOf(db, agentId)]);
  const { record, chain, attribution } = known.part;
  const restraints = await restraintsOn(db, agentId, known, spellings, now);
  const { tally } = known;
  if (tally && hasLeavers(tally, now)) takeOut(tally, await findLeavers(db, [tally], now));

  const assessment = assess(tally ?? NO_SUMS, chain, now);
  const incidentAt = standingIncident(tally?.incidentAt, chain, now);
  const countsActions = attribution === undefined ? tally?.chainCounts : attribution !== "none";
  const onChain = countsActions ? actionOutcomes(tally?.actionOutcomes, known.found, now) : NO_OUTCOMES;
  // Some of an older release's outcomes are missing until its tally is renewed, and the rest alone could flatter it.
  const outcomes = outcomesOf(tally && isRenewed(tally) ? tally : undefined, onChain, now);
  const reliability = reliabilityOf(outcomes);
  return {
    agentId,
    ...assessment,
    verdict: verdictOf({
      ...restraints,
      score: assessment.score,
      hasNoTrustLeft: chain?.hasNoTrustLeft,
      // Only a token that is there has an owner.
      missingToken: tally?.ownerKey ? undefined : await findMissingToken(db, agentId),
      incidentAt,
      outcomes,
      reliability,
    }),
    reliability,
    record,
    attribution,
    barred: restraints.bars[0] ? textOfBar(restraints.bars[0]) : null,
    chainSum: chain?.sum ?? 0,
    incidentAt,
    history: history ? historyOf(tally?.history, chain?.newest) : [],
  };
}
